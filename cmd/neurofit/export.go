package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/export"
	"neurofit/lib/method"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording/raw"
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
	bundle.Force = isForced(cmd)
	save, targets := bundle.Write, []string{}
	for name := range bundle.Files {
		targets = append(targets, filepath.Join(f.output, name))
	}
	if f.to == "neuroml" && strings.EqualFold(filepath.Ext(f.output), ".nml") {
		save, targets, next = bundle.WriteNeuroML, []string{f.output}, "`pynml -validate` checks it"
	}
	for _, target := range targets {
		if err := checkNoInput(target, path, f.population); err != nil {
			return err
		}
	}
	if err := save(f.output); errors.Is(err, export.ErrNotOurs) {
		return fmt.Errorf("%w, or add --force to replace it", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s; %s\n", f.output, next)
	return nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// load tells what MODEL is by its content.
func (f exportFlags) load(cmd *cobra.Command, path string) (export.Cell, error) {
	if filekind.Model.Holds(path) {
		fitted, err := method.Load(path)
		if err != nil {
			return export.Cell{}, err
		}
		if f.population != "" && fitted.Neuron == nil {
			return export.Cell{}, usageErrorf("--population needs a conductance model, and %s is one of %s", path, fitted.Method)
		}
		cell, err := export.FromModel(fitted)
		if err != nil || f.population == "" {
			return cell, inFile(path, err)
		}
		return f.populate(cmd, cell, *fitted.Neuron)
	}
	d, err := compartment.Load(path)
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case err != nil && (extension == ".toml" || !isFile(path)):
		return export.Cell{}, err
	case err != nil && f.population == "" && slices.Contains([]string{".csv", ".tsv", ".txt", ".parquet"}, extension):
		return loadFamilyTable(cmd, path)
	case err != nil:
		const format = "%s is no model file, description or population, so it cannot be exported; " +
			"make one with `neurofit fit` (read as TOML: %w)"
		return export.Cell{}, fmt.Errorf(format, path, err)
	}
	cell, err := export.FromDescription(d)
	if err != nil || f.population == "" {
		return cell, err
	}
	return f.populate(cmd, cell, d)
}

func (f exportFlags) populate(cmd *cobra.Command, cell export.Cell, d compartment.Description) (export.Cell, error) {
	table, err := readQuantities(cmd, f.population, d)
	if err != nil {
		return cell, err
	}
	cell, err = cell.Population(table.ids, table.names, table.rows)
	return cell, inFile(f.population, err)
}

// loadFamilyTable tells the neuron of a table of `population` by its columns.
func loadFamilyTable(cmd *cobra.Command, path string) (export.Cell, error) {
	columns, err := openTable(cmd, path)
	if err != nil {
		return export.Cell{}, err
	}
	for _, name := range []string{"stg", "da"} {
		d, err := compartment.Named(name)
		if err != nil {
			return export.Cell{}, err
		}
		isMissing := func(c compartment.Channel) bool {
			return !slices.ContainsFunc(columns, func(column raw.Signal) bool {
				quantity, _ := quantityTitled(column.Name, d)
				return quantity == c.SizeName()
			})
		}
		if slices.ContainsFunc(d.Channels, isMissing) {
			continue
		}
		table, err := quantitiesOf(cmd, path, columns, d)
		cell, cellErr := export.FromDescription(d)
		if err := cmp.Or(err, cellErr); err != nil {
			return cell, err
		}
		cell, err = cell.Population(table.ids, table.names, table.rows)
		return cell, inFile(path, err)
	}
	const format = "%s: its columns are not the conductances of stg or da; name its model, as in `export mine.toml --population TABLE`"
	return export.Cell{}, fmt.Errorf(format, path)
}

func inFile(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
