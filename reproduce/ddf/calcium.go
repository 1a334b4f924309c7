package ddf

import (
	"context"
	"math"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/score"
	"neurofit/reproduce/store"
)

// CalciumForecast holds signals from 500 to 1000 ms.
type CalciumForecast struct {
	Truth   []float64 // The calcium level above rest.
	Voltage []float64 // Forecast from the current; empty if that diverged.
	// Forecast is the level that follows from that voltage, and FromMeasured from the measured one.
	Forecast, FromMeasured []float64
	Decay                  float64 // The one chosen, ms.
}

// Calcium fits the calcium map (section 7) to a simulated pool. Its job is the
// fit that forecasts the voltage.
var Calcium = store.Experiment[Job, CalciumForecast]{
	Name: "ddf/calcium",
	Run:  forecastCalcium,
	Jobs: GridJobs,
}

const (
	calciumDecay = 50 // ms.
	atCalcium    = 4  // Its place among the states, after V, m, h and n.
)

// withCalcium adds to NaKL a pool of calcium that spikes fill.
type withCalcium struct{ neuron.NaKL }

func (c withCalcium) States() []string   { return append(c.NaKL.States(), "calcium") }
func (c withCalcium) Initial() []float64 { return append(c.NaKL.Initial(), 0) }

func (c withCalcium) Derivative(dst, state []float64, current float64) {
	c.NaKL.Derivative(dst, state, current)
	influx := 0.005 * (1 + math.Tanh((state[0]+20)/10)) // Per ms; it opens around −20 mV.
	dst[atCalcium] = influx - state[atCalcium]/calciumDecay
}

func forecastCalcium(ctx context.Context, job Job) (CalciumForecast, error) {
	cell, err := Simulated.One(ctx, job)
	if err != nil {
		return CalciumForecast{}, err
	}
	run, err := Simulate(ctx, withCalcium{}, job.Train.Lorenz, 1000)
	if err != nil {
		return CalciumForecast{}, err
	}
	voltage, level := run.States[0], run.States[atCalcium]
	m, decay, err := fitCalcium(ctx, level[:half+1], voltage[:half+1], job.Settings)
	if err != nil {
		return CalciumForecast{}, err
	}
	measured, err := m.Forecast(ctx, level[:half+1], voltage, len(level))
	if err != nil {
		return CalciumForecast{}, err
	}
	result := CalciumForecast{Truth: level[half:], FromMeasured: measured[half:], Decay: decay}
	if cell.Diverged {
		return result, nil
	}
	result.Voltage = cell.Voltage[History/Step:]
	forecastVoltage := slices.Concat(voltage[:half], result.Voltage)
	forecast, err := m.Forecast(ctx, level[:half+1], forecastVoltage, len(level))
	if err != nil {
		return result, err
	}
	result.Forecast = forecast[half:]
	return result, nil
}

// fitCalcium is not told the decay. It tries a few, none of them the true one,
// and keeps the map that runs best through the training data.
func fitCalcium(
	ctx context.Context, level, voltage []float64, s ddf.Settings,
) (best *ddf.CalciumModel, decay float64, err error) {
	settings := ddf.FieldSettings{Centres: s.Centres / 2, Basis: ddf.Basis{Shape: 0.003}, Ridge: 0.01, Seed: s.Seed}
	least := math.Inf(1)
	for _, tried := range []float64{10, 20, 40, 80, 160} {
		form := ddf.Calcium{Step: Step, Decay: tried, Voltage: &ddf.Embedding{Delays: []int{25, 50}}}
		m, err := ddf.FitCalcium(ctx, level, voltage, form, settings)
		if err != nil {
			return nil, 0, err
		}
		run, err := m.Forecast(ctx, level[:1], voltage, len(level))
		if err != nil {
			return nil, 0, err
		}
		if miss := score.RMSE(level, run); best == nil || miss < least {
			best, decay, least = m, tried, miss
		}
	}
	return best, decay, nil
}
