package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"neurofit/internal/textfile"
	"neurofit/lib/export"
)

// members makes a copy of cell for each row of a table that --cell and --member choose, with that row's warnings.
func (f exportFlags) members(cmd *cobra.Command, cell export.Cell, table quantityTable) (export.Cell, error) {
	chosen, err := f.chooseRows(cmd, table.ids)
	if err != nil {
		return export.Cell{}, err
	}
	var ids []string
	var rows [][]float64
	warnings := slices.Clone(table.fileWarnings)
	for _, row := range chosen {
		ids = append(ids, table.ids[row])
		rows = append(rows, table.rows[row])
		if row < len(table.warnings) {
			warnings = append(warnings, table.warnings[row])
		}
	}
	return cell.WithWarnings(warnings...).Population(ids, table.names, rows)
}

// chooseRows returns the numbers of the rows to export, given each row's ID.
func (f exportFlags) chooseRows(cmd *cobra.Command, ids []string) (rows []int, _ error) {
	for row, id := range ids {
		if !cmd.Flags().Changed("cell") || id == f.cell || id == textfile.Inert(f.cell) {
			rows = append(rows, row)
		}
	}
	switch {
	case rows == nil:
		return nil, fmt.Errorf("it has no cell %q; its IDs run from %q to %q", f.cell, ids[0], ids[len(ids)-1])
	case !cmd.Flags().Changed("member"):
		return rows, nil
	case f.member < 0 || f.member >= len(rows):
		return nil, fmt.Errorf("there is no member %d; choose from 0 to %d", f.member, len(rows)-1)
	}
	return rows[f.member:][:1], nil
}

// checkNoMembers refuses --cell and --member for a model that is no population.
func checkNoMembers(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("cell") || cmd.Flags().Changed("member") {
		return usageErrorf("--cell and --member choose from a population, and %s is one model", path)
	}
	return nil
}
