package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
	"neurofit/lib/figure"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

// outputFlag adds the required -o flag, and --force.
func outputFlag(cmd *cobra.Command, path *string, usage string) {
	cmd.Flags().StringVarP(path, "output", "o", "", usage)
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	forceFlag(cmd)
}

// outputPath returns the value of the -o flag.
func outputPath(flags *pflag.FlagSet) string { return flags.Lookup("output").Value.String() }

func forceFlag(cmd *cobra.Command) {
	cmd.Flags().Bool("force", false,
		"replace a file of another kind, or an edited one; never an input or a read-only file")
}

func isForced(cmd *cobra.Command) bool {
	forced, _ := cmd.Flags().GetBool("force") // Every command that writes has the flag.
	return forced
}

// output is a file that a command writes. One without a path was not asked for.
type output struct {
	path string
	kind filekind.Kind
	fill atomicfile.Fill // Writes the content. It may be nil while only the path and kind are checked.
}

func tracesOutput(path string, kind filekind.Traces, sweeps []recording.Circuit, extra ...recording.Series) output {
	return output{path: path, kind: kind.Kind, fill: recfile.Encode(path, kind, sweeps, extra...)}
}

func figureOutput(path string, f *figure.Figure) output {
	return output{path: path, kind: filekind.Figure, fill: f.Encode(path)}
}

// checkOutput refuses, before any long work, a file that cannot be written or may not be replaced.
func checkOutput(cmd *cobra.Command, path string, kind filekind.Kind, inputs ...string) error {
	if path == "" {
		return usageErrorf("the output needs a file name")
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s; create it first", path, filepath.Dir(path))
	}
	if err := checkNoInput(path, inputs...); err != nil {
		return err
	}
	if isForced(cmd) {
		kind = filekind.Anything
	}
	err := kind.Check(path)
	if errors.As(err, new(*filekind.OtherKindError)) {
		return fmt.Errorf("%w, or add --force to replace it", err)
	}
	return err
}

// checkOutputs is checkOutput for those that were asked for. Each must have a name of its own.
func checkOutputs(cmd *cobra.Command, outputs []output, inputs ...string) error {
	taken := map[string]bool{}
	for _, o := range outputs {
		if o.path == "" {
			continue
		}
		extension := strings.ToLower(filepath.Ext(o.path))
		if o.kind.Name == filekind.Figure.Name && extension != ".svg" && extension != ".png" {
			return usageErrorf("--plot needs a name of its own that ends in .svg or .png")
		}
		if taken[filepath.Clean(o.path)] {
			return usageErrorf("two outputs are named %s; give each a name of its own", o.path)
		}
		if err := checkOutput(cmd, o.path, o.kind, inputs...); err != nil {
			return err
		}
		taken[filepath.Clean(o.path)] = true
	}
	return nil
}

// tableOutput writes rows as CSV.
func tableOutput(path string, kind filekind.Kind, rows [][]string) output {
	return output{path: path, kind: kind, fill: func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) }}
}

// checkNoInput refuses a path that is one of the inputs under any name, such as a link.
func checkNoInput(path string, inputs ...string) error {
	existing, err := os.Stat(path)
	if err != nil || !existing.Mode().IsRegular() {
		return nil //nolint:nilerr // What does not exist is no input.
	}
	isSame := func(file string) bool {
		source, err := os.Stat(file)
		return err == nil && os.SameFile(source, existing)
	}
	for _, input := range inputs {
		if slices.ContainsFunc(recfile.Files(input), isSame) {
			return fmt.Errorf("writing %s would overwrite an input; choose another name", path)
		}
	}
	return nil
}

// write makes all the files, or none. It checks again, since a file may have appeared during the work.
func write(cmd *cobra.Command, outputs ...output) error {
	var batch atomicfile.Batch
	defer batch.Discard()
	for _, o := range outputs {
		if o.path == "" {
			continue
		}
		if err := checkOutput(cmd, o.path, o.kind); err != nil {
			return err
		}
		if err := batch.Write(o.path, o.fill); err != nil {
			return err
		}
	}
	return batch.Commit()
}
