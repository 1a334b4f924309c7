package main

import (
	"fmt"

	"neurofit/internal/filekind"

	"github.com/spf13/cobra"
)

func init() { addCommand(newConvertCommand) }

type convertFlags struct {
	input    inputFlags
	output   string
	allCells bool
}

func newConvertCommand() *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert FILE -o OUT.csv|OUT.parquet",
		Short: "Write a recording as plain CSV or Parquet",
		Long: `Write a recording with the columns time_ms, current_nA (or current_uA_per_cm2)
and voltage_mV. Several sweeps follow each other, numbered in a last column.`,
		Example: `  neurofit convert cell.abf --sweep 3 -o sweep3.csv
  neurofit convert v.dat --current i.dat --dt 0.02ms --current-unit nA -o cell.parquet`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.input.register(cmd.Flags())
	cmd.Flags().BoolVar(&f.allCells, "all-cells", false, "write every cell of a paired recording, not only the first")
	outputFlag(cmd, &f.output, "`file` to write, ending in .csv or .parquet")
	return cmd
}

func (f convertFlags) run(cmd *cobra.Command, path string) error {
	inputs := append([]string{path}, f.input.currents...)
	if err := checkOutput(cmd, f.output, filekind.Converted.Kind, inputs...); err != nil {
		return err
	}
	f.input.base.AnyClamp = true
	f.input.base.ResampleUneven = true
	sweeps, err := f.input.loadCircuits(cmd, f.allCells, path)
	if err != nil {
		return err
	}
	if sweeps[0][0].Current == nil && f.input.base.CurrentChannel != "none" {
		warn(cmd, path+" has no current, so none is written; give one with --current, --current-channel or --step")
	}
	if len(sweeps) > 1 {
		const format = `writing %d sweeps one after another, numbered in the column "sweep"; --sweep picks one`
		warn(cmd, fmt.Sprintf(format, len(sweeps)))
	}
	return write(cmd, tracesOutput(f.output, filekind.Converted, sweeps))
}
