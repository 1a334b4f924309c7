package method

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// measure is a way to judge forecasts. Lower errors are better.
type measure struct {
	name    string
	errorOf func([]outcome) float64
	poor    float64 // An error above this deserves no trust.
}

var (
	byVoltage     = measure{name: "RMSE (mV)", errorOf: rmse, poor: 5}
	bySpikeCounts = measure{name: "count error", errorOf: countError, poor: 0.3}
	bySpikeTimes  = measure{name: "1 − coincidence at ±4 ms", errorOf: timingError, poor: 0.7}
)

// outcome is the forecast of one held-out sweep, from the end of its history. Times are in ms from there.
type outcome struct {
	truth, forecast            []float64 // mV.
	trueSpikes, forecastSpikes []float64
	duration                   float64
}

// outcomeOf forecasts a sweep, and finds the spikes that cross a threshold (mV).
func outcomeOf(ctx context.Context, fitted *Model, sweep recording.Recording, threshold float64) (outcome, error) {
	known := training.History(sweep) // Samples.
	forecast, err := fitted.Forecast(ctx, sweep.Voltage[:known], sweep.Stimulus())
	if err != nil {
		return outcome{}, err
	}
	afterHistory := func(times []float64) []float64 {
		times = training.After(times, sweep, known)
		floats.AddConst(-float64(known)*sweep.Step, times)
		return times
	}
	return outcome{
		truth:          sweep.Voltage[known:],
		forecast:       forecast[known:],
		trueSpikes:     afterHistory(spike.Times(sweep, threshold)),
		forecastSpikes: afterHistory(spike.InForecast(sweep, forecast, threshold)),
		duration:       float64(sweep.Len()-known) * sweep.Step,
	}, nil
}

// joined puts outcomes one after another.
func joined(outcomes []outcome) (all outcome) {
	for _, o := range outcomes {
		for _, time := range o.trueSpikes {
			all.trueSpikes = append(all.trueSpikes, all.duration+time)
		}
		for _, time := range o.forecastSpikes {
			all.forecastSpikes = append(all.forecastSpikes, all.duration+time)
		}
		all.truth = append(all.truth, o.truth...)
		all.forecast = append(all.forecast, o.forecast...)
		all.duration += o.duration
	}
	return all
}

func rmse(outcomes []outcome) float64 {
	all := joined(outcomes)
	return score.RMSE(all.truth, all.forecast)
}

func timingError(outcomes []outcome) float64 {
	const precision = 4 // ms.
	all := joined(outcomes)
	return 1 - score.Coincidence(all.trueSpikes, all.forecastSpikes, precision, all.duration)
}

func countError(outcomes []outcome) float64 {
	var trueCounts, forecastCounts []float64
	for _, o := range outcomes {
		trueCounts = append(trueCounts, float64(len(o.trueSpikes)))
		forecastCounts = append(forecastCounts, float64(len(o.forecastSpikes)))
	}
	return score.CountError(trueCounts, forecastCounts)
}
