package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/iaf"
	"neurofit/lib/model"
)

const iafHelp = `Fit an integrate-and-fire neuron with a nonlinear membrane. Under a fluctuating
current it gets a stochastic threshold, and forecasts the consensus of its trials.
Under steps it gets a moving threshold, fitted to the free run. docs/fitting.md has both.`

func init() { ownFlags["iaf"] = methodFlags{iafHelp, iafFlags} }

func iafFlags(flags *pflag.FlagSet) configure {
	var settings iaf.Settings
	flags.StringVar((*string)(&settings.Form), "form", "", "steps or noise (default by the protocol)")
	flags.IntVar(&settings.Generations, "generations", 0, "of the search in the form for steps (default 320)")
	return func(*cobra.Command) (model.Method, error) {
		isKnown := settings.Form == "" || settings.Form == iaf.ForSteps || settings.Form == iaf.ForNoise
		if !isKnown || settings.Generations < 0 {
			return model.Method{}, usageErrorf("--form must be steps or noise, and --generations positive")
		}
		return iaf.Method(settings), nil
	}
}
