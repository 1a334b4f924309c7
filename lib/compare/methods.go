package compare

import (
	"context"

	"neurofit/lib/baseline"
	"neurofit/lib/ddf"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// Method is one way to fit a cell.
type Method struct {
	Name     string
	Baseline bool // The others are judged against it.
	Seedless bool // Every seed gives the same fit, so one is enough.
	// Fit works on one core, and returns the model with its warnings.
	Fit func(ctx context.Context, sweeps []recording.Recording, seed uint64) (model.Forecaster, []string, error)
}

// Methods returns method.All, which have the defaults of `neurofit fit`.
func Methods() (all []Method) {
	for _, m := range method.All() {
		all = append(all, With(m))
	}
	return all
}

// With lets any method, under any settings, take part in a comparison.
func With(m model.Method) Method {
	fit := func(ctx context.Context, sweeps []recording.Recording, seed uint64) (model.Forecaster, []string, error) {
		fitted, err := method.FitWith(ctx, m, training.Cells(sweeps), model.Options{Seed: seed, Workers: 1})
		if fitted == nil {
			return nil, nil, err
		}
		return fitted, fitted.Warnings, nil
	}
	return Method{Name: m.Name, Baseline: m.Baseline, Seedless: m.Seedless, Fit: fit}
}

// Passive returns the passive-membrane baseline.
func Passive() Method { return With(baseline.PassiveMethod()) }

// GIF returns the integrate-and-fire baseline.
func GIF() Method { return With(baseline.GIFMethod()) }

// DDF returns data-driven forecasting.
func DDF() Method { return With(ddf.Method(ddf.Settings{})) }
