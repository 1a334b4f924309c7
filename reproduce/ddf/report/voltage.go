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
	return withClaims(ctx, s, voltageOnlyFigure, voltageOnlyClaims)
}

func voltageOnlyFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawVoltageOnly(ctx, experiment.VoltageOnlyJobs(s))
}

func tunedVoltageOnly(ctx context.Context, s scale.Scale, m Map) (ledger.Exhibit, error) {
	return drawVoltageOnly(ctx, m.inFirst(experiment.VoltageOnlyJobs(s), voltageProtocol))
}

// drawVoltageOnly draws the median forecast, and tabulates them all.
func drawVoltageOnly(ctx context.Context, jobs []experiment.Job) (ledger.Exhibit, error) {
	results, err := forecast(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	runs := results[0]
	middle := runs.typical()
	test, err := jobs[middle].Test.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	voltage, err := voltageOf(ctx, runs[middle], test)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	trained := fmt.Sprintf("%g ms", jobs[0].Train.To)
	f := figure.New(1, 1)
	f.Title = fmt.Sprintf("NaKL with only the voltage observed: forecast after %s of training (%s)",
		trained, medianOf(len(runs)))
	f.RowHeight = 2.7
	overlay(f.Panel(0, 0), test.Start, test.Voltage, voltage, plainStyle).Labels(timeLabel, voltageLabel)
	return tabulate("training", []string{trained}, results).under(f), nil
}

func voltageOnlyClaims(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	runs, err := experiment.Simulated.Each(ctx, experiment.VoltageOnlyJobs(s))
	if err != nil {
		return nil, err
	}
	states, err := experiment.States.Results(ctx, s)
	if err != nil {
		return nil, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return nil, err
	}
	return judgeVoltageOnly(runs, states, passive), nil
}

var (
	voltageOnlyClaim = claim("voltage-only", "Sec. 6.1",
		"Trained on 125 ms of voltage alone, the map forecasts the next 500 ms.",
		"accurate, unscored").Because(ledger.UnprintedSetting)
	voltageCapacitanceClaim = claim("capacitance-voltage-only", "Sec. 4.4",
		"From the voltage alone, the fit estimates the membrane capacitance, which is 1 µF/cm².",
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
		runs.judge(voltageOnlyClaim, runs.reaches(accuracy, passive.brief())),
		voltageCapacitanceClaim.Judge(capacitance(estimates, states)),
	}
}
