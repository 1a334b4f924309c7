package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/freerun"
	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
)

const conductanceHelp = `Fit a conductance model to the free run: to the cell's spike counts and times,
its voltage between spikes, and its spikes' height and width.

Steps do not identify conductances, so each is shown with its range over equally
good fits. "neurofit fit rpda FILE --start MODEL" refines the result on the voltage.`

func init() { ownFlags["conductance"] = methodFlags{conductanceHelp, conductanceFlags} }

func conductanceFlags(flags *pflag.FlagSet) configure {
	var settings freerun.Settings
	described := descriptionFlag(flags, "general")
	flags.IntVar(&settings.Generations, "generations", 0, "of the search, with 64 candidates each (default 320)")
	return func(*cobra.Command) (m model.Method, err error) {
		if settings.Generations < 0 {
			return m, usageErrorf("--generations must be positive")
		}
		if *described != "general" { // Left to itself, the fit takes that model and moves its ranges to suit the cell.
			settings.Model, err = loadDescription(flags, *described)
		}
		return freerun.Method(settings), err
	}
}

// descriptionFlag adds --model. usual is what its help gives as the default.
func descriptionFlag(flags *pflag.FlagSet, usual string) *string {
	builtIn := strings.Join(compartment.Names(), ", ")
	return flags.String("model", "", "one of "+builtIn+", or a TOML `file` (default "+usual+")")
}

// loadDescription reads the model that --model names, or returns nil if that was not given.
func loadDescription(flags *pflag.FlagSet, nameOrPath string) (*compartment.Description, error) {
	if nameOrPath == "" {
		return nil, nil
	}
	if err := checkNoInput(outputPath(flags), nameOrPath); err != nil {
		return nil, err
	}
	description, err := compartment.Load(nameOrPath)
	return &description, err
}
