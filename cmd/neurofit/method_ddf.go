package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/ddf"
	"neurofit/lib/model"
)

const ddfHelp = `Fit a map that steps the voltage forward from its own past and the current.

By default the map is bounded, is fitted to errors over many steps, and takes
its settings from held-out parts of the data. --plain fits the paper's form, and
searches for those of --dimension, --delay, --shape and --ridge that are not given.`

func init() { ownFlags["ddf"] = methodFlags{ddfHelp, ddfFlags} }

func ddfFlags(flags *pflag.FlagSet) configure {
	var settings ddf.Settings
	var plain ddf.Plain
	var step milliseconds
	flags.IntVar(&settings.Centres, "centres", 0, "number of radial basis functions (default 120, or 500 with --plain)")
	flags.Var(&step, "step", "time step of the map (default chosen, or the data's with --plain)")
	usePlain := flags.Bool("plain", false, "fit the paper's form: even delays, one ridge regression, no guard")
	plainFlags := pflag.NewFlagSet("plain", pflag.ContinueOnError)
	plainFlags.IntVar(&plain.Dimension, "dimension", 0, "number of delay coordinates, D")
	plainFlags.IntVar(&plain.Delay, "delay", 0, "delay τ, in `steps` of the map")
	plainFlags.StringVar((*string)(&plain.Basis.Radial), "basis", string(ddf.Gaussian),
		"gaussian, multiquadric or polynomial")
	plainFlags.Float64Var(&plain.Basis.Shape, "shape", 0, "R in exp(-R r²) or in sqrt(r² + R), with r in mV")
	plainFlags.IntVar(&plain.Basis.Degree, "degree", 0, "add all monomials up to this degree")
	plainFlags.Float64Var(&plain.Ridge, "ridge", 0, "regularisation β")
	plainFlags.BoolVar(&plain.Evolve, "evolve", false, "search by differential evolution instead of on a grid")
	plainFlags.VisitAll(func(f *pflag.Flag) { f.Usage = "with --plain: " + f.Usage })
	flags.AddFlagSet(plainFlags)

	return func(*cobra.Command) (model.Method, error) {
		var misplaced error
		plainFlags.VisitAll(func(f *pflag.Flag) {
			if f.Changed && !*usePlain {
				misplaced = usageErrorf("--%s is a setting of the paper's form; add --plain", f.Name)
			}
		})
		if misplaced != nil {
			return model.Method{}, misplaced
		}
		if *usePlain {
			settings.Plain = &plain
		}
		settings.Step = float64(step)
		return ddf.Method(settings), nil
	}
}
