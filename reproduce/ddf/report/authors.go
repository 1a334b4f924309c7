package report

import (
	"context"
	"errors"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

var exampleClaim = claim("five-thousand-centres", "App. A.3, A.7",
	"On the authors' own trace, their 5000 centres and their settings give an accurate forecast.",
	"their usual size, unscored").On(ledger.PaperData).Because(ledger.UnprintedSetting)

// authorsExample reports the fit to the authors' trace. Its claim is skipped if their files are missing.
func authorsExample(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	job := experiment.ExampleJob(s)
	run, err := experiment.Example.One(ctx, job)
	if errors.Is(err, recordings.ErrUnavailable) {
		skipped := exampleClaim.Because(ledger.StandInData).Skip("the authors' trace and centres are not available")
		return ledger.Exhibit{Claims: []ledger.Row{skipped}}, err
	}
	if err != nil {
		return ledger.Exhibit{}, err
	}
	test, err := job.Test.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	control, err := experiment.PassiveForecast(ctx, job)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := figure.New(1, 1)
	f.Title = fmt.Sprintf("The authors' NaKL trace and %d of their centres: free run after 500 ms of training",
		job.Settings.Centres)
	f.RowHeight = 2.7
	overlay(f.Panel(0, 0), test.Start, test.Voltage, run.Voltage, plainStyle).Labels(timeLabel, voltageLabel)
	table := tabulate("forecast", []string{"DDF", passiveMembrane}, []repeats{{run}, {control}})
	return ledger.Exhibit{Figure: f, Table: table, Claims: judgeExample(run.Score, control.Score)}, nil
}

func judgeExample(forecast, passive score.Summary) []ledger.Row {
	check := ledger.Measured(accuracy.name, accuracy.of(forecast), ledger.AtLeast(accuracy.least))
	return []ledger.Row{exampleClaim.Judge(check.Against(passiveMembrane, accuracy.of(passive)))}
}
