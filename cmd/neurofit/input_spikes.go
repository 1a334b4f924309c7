package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
)

// spikeFlags are the flags of a command that reads spike times.
type spikeFlags struct{ base recfile.SpikeOptions }

func (f *spikeFlags) register(flags *pflag.FlagSet) {
	flags.Var(unitValue{&f.base.TimeUnit, raw.Time}, "time-unit", "unit of the spike times in the file: s, ms or us")
	flags.Var((*timeStep)(&f.base.Step), "dt", "time between samples, if the file counts samples")
	f.registerSelection(flags)
}

// registerSelection adds only the flags that choose trains, for a command whose inputFlags give the units.
func (f *spikeFlags) registerSelection(flags *pflag.FlagSet) {
	flags.StringVar(&f.base.Column, "column", "", "`column` or variable of the spike times, by name or number from 0")
	flags.StringSliceVar(&f.base.CellColumns, "cell-column", nil,
		"`columns` that tell the cells of a spike file apart, or \"none\"")
	flags.StringVar((*string)(&f.base.Trains), "trains", "",
		"`layout` of a spike file: each of its \"columns\" or \"rows\" is a train")
	flags.StringSliceVar(&f.base.Cells, "cell", nil,
		"`cells` to read from a spike file, by number or name (default all)")
}

func (f *spikeFlags) options(cmd *cobra.Command) recfile.SpikeOptions {
	opts := f.base
	opts.OptionName = flagName
	opts.Warn = func(message string) { warn(cmd, message) }
	return opts
}
