package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/batch"
	"neurofit/lib/model"
	"neurofit/lib/progress"
)

func init() { addCommand(newBatchCommand) }

const batchHelp = `Fit every cell in a folder. Each file is a cell, and so is each sub-folder.
OUT gets a model and a picture for each, the page index.html, and the table
cells.csv, with held-out scores and passive properties.

The same command goes on where it stopped, and fits only what is new or has
changed. A bad cell does not stop the rest, but makes the exit code 1.
--step and --levels apply only to the cells that have no current.`

func newBatchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "batch METHOD FOLDER -o OUT",
		Short:   "Fit every cell in a folder, and make a table of them",
		Long:    batchHelp,
		Example: "  neurofit batch auto cells -o results",
	}
	return withEachMethod(cmd, newBatchMethodCommand)
}

// ofOneCell names the flags of fit that are about one cell's own files.
var ofOneCell = []string{"current", "checkpoint"}

func newBatchMethodCommand(m model.Method) *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   m.Name + " FOLDER -o OUT",
		Short: m.Summary,
		Long:  batchHelp,
		Args:  cobra.ExactArgs(1),
		RunE:  func(cmd *cobra.Command, args []string) error { return f.runBatch(cmd, args[0]) },
	}
	f.register(cmd, m, "`folder` for the results")
	for _, name := range ofOneCell {
		_ = cmd.Flags().MarkHidden(name) // Not every method has each.
	}
	return cmd
}

func (f *fitFlags) runBatch(cmd *cobra.Command, folder string) error {
	settings, err := f.batchSettings(cmd)
	if err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	settings.Progress = display.Report
	b, err := batch.Open(folder, f.output, settings)
	if err != nil {
		return err
	}
	_, err = interruptibly(cmd.Context(), func() (struct{}, error) { return struct{}{}, b.Read(cmd.Context()) })
	display.Clear()
	if err != nil {
		return err
	}
	printReading(cmd.OutOrStdout(), b)
	err = b.Fit(cmd.Context())
	display.Clear()
	if err != nil {
		return err
	}
	table := filepath.Join(f.output, batch.TableName)
	fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s and %s\n", table, filepath.Join(f.output, batch.PageName))
	return failuresOf(b)
}

func (f *fitFlags) batchSettings(cmd *cobra.Command) (batch.Settings, error) {
	if f.options.Workers < 0 || f.output == "" {
		return batch.Settings{}, usageErrorf("--workers must not be negative, and -o needs a folder's name")
	}
	if k := slices.IndexFunc(ofOneCell, cmd.Flags().Changed); k >= 0 {
		return batch.Settings{}, usageErrorf("--%s names a file of one cell, so batch cannot take it", ofOneCell[k])
	}
	m, err := f.configure(cmd)
	reading := f.input.base
	reading.OptionName = flagName
	label := labelOf(cmd.Flags())
	return batch.Settings{Method: m, Options: f.options, Reading: reading, Label: label, Force: isForced(cmd)}, err
}

// labelOf returns a text that changes with whatever changes a fit: the program, a flag, or a file that a flag names.
func labelOf(flags *pflag.FlagSet) string {
	label := version()
	flags.Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"output", "force", "workers", "seed"}, flag.Name) {
			return
		}
		content, _ := os.ReadFile(flag.Value.String()) // Most name no file.
		label += fmt.Sprintf(" %s=%s %x", flag.Name, flag.Value, sha256.Sum256(content))
	})
	return label
}

// printReading says how each cell was read, before the long work.
func printReading(out io.Writer, b *batch.Batch) {
	rows := [][]string{{"cell", "read as", "state"}}
	for _, c := range b.Cells {
		state := "to be fitted"
		switch {
		case c.Kept:
			state = "fitted already"
		case c.Error != "":
			state = c.Error
		case c.Replaces != "":
			state += " again, in place of its " + c.Replaces + " model"
		}
		if len(c.Warnings) > 0 {
			state += fmt.Sprintf(", with %d warning(s) for the table", len(c.Warnings))
		}
		if c.Sweeps == 0 {
			rows = append(rows, []string{c.Name, "unreadable", strings.ReplaceAll(c.Error, "\n", " ")})
			continue
		}
		kind := map[string]string{"steps": "steps of", "varying": "a varying"}[c.Protocol]
		reading := fmt.Sprintf("%s current, %d sweep(s), %.3g s, %d spikes", kind, c.Sweeps, c.Seconds, c.Spikes)
		rows = append(rows, []string{c.Name, reading, state})
	}
	for _, path := range b.Ignored {
		rows = append(rows, []string{filepath.Base(path), "no recording", "left out"})
	}
	printRows(out, rows)
}

func failuresOf(b *batch.Batch) error {
	failed := b.Failed()
	if len(failed) == 0 {
		return nil
	}
	var list strings.Builder
	for _, c := range failed {
		fmt.Fprintf(&list, "\n  %s: %s", c.Name, c.Error)
	}
	if len(failed) > 1 && len(failed) == len(b.Cells) {
		list.WriteString("\nIf these are the sweeps of one cell, use `neurofit fit`, or give the folder above.")
	}
	return fmt.Errorf("%d of %d cells failed:%s", len(failed), len(b.Cells), list.String())
}
