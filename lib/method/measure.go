package method

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// measure is a way to judge forecasts. Lower errors are better.
type measure struct {
	name    string
	errorOf func(model.Scores) float64
	poor    float64 // An error above this deserves no trust.
}

var (
	byVoltage = measure{
		name:    "RMSE (mV)",
		errorOf: func(s model.Scores) float64 { return s.RMSE },
		poor:    5,
	}
	// A millivolt between the spikes weighs as much as one spike in twenty.
	byCountsAndVoltage = measure{
		name:    "count error + RMSE/20 mV",
		errorOf: func(s model.Scores) float64 { return s.CountError + s.RMSE/20 },
		poor:    0.5,
	}
	bySpikeTimes = measure{
		name:    "1 − coincidence at ±4 ms",
		errorOf: func(s model.Scores) float64 { return 1 - s.Coincidence },
		poor:    0.7,
	}
)

// outcome is the forecast of one held-out sweep, from the end of its history. Times are in ms from there.
type outcome struct {
	truth, forecast            []float64 // Away from the spikes of either, mV.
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
	trueSpikes, forecastSpikes := spike.Times(sweep, threshold), spike.InForecast(sweep, forecast, threshold)
	nearSpike := make([]bool, sweep.Len())
	for _, time := range slices.Concat(trueSpikes, forecastSpikes) {
		const before, after = 3, 9 // ms.
		for i := max(sweep.Samples(time-before), 0); i < min(sweep.Samples(time+after), sweep.Len()); i++ {
			nearSpike[i] = true
		}
	}
	afterHistory := func(times []float64) []float64 {
		times = training.After(times, sweep, known)
		floats.AddConst(-float64(known)*sweep.Step, times)
		return times
	}
	o := outcome{
		trueSpikes:     afterHistory(trueSpikes),
		forecastSpikes: afterHistory(forecastSpikes),
		duration:       float64(sweep.Len()-known) * sweep.Step,
	}
	for i := known; i < sweep.Len(); i++ {
		if !nearSpike[i] {
			o.truth, o.forecast = append(o.truth, sweep.Voltage[i]), append(o.forecast, forecast[i])
		}
	}
	return o, nil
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

func scoresOf(outcomes []outcome) model.Scores {
	const (
		precision = 4   // ms.
		worstRMSE = 100 // mV, for a model that never pauses between its spikes.
	)
	var trueCounts, forecastCounts []float64
	for _, o := range outcomes {
		trueCounts = append(trueCounts, float64(len(o.trueSpikes)))
		forecastCounts = append(forecastCounts, float64(len(o.forecastSpikes)))
	}
	all := joined(outcomes)
	s := model.Scores{
		Spikes:      len(all.trueSpikes),
		CountError:  score.CountError(trueCounts, forecastCounts),
		Coincidence: score.Coincidence(all.trueSpikes, all.forecastSpikes, precision, all.duration),
		RMSE:        worstRMSE,
	}
	if len(all.truth) > 0 {
		s.RMSE = score.RMSE(all.truth, all.forecast)
	}
	return s
}
