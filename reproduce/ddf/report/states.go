package report

import (
	"context"
	"fmt"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// NaKLData draws the simulated neuron and its stimulus.
func NaKLData(ctx context.Context) (*figure.Figure, error) {
	cell, err := experiment.NaKL(0, 0, 1000).Load(ctx)
	if err != nil {
		return nil, err
	}
	f := figure.New(2, 1)
	f.Title = "The simulated NaKL neuron under a Lorenz current"
	f.RowHeight = 1.8
	f.RowWeights = []float64{2, 3}
	f.Panel(0, 0).Labels("", "current (µA/cm²)").Trace(0, cell.Step, cell.Current, figure.Style{})
	f.Panel(1, 0).Labels(timeLabel, voltageLabel).
		Shade(0, experiment.TrainingEnd, figure.Style{Label: "training", Color: figure.SkyBlue}).
		Trace(0, cell.Step, cell.Voltage, figure.Style{})
	return f, nil
}

// dataFigure is NaKLData as an item, which is the same at every scale.
func dataFigure(ctx context.Context, _ scale.Scale) (ledger.Exhibit, error) {
	f, err := NaKLData(ctx)
	return ledger.Exhibit{Figure: f}, err
}

// stateNames are NaKL's, in the order of a StateForecast.
var stateNames = []string{"V", "m", "h", "n"}

// States reports the forecast of all four states, and the capacitance.
func States(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := experiment.States.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: drawStates(results), Claims: judgeStates(results, passive)}, nil
}

func tunedStates(ctx context.Context, s scale.Scale, m StateMap) (ledger.Exhibit, error) {
	job := experiment.States.Jobs(s)[0]
	job.Centres = scaledCentres(m.Centres, statesProtocol.Centres, job.Centres)
	job.Shape, job.Ridge = m.Shape, m.Ridge
	results, err := experiment.States.Each(ctx, []experiment.StateJob{job})
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: drawStates(results)}, nil
}

// state returns one state of a forecast of all four, or nil if it diverged.
func state(r experiment.StateForecast, k int) []float64 {
	if len(r.Forecast) == 0 {
		return nil
	}
	return r.Forecast[k]
}

func drawStates(results []experiment.StateForecast) *figure.Figure {
	followsVoltage := func(r experiment.StateForecast) float64 { return follows(r.Truth[0], state(r, 0)) }
	shown := results[each.Middle(results, followsVoltage)]
	f := figure.New(len(stateNames), 1)
	f.Title = fmt.Sprintf("NaKL with every state observed: forecast after %d ms of training (%s)",
		experiment.TrainingEnd, medianOf(len(results)))
	f.RowHeight = 1.35
	for k, name := range stateNames {
		truth := figure.Style{Color: figure.Black, Width: 1.4}
		forecast := figure.Style{Color: plainStyle.Color}
		panel := f.Panel(k, 0).Labels("", name)
		if k == 0 {
			truth.Label, forecast.Label = truthStyle.Label, plainStyle.Label
			panel.Labels("", "V (mV)")
		}
		panel.Trace(experiment.TrainingEnd, experiment.Step, shown.Truth[k], truth)
		panel.Trace(experiment.TrainingEnd, experiment.Step, state(shown, k), forecast)
	}
	f.Panel(3, 0).Labels(timeLabel, "n")
	if len(shown.Forecast) == 0 {
		f.Panel(0, 0).Title(plainStyle.Label + ": diverged")
	}
	return f
}

var (
	fullStateClaim = claim("full-state", "Sec. 4.4",
		"With every state observed, the map forecasts the voltage V and the gates m, h and n.",
		"close agreement, unscored").Because(ledger.UnprintedSetting)
	capacitanceClaim = claim("capacitance", "Sec. 4.4",
		"With every state observed, the fit estimates the membrane capacitance, which is 1 µF/cm².",
		"it can; no estimate is given").As(ledger.Suggestion).Because(ledger.UnprintedSetting)
)

func judgeStates(results []experiment.StateForecast, passive controls) []ledger.Row {
	var checks []ledger.Check
	for k, name := range stateNames {
		scores := each.Of(results, func(r experiment.StateForecast) float64 { return follows(r.Truth[k], state(r, k)) })
		check := medianCheck("correlation of "+name, scores, scoreRange, ledger.AtLeast(leastSmoothCorrelation))
		checks = append(checks, check.Against("a passive membrane's voltage, of either sign", passive.state(k)))
	}
	estimates := each.Of(results, func(r experiment.StateForecast) float64 { return r.Capacitance })
	return []ledger.Row{
		fullStateClaim.Judge(checks...),
		capacitanceClaim.Judge(capacitance(estimates, results)),
	}
}

// capacitance checks estimates of C against NaKL's 1 µF/cm². The maps of all states give the control.
func capacitance(estimates []float64, states []experiment.StateForecast) ledger.Check {
	unrelated := each.Of(states, func(r experiment.StateForecast) float64 { return r.Unrelated })
	return medianCheck("capacitance (µF/cm²)", estimates, positive, ledger.WithinPercent(25, 1)).
		Against("a fit given the current backwards", num.Median(unrelated))
}

// fullStateScores returns the scores of the voltage when every state is observed, in the repeats
// that last. They show what a good map achieves, and so are the control of a claim that a map is poor.
func fullStateScores(ctx context.Context, s scale.Scale) ([]score.Summary, error) {
	results, err := experiment.States.Results(ctx, s)
	var scores []score.Summary
	for _, r := range results {
		if len(r.Forecast) > 0 {
			scores = append(scores, score.Summarize(r.Truth[0], r.Forecast[0], experiment.Step, 0))
		}
	}
	return scores, err
}
