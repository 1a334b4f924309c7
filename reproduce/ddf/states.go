package ddf

import (
	"context"
	"math"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// half is the sample at 500 ms, where training ends.
const half = int(500 / Step)

// Size is the setting of an experiment that has only one job.
type Size struct{ Centres int }

func oneSize(s scale.Scale) []Size { return []Size{{scale.Pick(s, 300, 500, 500)}} }

// StateForecast holds V, m, h and n from 500 to 1000 ms.
type StateForecast struct {
	Truth, Forecast [][]float64 `parquet:",list"`
	Capacitance     float64     // µF/cm².
}

// States fits the map of all four NaKL states (section 4.4).
var States = store.Experiment[Size, StateForecast]{Name: "ddf/states", Jobs: oneSize, Run: forecastStates}

func forecastStates(ctx context.Context, size Size) (StateForecast, error) {
	run, err := Simulate(ctx, neuron.NaKL{}, Lorenz(0), 1000)
	if err != nil {
		return StateForecast{}, err
	}
	train, test := part(run, 0, half+1), part(run, half, 2*half+1)
	m, err := ddf.FitStates(ctx, train, ddf.FieldSettings{Centres: size.Centres, Basis: ddf.Basis{Shape: 0.001}, Ridge: 1e-8})
	if err != nil {
		return StateForecast{}, err
	}
	var start []float64
	for _, values := range test.States {
		start = append(start, values[0])
	}
	forecast, err := m.Forecast(ctx, start, test.Stimulus)
	return StateForecast{test.States, forecast.States, m.Capacitance()}, err
}

func part(run neuron.Trajectory, from, to int) neuron.Trajectory {
	out := neuron.Trajectory{Stimulus: run.Recording().Slice(from, to).Stimulus(), Names: run.Names}
	for _, values := range run.States {
		out.States = append(out.States, values[from:to])
	}
	return out
}

// CalciumForecast holds the calcium level above rest from 500 to 1000 ms.
type CalciumForecast struct{ Truth, Forecast, Voltage []float64 }

// Calcium fits the calcium map (section 7) to a simulated pool, and forecasts
// it from the measured voltage.
var Calcium = store.Experiment[Size, CalciumForecast]{Name: "ddf/calcium", Jobs: oneSize, Run: forecastCalcium}

const calciumDecay = 50 // ms.

// withCalcium adds to NaKL a pool of calcium that spikes fill.
type withCalcium struct{ neuron.NaKL }

func (c withCalcium) States() []string   { return append(c.NaKL.States(), "calcium") }
func (c withCalcium) Initial() []float64 { return append(c.NaKL.Initial(), 0) }

func (c withCalcium) Derivative(dst, state []float64, current float64) {
	c.NaKL.Derivative(dst, state, current)
	dst[4] = 0.005*(1+math.Tanh((state[0]+20)/10)) - state[4]/calciumDecay
}

func forecastCalcium(ctx context.Context, size Size) (CalciumForecast, error) {
	run, err := Simulate(ctx, withCalcium{}, Lorenz(0), 1000)
	if err != nil {
		return CalciumForecast{}, err
	}
	voltage, level := run.States[0], run.States[4]
	form := ddf.Calcium{Step: Step, Decay: calciumDecay, Voltage: &ddf.Embedding{Delays: []int{25, 50}}}
	m, err := ddf.FitCalcium(ctx, level[:half+1], voltage[:half+1], form,
		ddf.FieldSettings{Centres: size.Centres, Basis: ddf.Basis{Shape: 0.003}, Ridge: 0.01})
	if err != nil {
		return CalciumForecast{}, err
	}
	forecast, err := m.Forecast(ctx, level[:half+1], voltage, len(level))
	if err != nil {
		return CalciumForecast{}, err
	}
	return CalciumForecast{level[half:], forecast[half:], voltage[half:]}, nil
}

// Diagnostics holds the guides to τ and D (section 5).
type Diagnostics struct {
	Information     []float64 // Bits, by delay in samples from 0.
	FalseNeighbours []float64 // Fractions, by dimension from 1, at τ = 25.
}

// Diagnose computes the guides on the training voltage.
func Diagnose(train recording.Recording) Diagnostics {
	return Diagnostics{ddf.MutualInformation(train.Voltage, 300), ddf.FalseNeighbours(train.Voltage, 25, 6)}
}
