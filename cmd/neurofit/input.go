package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/training"
)

// inputFlags are the flags of every command that reads recordings.
type inputFlags struct {
	// base is filled in by the flags. A command may set the fields that have
	// none, such as History, before it loads.
	base     recfile.Options
	currents []string
	measured func(cell int, sweeps []recording.Recording) // See recfile.Input.
	forModel bool                                         // Removes a spike artefact or mains hum from the current.
}

func (f *inputFlags) register(flags *pflag.FlagSet) {
	o := &f.base
	flags.StringArrayVar(&f.currents, "current", nil, "`file` that holds the current; give it once for each recording, in order")
	flags.Var((*timeStep)(&o.Step), "dt", "time between samples, such as 0.02ms, if the file does not give it")
	flags.Var(unitValue{&o.CurrentUnit, raw.Current}, "current-unit", "unit of the current in the file: nA, pA, A or uA/cm2")
	flags.Var(unitValue{&o.VoltageUnit, raw.Voltage}, "voltage-unit", "unit of the voltage in the file: mV or V")
	flags.Var(unitValue{&o.TimeUnit, raw.Time}, "time-unit", "unit of the times in the file: s, ms or us")
	flags.StringVar(&o.VoltageChannel, "voltage-channel", "", "`channel` or column of the voltage, by name or number from 0")
	flags.StringVar(&o.CurrentChannel, "current-channel", "", "`channel` or column of the current, or \"command\" or \"none\"")
	flags.Var((*sweepList)(&o.Sweeps), "sweep", "sweeps to read, counted from 0, such as 3 or 0,2,5-8 (default all)")
	flags.Var(windowValue{&o.Window}, "window", "part of each sweep to read, such as 0ms:1500ms or 2s:")
	flags.Var((*timeStep)(&o.Resample), "resample", "resample to this time step")
}

// registerForModel is register for a command that gives the current to a model.
func (f *inputFlags) registerForModel(flags *pflag.FlagSet) {
	f.register(flags)
	f.forModel = true
	flags.BoolVar(&f.base.KeepCurrent, "keep-current", false, "do not remove a spike artefact from the current, as dynamic clamp needs")
}

// flagName returns the flag that sets a field of recfile's options.
func flagName(field string) string {
	return "--" + map[string]string{
		"CurrentFile": "current", "Step": "dt", "CurrentUnit": "current-unit", "VoltageUnit": "voltage-unit",
		"TimeUnit": "time-unit", "VoltageChannel": "voltage-channel", "CurrentChannel": "current-channel",
		"Sweeps": "sweep", "Window": "window", "Resample": "resample", "Column": "column", "Cells": "cell",
		"CellColumns": "cell-column", "Trains": "trains", "KeepCurrent": "keep-current",
	}[field]
}

// options returns the options for one of a command's recordings. Several
// --current files go with the command's arguments in order.
func (f *inputFlags) options(cmd *cobra.Command, path string) (recfile.Options, error) {
	paths := []string{path}
	if len(f.currents) > 1 && slices.Contains(cmd.Flags().Args(), path) {
		paths = cmd.Flags().Args()
	}
	return f.optionsAt(cmd, paths, slices.Index(paths, path))
}

func (f *inputFlags) optionsAt(cmd *cobra.Command, paths []string, i int) (recfile.Options, error) {
	opts := f.base
	opts.OptionName = flagName
	opts.Warn = func(message string) { warn(cmd, message) }
	switch len(f.currents) {
	case 0:
	case len(paths):
		opts.CurrentFile = f.currents[i]
	default:
		return opts, usageErrorf("give --current once for each recording, in the same order (got %d for %d)", len(f.currents), len(paths))
	}
	return opts, nil
}

// oneRecording returns the path to read. Several, as a shell makes of a pattern, are the sweeps and channels of one recording.
func (f *inputFlags) oneRecording(paths []string) string {
	if len(paths) == 1 {
		return paths[0]
	}
	f.base.Files = paths
	return fmt.Sprintf("%s and %d more", paths[0], len(paths)-1)
}

// load reads the chosen sweeps of every file.
func (f *inputFlags) load(cmd *cobra.Command, paths ...string) ([]recording.Recording, error) {
	return loadEach(f, cmd, paths, recfile.Load, recfile.LoadAll)
}

// loadCircuits is load with each sweep as a circuit: of all its cells, or of one.
func (f *inputFlags) loadCircuits(cmd *cobra.Command, allCells bool, paths ...string) ([]recording.Circuit, error) {
	if allCells {
		return loadEach(f, cmd, paths, recfile.LoadCircuit, recfile.LoadAllCircuits)
	}
	sweeps, err := f.load(cmd, paths...)
	return training.Cells(sweeps), err
}

func loadEach[T any](f *inputFlags, cmd *cobra.Command, paths []string,
	asStored func(string, recfile.Options) ([]T, error), cleaned func(...recfile.Input) ([]T, error),
) ([]T, error) {
	if len(paths) > 1 && len(f.currents) == 0 && recfile.AreChannels(paths) {
		family := *f
		return loadEach(&family, cmd, []string{family.oneRecording(paths)}, asStored, cleaned)
	}
	inputs := make([]recfile.Input, len(paths))
	for i, path := range paths {
		opts, err := f.optionsAt(cmd, paths, i)
		if err != nil {
			return nil, err
		}
		inputs[i] = recfile.Input{Path: path, Options: opts, Measured: f.measured}
	}
	return interruptibly(cmd.Context(), func() (all []T, err error) {
		if f.forModel {
			return cleaned(inputs...)
		}
		for _, input := range inputs {
			sweeps, err := asStored(input.Path, input.Options)
			if err != nil {
				return nil, err
			}
			all = append(all, sweeps...)
		}
		return all, nil
	})
}

// interruptibly returns as soon as ctx ends, and leaves read to the exit that follows.
func interruptibly[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var (
		result, none T
		done         = make(chan error, 1)
	)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// spikeFlags are the flags of a command that reads spike times.
type spikeFlags struct{ base recfile.SpikeOptions }

func (f *spikeFlags) register(flags *pflag.FlagSet) {
	flags.Var(unitValue{&f.base.TimeUnit, raw.Time}, "time-unit", "unit of the spike times in the file: s, ms or us")
	flags.Var((*timeStep)(&f.base.Step), "dt", "time between samples, if the file counts samples")
	f.registerSelection(flags)
}

func (f *spikeFlags) registerSelection(flags *pflag.FlagSet) {
	flags.StringVar(&f.base.Column, "column", "", "`column` or variable of the spike times, by name or number from 0")
	flags.StringSliceVar(&f.base.CellColumns, "cell-column", nil, "`columns` that tell the cells of a spike file apart, or \"none\"")
	flags.StringVar((*string)(&f.base.Trains), "trains", "", "`layout` of a spike file: each of its \"columns\" or \"rows\" is a train")
	flags.StringSliceVar(&f.base.Cells, "cell", nil, "`cells` to read from a spike file, by number or name (default all)")
}

func (f *spikeFlags) options(cmd *cobra.Command) recfile.SpikeOptions {
	opts := f.base
	opts.Warn, opts.OptionName = func(message string) { warn(cmd, message) }, flagName
	return opts
}
