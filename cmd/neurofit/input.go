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
	forModel bool // Removes a spike artefact or mains hum from the current.

	measured func(cell int, sweeps []recording.Recording) // See recfile.Input.
}

// register adds the flags. A method that has a --step of its own must have added that already.
func (f *inputFlags) register(flags *pflag.FlagSet) {
	o := &f.base
	f.registerStep(flags)
	flags.StringArrayVar(&f.currents, "current", nil,
		"`file` that holds the current; give it once for each recording, in order")
	flags.Var((*timeStep)(&o.Step), "dt", "time between samples, such as 0.02ms, if the file does not give it")
	flags.Var(unitValue{&o.CurrentUnit, raw.Current}, "current-unit",
		"unit of the current in the file: nA, pA, A or uA/cm2")
	flags.Var(unitValue{&o.VoltageUnit, raw.Voltage}, "voltage-unit", "unit of the voltage in the file: mV or V")
	flags.Var(unitValue{&o.TimeUnit, raw.Time}, "time-unit", "unit of the times in the file: s, ms or us")
	flags.StringVar(&o.VoltageChannel, "voltage-channel", "",
		"`channel` or column of the voltage, by name or number from 0")
	flags.StringVar(&o.CurrentChannel, "current-channel", "",
		"`channel` or column of the current, or \"command\" or \"none\"")
	flags.Var((*sweepList)(&o.Sweeps), "sweep", "sweeps to read, counted from 0, such as 3 or 0,2,5-8 (default all)")
	flags.Var(windowValue{&o.Window}, "window", "part of each sweep to read, such as 0ms:1500ms or 2s:")
	flags.Var((*timeStep)(&o.Resample), "resample", "resample to this time step")
}

func (f *inputFlags) registerStep(flags *pflag.FlagSet) {
	const usage = "for a file without a current: when its step is on, such as 100ms:400ms"
	times := windowValue{&f.base.StepTimes}
	if own := flags.Lookup("step"); own != nil {
		own.Value = stepValue{times: times, timeStep: own.Value}
		own.Usage += ". Or, with a colon, " + usage
	} else {
		flags.Var(times, "step", usage)
	}
	flags.Var((*levelList)(&f.base.Levels), "levels",
		"the size of that step in each sweep, unless the titles give it, such as --levels=-200pA,-150pA,...")
}

// registerForModel is register for a command that gives the current to a model.
func (f *inputFlags) registerForModel(flags *pflag.FlagSet) {
	f.register(flags)
	f.forModel = true
	flags.BoolVar(&f.base.KeepCurrent, "keep-current", false,
		"do not remove a spike artefact from the current, as dynamic clamp needs")
}

// flagName returns the flag that sets a field of recfile's options.
func flagName(field string) string {
	return "--" + map[string]string{
		"CurrentFile":    "current",
		"Step":           "dt",
		"StepTimes":      "step",
		"Levels":         "levels",
		"CurrentUnit":    "current-unit",
		"VoltageUnit":    "voltage-unit",
		"TimeUnit":       "time-unit",
		"VoltageChannel": "voltage-channel",
		"CurrentChannel": "current-channel",
		"Sweeps":         "sweep",
		"Window":         "window",
		"Resample":       "resample",
		"Column":         "column",
		"Cells":          "cell",
		"CellColumns":    "cell-column",
		"Trains":         "trains",
		"KeepCurrent":    "keep-current",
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

// optionsAt returns the options for paths[i].
func (f *inputFlags) optionsAt(cmd *cobra.Command, paths []string, i int) (recfile.Options, error) {
	opts := f.base
	opts.OptionName = flagName
	opts.Warn = func(message string) { warn(cmd, message) }
	if len(f.currents) == 0 {
		return opts, nil
	}
	if len(f.currents) != len(paths) {
		return opts, usageErrorf("give --current once for each recording, in the same order (got %d for %d)",
			len(f.currents), len(paths))
	}
	opts.CurrentFile = f.currents[i]
	return opts, nil
}

// oneRecording makes f read all the paths as the sweeps and channels of one recording, and returns its name.
// There are several when the shell has expanded a pattern, such as cell/*.ibw.
func (f *inputFlags) oneRecording(paths []string) string {
	if len(paths) == 1 {
		return paths[0]
	}
	f.base.Files = paths
	return fmt.Sprintf("%s and %d more", paths[0], len(paths)-1)
}

// areOneRecording reports whether several files are the channels of one recording, or the sweeps that --levels lists.
func (f *inputFlags) areOneRecording(paths []string) bool {
	if len(paths) < 2 || len(f.currents) > 0 {
		return false
	}
	return recfile.AreChannels(paths) || f.base.StepTimes != nil && recfile.IsLoneTrace(paths[0])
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

// loadEach reads recordings or circuits. asStored reads one file as it is. cleaned reads all of them together,
// and removes artefacts from their currents.
func loadEach[T any](
	f *inputFlags, cmd *cobra.Command, paths []string,
	asStored func(string, recfile.Options) ([]T, error),
	cleaned func(...recfile.Input) ([]T, error),
) ([]T, error) {
	if f.areOneRecording(paths) {
		together := *f
		name := together.oneRecording(paths)
		return loadEach(&together, cmd, []string{name}, asStored, cleaned)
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

// interruptibly lets Ctrl-C stop a read that takes no context. It returns as soon as ctx ends,
// and the read goes on until the program exits, a moment later.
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

// needCurrent refuses a sweep that has no injected current.
func needCurrent(sweeps ...recording.Recording) error {
	for _, sweep := range sweeps {
		if sweep.Current == nil {
			return fmt.Errorf("%s: it has no injected current; give one with --current FILE or --current-channel, "+
				"or describe a step, as in --step 100ms:400ms --levels=-200pA,-150pA,-100pA", sweep.Name)
		}
	}
	return nil
}
