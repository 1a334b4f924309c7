package report

import (
	"context"
	"fmt"
	"math"

	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// VoltageOnly reports the forecast from 125 ms of voltage, with its claims.
func VoltageOnly(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	exhibit, err := voltageOnlyFigure(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	runs, err := experiment.Simulated.Each(ctx, experiment.VoltageOnlyJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	states, err := experiment.States.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	exhibit.Claims = judgeVoltageOnly(runs, states, passive)
	return exhibit, nil
}

// voltageOnlyFigure draws the median forecast, and tabulates them all.
func voltageOnlyFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	jobs := experiment.VoltageOnlyJobs(s)
	results, err := forecast(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	runs := results[0]
	middle := runs.typical()
	shown := runs[middle]
	test, err := jobs[middle].Test.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := figure.New(1, 1)
	f.Title = fmt.Sprintf("NaKL with only the voltage observed: free run after 125 ms of training "+
		"(median of %d stimuli: r = %.2f, Γ = %.2f)", len(runs), shown.Score.Correlation, shown.Score.Coincidence2)
	f.RowHeight = 2.7
	overlay(f.Panel(0, 0), test.Start, test.Voltage, shown.Voltage, plainStyle).Labels(timeLabel, voltageLabel)
	table := repeatTable("training")
	runs.addTo(&table, "125 ms")
	return ledger.Exhibit{Figure: f, Table: table}, nil
}

var (
	voltageOnlyClaim = claim("voltage-only", "Sec. 6.1",
		"Trained on 125 ms of voltage alone, the map forecasts the next 500 ms.",
		"accurate, unscored").Because(ledger.UnprintedSetting)
	voltageCapacitanceClaim = claim("capacitance-voltage-only", "Sec. 4.4",
		"From the voltage alone, the fit estimates the membrane capacitance.",
		"it can; no estimate is given").As(ledger.Suggestion).Because(ledger.UnprintedSetting)
)

func judgeVoltageOnly(runs repeats, states []experiment.StateForecast, passive controls) []ledger.Row {
	estimates := each.Of(runs, func(r experiment.Forecast) float64 {
		if r.Model == nil {
			return math.Inf(1)
		}
		return r.Model.Capacitance()
	})
	return []ledger.Row{
		voltageOnlyClaim.Judge(runs.reaches(accuracy, passive.brief())),
		voltageCapacitanceClaim.Judge(capacitance(estimates, states)),
	}
}
