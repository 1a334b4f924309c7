package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/rpda"
)

const rpdaHelp = `Estimate the parameters of a conductance model by recursive piecewise data
assimilation (Wells et al. 2024). Of a long recording the most varied 50,001
samples are fitted; --window fits all of the stretch that it names.

A fit that does not converge, as is usual for a real cell, is still written, with
a warning that gives its residual. docs/rpda.md explains model files.`

func init() { ownFlags["rpda"] = methodFlags{rpdaHelp, rpdaFlags} }

func rpdaFlags(flags *pflag.FlagSet) configure {
	settle := rpdaSettingsFlags(flags)
	return func(*cobra.Command) (model.Method, error) {
		settings, err := settle()
		return rpda.Method(settings), err
	}
}

// rpdaSettingsFlags declares the flags of every command that runs RPDA. The result gives their settings.
func rpdaSettingsFlags(flags *pflag.FlagSet) func() (rpda.Settings, error) {
	var settings rpda.Settings
	described := descriptionFlag(flags, "rvlm; nakl for a current in uA/cm2")
	schedule := flags.String("schedule", "fast", "how blocks grow: fast, paper (by 2) or single-shot")
	flags.IntVar(&settings.Samples, "samples", 0, "most samples to fit (default 50001)")
	flags.IntVar(&settings.Restarts, "restarts", 0,
		"most attempts after the first (default up to 12, within a work limit)")
	flags.BoolVar(&settings.NoBarrier, "no-barrier", false, "let early iterations go near the bounds")
	flags.Float64Var(&settings.Nudging, "nudging", 0, "pull the model towards the data at this `rate` per ms")
	flags.IntVar(&settings.ControlPieces, "control", 0,
		"fit the paper's control term, constant on this many `pieces` of the window")
	start := flags.String("start", "",
		"begin from the model and values in this `file`, written by fit conductance or fit rpda")
	return func() (rpda.Settings, error) {
		err := completeRPDA(&settings, flags, *schedule, *described)
		if err == nil && *start != "" {
			err = startFrom(&settings, flags, *start)
		}
		return settings, err
	}
}

// completeRPDA sets what the flags give only indirectly.
func completeRPDA(settings *rpda.Settings, flags *pflag.FlagSet, schedule, described string) error {
	if settings.Samples < 0 || settings.Restarts < 0 {
		return usageErrorf("--samples and --restarts must not be negative")
	}
	if flags.Changed("window") { // The user has chosen the stretch, so all of it is fitted.
		settings.Samples = cmp.Or(settings.Samples, rpda.AllSamples)
	}
	if flags.Changed("restarts") { // To the library, 0 means the default.
		settings.Restarts = cmp.Or(settings.Restarts, rpda.NoRestarts)
	}
	if schedule != "fast" {
		settings.Schedule = rpda.Schedule(schedule)
	}
	if err := settings.Check(); err != nil {
		return usageErrorf("%v", err)
	}
	var err error
	settings.Model, err = loadDescription(flags, described)
	return err
}

// startFrom makes the search begin at the values of an earlier fit.
func startFrom(settings *rpda.Settings, flags *pflag.FlagSet, path string) error {
	if settings.Model != nil {
		return usageErrorf("--start brings its own model; leave out --model")
	}
	if err := checkNoInput(outputPath(flags), path); err != nil {
		return err
	}
	fitted, err := method.Load(path)
	if err != nil {
		return err
	}
	if fitted.Neuron == nil {
		const format = "%s: a model of method %s has no conductances to start from; give one from fit conductance"
		return fmt.Errorf(format, path, fitted.Method)
	}
	settings.Model = fitted.Neuron
	settings.Start = fitted.Neuron.Values()
	return nil
}
