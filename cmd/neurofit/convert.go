package main

import (
	"fmt"
	"slices"

	"neurofit/internal/filekind"

	"github.com/spf13/cobra"
)

func init() { addCommand(newConvertCommand) }

func newConvertCommand() *cobra.Command {
	var (
		input    inputFlags
		target   string
		allCells bool
	)
	cmd := &cobra.Command{
		Use:   "convert FILE -o OUT.csv|OUT.parquet",
		Short: "Write a recording as plain CSV or Parquet",
		Long: `Write a recording with the columns time_ms, current_nA (or current_uA_per_cm2)
and voltage_mV. Several sweeps follow each other, numbered in a last column.`,
		Example: `  neurofit convert cell.abf --sweep 3 -o sweep3.csv
  neurofit convert v.dat --current i.dat --dt 0.02ms --current-unit nA -o cell.parquet`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkOutput(cmd, target, filekind.Converted.Kind, slices.Concat(args, input.currents)...); err != nil {
				return err
			}
			input.base.AnyClamp, input.base.ResampleUneven = true, true
			sweeps, err := input.loadCircuits(cmd, allCells, args[0])
			if err != nil {
				return err
			}
			if sweeps[0][0].Current == nil && input.base.CurrentChannel != "none" {
				warn(cmd, fmt.Sprintf("%s has no current, so none is written; give one with --current or --current-channel", args[0]))
			}
			if len(sweeps) > 1 {
				warn(cmd, fmt.Sprintf("writing %d sweeps one after another, numbered in the column \"sweep\"; --sweep picks one", len(sweeps)))
			}
			return write(cmd, tracesOutput(target, filekind.Converted, sweeps))
		},
	}
	input.register(cmd.Flags())
	cmd.Flags().BoolVar(&allCells, "all-cells", false, "write every cell of a paired recording, not only the first")
	outputFlag(cmd, &target, "`file` to write, ending in .csv or .parquet")
	return cmd
}
