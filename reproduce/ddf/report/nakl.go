package report

import (
	"context"
	"fmt"
	"math"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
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
	f.Title, f.RowHeight, f.RowWeights = "The simulated NaKL neuron under a Lorenz current", 1.8, []float64{2, 3}
	f.Panel(0, 0).Labels("", "current (µA/cm²)").Trace(0, cell.Step, cell.Current, figure.Style{})
	f.Panel(1, 0).Labels(timeLabel, voltageLabel).
		Shade(0, 500, figure.Style{Label: "training", Color: figure.SkyBlue}).Trace(0, cell.Step, cell.Voltage, figure.Style{})
	return f, nil
}

// follows returns the correlation of a forecast with the truth, or 0 if it diverged.
func follows(truth, forecast []float64) float64 {
	if len(forecast) == 0 {
		return 0
	}
	return score.Correlation(truth, forecast)
}

// state returns one state of a forecast of all four, or nil if it diverged.
func state(r experiment.StateForecast, k int) []float64 {
	if len(r.Forecast) == 0 {
		return nil
	}
	return r.Forecast[k]
}

// capacitance checks estimates of C against the truth.
func capacitance(estimates []float64, states []experiment.StateForecast) ledger.Check {
	unrelated := each.Of(states, func(r experiment.StateForecast) float64 { return r.Unrelated })
	return ledger.Estimated("C (µF/cm²)", interval.Median(estimates), ledger.WithinPercent(25, 1)).
		Against("a fit given the current backwards", num.Median(unrelated))
}

// States reports the forecast of all four states, and the capacitance.
func States(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := experiment.States.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	shown := results[each.Middle(results, func(r experiment.StateForecast) float64 { return follows(r.Truth[0], state(r, 0)) })]
	f := figure.New(4, 1)
	f.Title, f.RowHeight = fmt.Sprintf("NaKL with every state observed: free run after 500 ms of training (median of %d stimuli)", len(results)), 1.35
	var checks []ledger.Check
	for k, name := range []string{"V", "m", "h", "n"} {
		truth, forecast := figure.Style{Color: figure.Black, Width: 1.4}, figure.Style{Color: plainStyle.Color}
		panel := f.Panel(k, 0).Labels("", name)
		if k == 0 {
			truth.Label, forecast.Label = truthStyle.Label, plainStyle.Label
			panel.Labels("", "V (mV)")
		}
		panel.Trace(500, experiment.Step, shown.Truth[k], truth).Trace(500, experiment.Step, state(shown, k), forecast)
		forwards := each.Of(results, func(r experiment.StateForecast) float64 { return follows(r.Truth[k], state(r, k)) })
		reversed := each.Of(results, func(r experiment.StateForecast) float64 { return follows(r.Truth[k], experiment.Reversed(state(r, k))) })
		checks = append(checks, ledger.Estimated("r of "+name, interval.Median(forwards), ledger.AtLeast(0.95)).Against(backwards, mean(reversed)))
	}
	f.Panel(3, 0).Labels(timeLabel, "n")
	estimates := each.Of(results, func(r experiment.StateForecast) float64 { return r.Capacitance })
	return ledger.Exhibit{Figure: f, Claims: []ledger.Row{
		claim("full-state", "Sec. 4.4", "With every state observed, the map forecasts V, m, h and n.", "close agreement, unscored").Judge(checks...),
		claim("capacitance", "Sec. 4.4", "With every state observed, the fit estimates the membrane capacitance.", "it can; no estimate is given").
			As(ledger.Suggestion).Judge(capacitance(estimates, results)),
	}}, nil
}

// Embedding reports the two guides to the delay and the dimension, at the scale
// that the environment names.
func Embedding(ctx context.Context) (ledger.Exhibit, error) {
	s, err := scale.FromEnvironment()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	jobs := experiment.GuidedJobs(s)
	results, err := forecast(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	guided := results[0]
	train, err := jobs[guided.typical()].Train.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	d, f := experiment.Diagnose(train), figure.New(1, 2)
	f.Title, f.RowHeight = "Guides to the embedding of the simulated NaKL voltage", 2.6
	chosen := figure.Style{Label: "the guide's choice", Color: figure.Vermilion, Dashed: true}
	f.Panel(0, 0).Labels("delay τ (samples of 0.02 ms)", "mutual information (bits)").Trace(0, 1, d.Information, figure.Style{}).
		VLine(25, figure.Style{Label: "our fixed τ", Color: figure.Blue}).VLine(float64(d.Delay), chosen)
	dimensions := []float64{1, 2, 3, 4, 5, 6}
	f.Panel(0, 1).Labels("dimension D", "share of false neighbours at that τ").XTicks(dimensions...).YRange(0, 1).
		Line(dimensions, d.FalseNeighbours, figure.Style{Marker: figure.Dot}).VLine(float64(d.Dimension), chosen)
	table := repeatTable("embedding")
	guided.addTo(&table, "from the guides")
	return ledger.Exhibit{Figure: f, Table: table, Claims: []ledger.Row{
		claim("embedding", "Sec. 5", "The τ from mutual information and the D from false neighbours give an accurate forecast.", "described; its fits search instead").
			As(ledger.Suggestion).Because(ledger.UnprintedSetting).Judge(guided.accurate()...),
	}}, nil
}

// VoltageOnly reports the forecast from 125 ms of voltage.
func VoltageOnly(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	jobs := experiment.VoltageOnlyJobs(s)
	results, err := forecast(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	states, err := experiment.States.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	runs, shown := results[0], results[0].typical()
	test, err := jobs[shown].Test.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := figure.New(1, 1)
	f.Title = fmt.Sprintf("NaKL with only the voltage observed: free run after 125 ms of training (median of %d stimuli: r = %.2f, Γ = %.2f)",
		len(runs), runs[shown].Score.Correlation, runs[shown].Score.Coincidence2)
	f.RowHeight = 2.7
	overlay(f.Panel(0, 0), test.Start, test.Voltage, runs[shown].Voltage, plainStyle).Labels(timeLabel, voltageLabel)
	table := repeatTable("training")
	runs.addTo(&table, "125 ms")
	estimates := each.Of(runs, func(r experiment.Forecast) float64 {
		if r.Model == nil {
			return math.Inf(1)
		}
		return r.Model.Capacitance()
	})
	return ledger.Exhibit{Figure: f, Table: table, Claims: []ledger.Row{
		claim("voltage-only", "Sec. 6.1", "Trained on 125 ms of voltage alone, the map forecasts the next 500 ms.", "accurate, unscored").
			Because(ledger.UnprintedSetting).Judge(runs.accurate()...),
		claim("capacitance-voltage-only", "Sec. 4.4", "From the voltage alone, the fit estimates the membrane capacitance.", "it can; no estimate is given").
			As(ledger.Suggestion).Because(ledger.UnprintedSetting).Judge(capacitance(estimates, states)),
	}}, nil
}

// Calcium reports the forecast of a simulated calcium pool.
func Calcium(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := experiment.Calcium.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	forwards := func(r experiment.CalciumForecast) float64 { return follows(r.Truth, r.Forecast) }
	reversed := func(r experiment.CalciumForecast) float64 { return follows(r.Truth, experiment.Reversed(r.Forecast)) }
	r, f := results[each.Middle(results, forwards)], figure.New(2, 1)
	f.Title, f.RowHeight = fmt.Sprintf("A simulated calcium pool, forecast from the current (median of %d stimuli)", len(results)), 1.8
	f.Panel(0, 0).Labels("", "forecast voltage (mV)").Trace(500, experiment.Step, r.Voltage, figure.Style{Color: plainStyle.Color})
	wide := truthStyle
	wide.Width = 1.6
	f.Panel(1, 0).Labels(timeLabel, "calcium above rest (a.u.)").Trace(500, experiment.Step, r.Truth, wide).
		Trace(500, experiment.Step, r.FromMeasured, figure.Style{Label: "from the measured voltage", Color: figure.SkyBlue}).
		Trace(500, experiment.Step, r.Forecast, figure.Style{Label: "from the forecast voltage", Color: plainStyle.Color})
	return ledger.Exhibit{Figure: f, Claims: []ledger.Row{
		claim("calcium", "Sec. 7", "Maps of the same kind forecast calcium from the current, without being told its decay.", "proposed, not tried").
			As(ledger.Suggestion).On(ledger.Simulated).Because(ledger.StandInData).
			Judge(ledger.Estimated("r", interval.Median(each.Of(results, forwards)), ledger.AtLeast(leastCorrelation)).
				Against(backwards, mean(each.Of(results, reversed)))),
	}}, nil
}
