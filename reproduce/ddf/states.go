package ddf

import (
	"context"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// half is the sample at which training ends.
const half = int(TrainingEnd / Step)

// StateJob is one repeat of the map of all states.
type StateJob struct {
	Centres      int
	Shape, Ridge float64 // R, in mV⁻², and β.
	Repeat       int
}

// StateForecast holds V, m, h and n from 500 to 1000 ms.
type StateForecast struct {
	Truth, Forecast [][]float64 `parquet:",list"` // The forecast is empty if it diverged.
	Capacitance     float64     // µF/cm².
	// Unrelated is the capacitance that a fit finds when given the current backwards.
	Unrelated float64
}

// States fits the map of all four NaKL states (section 4.4).
var States = store.Experiment[StateJob, StateForecast]{
	Name: "ddf/states",
	Run:  forecastStates,
	Jobs: func(s scale.Scale) []StateJob {
		count := scale.Pick(s, 300, 500, 500)
		return each.Upto(manyRepeats(s), func(repeat int) StateJob {
			return StateJob{Centres: count, Shape: 0.001, Ridge: 1e-8, Repeat: repeat}
		})
	},
}

func forecastStates(ctx context.Context, job StateJob) (StateForecast, error) {
	run, err := Simulate(ctx, neuron.NaKL{}, drawn(job.Repeat, 0, 0).Lorenz, 1000)
	if err != nil {
		return StateForecast{}, err
	}
	train, test := part(run, 0, half+1), part(run, half, 2*half+1)
	settings := ddf.FieldSettings{
		Centres: job.Centres,
		Basis:   ddf.Basis{Shape: job.Shape},
		Ridge:   job.Ridge,
		Seed:    seed.For("ddf/placement", job.Repeat),
	}
	m, err := ddf.FitStates(ctx, train, settings)
	if err != nil {
		return StateForecast{}, err
	}
	train.Stimulus.Current = Reversed(train.Stimulus.Current)
	unrelated, err := ddf.FitStates(ctx, train, settings)
	if err != nil {
		return StateForecast{}, err
	}
	result := StateForecast{Truth: test.States, Capacitance: m.Capacitance(), Unrelated: unrelated.Capacitance()}
	start := each.Of(test.States, func(values []float64) float64 { return values[0] })
	forecast, err := m.Forecast(ctx, start, test.Stimulus)
	if diverged(err) {
		return result, nil
	}
	result.Forecast = forecast.States
	return result, err
}

// part returns the samples of run from one index up to another.
func part(run neuron.Trajectory, from, to int) neuron.Trajectory {
	out := neuron.Trajectory{Stimulus: run.Recording().Slice(from, to).Stimulus(), Names: run.Names}
	for _, values := range run.States {
		out.States = append(out.States, values[from:to])
	}
	return out
}
