package main

import (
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

// load tells from its content whether MODEL is a fit, a description or a table, and returns what to export.
func (f exportFlags) load(cmd *cobra.Command, path string) (export.Cell, error) {
	if filekind.Model.Holds(path) {
		return f.loadFit(cmd, path)
	}
	d, err := compartment.Load(path)
	if err == nil {
		cell, err := export.FromDescription(d)
		if err != nil {
			return export.Cell{}, err
		}
		return f.populate(cmd, path, cell, d)
	}
	extension := strings.ToLower(filepath.Ext(path))
	isTable := slices.Contains([]string{".csv", ".tsv", ".txt", ".parquet"}, extension)
	switch {
	case extension == ".toml" || !isFile(path):
		return export.Cell{}, err
	case isTable && f.population == "":
		return f.loadFamilyTable(cmd, path)
	}
	const format = "%s is no model file, description or population, so it cannot be exported; " +
		"make one with `neurofit fit` (read as TOML: %w)"
	return export.Cell{}, fmt.Errorf(format, path, err)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (f exportFlags) loadFit(cmd *cobra.Command, path string) (export.Cell, error) {
	fitted, err := method.Load(path)
	if err != nil {
		return export.Cell{}, err
	}
	if f.population != "" && fitted.Neuron == nil {
		const format = "--population needs a conductance model, and %s is one of %s"
		return export.Cell{}, usageErrorf(format, path, fitted.Method)
	}
	cell, err := export.FromModel(fitted)
	if err != nil {
		return cell, inFile(path, err)
	}
	if fitted.Neuron == nil {
		return cell, checkNoMembers(cmd, path)
	}
	return f.populate(cmd, path, cell, *fitted.Neuron)
}

// populate makes a copy of cell for each row of --population, if that was given.
func (f exportFlags) populate(
	cmd *cobra.Command, path string, cell export.Cell, d compartment.Description,
) (export.Cell, error) {
	if f.population == "" {
		return cell, checkNoMembers(cmd, path)
	}
	table, err := readQuantities(cmd, f.population, d)
	if err != nil {
		return export.Cell{}, err
	}
	cell, err = f.members(cmd, cell, table)
	return cell, inFile(f.population, err)
}

// loadFamilyTable reads a table that `population` wrote. Its columns tell which neuron it is of.
func (f exportFlags) loadFamilyTable(cmd *cobra.Command, path string) (export.Cell, error) {
	columns, err := openTable(cmd, path)
	if err != nil {
		return export.Cell{}, err
	}
	for _, name := range []string{"stg", "da"} {
		d, err := compartment.Named(name)
		if err != nil {
			return export.Cell{}, err
		}
		if !hasEveryChannel(columns, d) {
			continue
		}
		table, err := quantitiesOf(cmd, path, columns, d)
		if err != nil {
			return export.Cell{}, err
		}
		cell, err := export.FromDescription(d)
		if err != nil {
			return export.Cell{}, err
		}
		cell, err = f.members(cmd, cell, table)
		return cell, inFile(path, err)
	}
	const format = "%s: its columns are not the conductances of stg or da; " +
		"name its model, as in `export mine.toml --population TABLE`"
	return export.Cell{}, fmt.Errorf(format, path)
}

// hasEveryChannel reports whether each channel of d has a column for its conductance.
func hasEveryChannel(columns []raw.Signal, d compartment.Description) bool {
	titled := map[string]bool{}
	for _, column := range columns {
		quantity, _ := quantityTitled(column.Name, d)
		titled[quantity] = true
	}
	for _, channel := range d.Channels {
		if !titled[channel.SizeName()] {
			return false
		}
	}
	return true
}

// inFile puts a file's name before an error, if there is one.
func inFile(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
