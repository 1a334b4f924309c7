package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/atomicfile"
	"neurofit/lib/export"
	"neurofit/lib/method"
	"neurofit/lib/neuron/compartment"
)

func init() { addCommand(newExportCommand) }

type exportFlags struct{ to, population, output string }

func newExportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export MODEL --to neuron|neuroml -o FOLDER",
		Short: "Write a model for NEURON, or as NeuroML",
		Long: `Write a model for another simulator, with a reference trace to check it against. MODEL is one of:

  a fit of conductance or rpda, or (to NEURON only) of ddf
  a TOML description, or a built-in one: ` + strings.Join(compartment.Names(), ", ") + `
  a table that ` + "`neurofit population`" + ` wrote`,
		Example: `  neurofit export cell.model --to neuron -o my-cell
  cd my-cell && nrnivmodl && python run.py`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.to, "to", "neuron", "`simulator`: neuron or neuroml")
	cmd.Flags().StringVar(&f.population, "population", "", "export a neuron of MODEL for each row of this `table` of quantities")
	outputFlag(cmd, &f.output, "`folder` to write; for NeuroML, a name that ends in .nml gives that file alone")
	return cmd
}

func (f exportFlags) run(cmd *cobra.Command, path string) error {
	write, next := export.Cell.NEURON, "run `nrnivmodl` and then `python run.py` there"
	switch f.to = strings.ToLower(f.to); {
	case f.to == "neuroml":
		write, next = export.Cell.NeuroML, "`pynml LEMS_check.xml -nogui` runs it there"
	case f.to != "neuron":
		return usageErrorf("--to is %q; give neuron or neuroml", f.to)
	case f.output == "":
		return usageErrorf("the output needs a folder's name")
	}
	cell, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	bundle, err := write(cell, cmd.Context())
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	warn(cmd, bundle.Warnings...)
	if f.to == "neuroml" && strings.EqualFold(filepath.Ext(f.output), ".nml") {
		if err := checkOutput(f.output, path, f.population); err != nil {
			return err
		}
		return atomicfile.WriteBytes(f.output, bundle.Files[export.NeuroMLFile])
	}
	for name := range bundle.Files {
		if target := filepath.Join(f.output, name); isFile(target) {
			err = cmp.Or(err, checkOutput(target, path, f.population))
		}
	}
	if err != nil {
		return err
	}
	if err := bundle.Write(f.output); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s; %s\n", f.output, next)
	return nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (f exportFlags) load(cmd *cobra.Command, path string) (export.Cell, error) {
	extension := strings.ToLower(filepath.Ext(path))
	if slices.Contains([]string{".csv", ".tsv", ".parquet"}, extension) && f.population == "" {
		return loadFamilyTable(cmd, path)
	}
	var d compartment.Description
	var err error
	if isFile(path) && extension != ".toml" && startsLikeJSON(path) {
		fitted, err := method.Load(path)
		if err != nil {
			return export.Cell{}, err
		}
		if f.population == "" {
			cell, err := export.FromModel(fitted)
			return cell, inFile(path, err)
		} else if fitted.Neuron == nil {
			return export.Cell{}, usageErrorf("--population needs a conductance model, and %s is one of %s", path, fitted.Method)
		}
		d = *fitted.Neuron
	} else if d, err = compartment.Load(path); err != nil {
		if extension != ".toml" && isFile(path) {
			err = fmt.Errorf("%s is no model file, description or population, so it cannot be exported; make one with `neurofit fit` (read as TOML: %w)", path, err)
		}
		return export.Cell{}, err
	}
	if f.population == "" {
		return export.FromDescription(d)
	}
	names, rows, err := readQuantities(cmd, f.population, d)
	if err != nil {
		return export.Cell{}, err
	}
	cell, err := export.FromPopulation(d, names, rows)
	return cell, inFile(f.population, err)
}

// loadFamilyTable tells the neuron of a table of `population` by its columns.
func loadFamilyTable(cmd *cobra.Command, path string) (export.Cell, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return export.Cell{}, fmt.Errorf("%s: there is no such file", path)
	}
	stg, err := compartment.Named("stg")
	da, daErr := compartment.Named("da")
	if err := cmp.Or(err, daErr); err != nil {
		return export.Cell{}, err
	}
	names, rows, err := readQuantities(cmd, path, stg)
	if err != nil {
		return export.Cell{}, err
	}
	for _, d := range []compartment.Description{stg, da} {
		if !slices.ContainsFunc(d.Channels, func(c compartment.Channel) bool { return !slices.Contains(names, c.SizeName()) }) {
			cell, err := export.FromPopulation(d, names, rows)
			return cell, inFile(path, err)
		}
	}
	return export.Cell{}, fmt.Errorf("%s: its columns are not the conductances of stg or da; name its model, as in `export mine.toml --population TABLE`", path)
}

func inFile(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func startsLikeJSON(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, 256)
	n, _ := file.Read(head)
	return strings.HasPrefix(strings.TrimLeft(string(head[:n]), "\uFEFF \t\r\n"), "{")
}
