package report

import (
	"context"
	"errors"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// exampleClaims are those of experiment.ExampleJobs: the paper's reading, and that of the authors' program.
var exampleClaims = []ledger.Claim{
	claim("five-thousand-centres", "App. A.3, A.7",
		"On the authors' own trace, their 5000 centres and their settings give an accurate forecast.",
		"its usual size, unscored").On(ledger.PaperData).Because(ledger.UnprintedSetting),
	claim("authors-lag", "App. A.3, A.7",
		"Trained as in the authors' program, on the current of six samples earlier, that map forecasts accurately.",
		"its equations have no lag").As(ledger.Target).On(ledger.PaperData).Because(ledger.UnprintedSetting),
}

// authorsExample reports the fits to the authors' trace. Their claims are skipped if the files are missing.
func authorsExample(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	jobs := experiment.ExampleJobs(s)
	exhibit, runs, err := drawExample(ctx, jobs)
	if errors.Is(err, recordings.ErrUnavailable) {
		return ledger.Exhibit{Claims: each.Of(exampleClaims, func(c ledger.Claim) ledger.Row {
			return c.Because(ledger.StandInData).Skip("the authors' trace and centres are not available")
		})}, err
	}
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveScores(ctx, []experiment.Job{jobs[0].Job})
	if err != nil {
		return ledger.Exhibit{}, err
	}
	exhibit.Claims = judgeExample(runs, passive[0])
	return exhibit, nil
}

func tunedExample(ctx context.Context, s scale.Scale, m AuthorsMap) (ledger.Exhibit, error) {
	protocol := mapOf(experiment.AuthorsSettings(scale.Standard))
	changed := protocol
	changed.Centres, changed.Shape, changed.Ridge = m.Centres, m.Shape, m.Ridge
	job := changed.inFirst([]experiment.Job{experiment.ExampleJobs(s)[0].Job}, protocol)[0]
	exhibit, _, err := drawExample(ctx, []experiment.ExampleJob{{Job: job}, {Job: job, Lag: m.Lag}})
	return exhibit, err
}

// drawExample draws and tabulates each reading, and also returns their forecasts.
func drawExample(ctx context.Context, jobs []experiment.ExampleJob) (ledger.Exhibit, repeats, error) {
	runs, err := experiment.Example.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, nil, err
	}
	test, err := jobs[0].Test.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, nil, err
	}
	f := figure.New(len(jobs), 1)
	f.Title = fmt.Sprintf("The authors' NaKL trace and %d of their centres: forecast after %.0f ms of training",
		jobs[0].Settings.Centres, jobs[0].Train.To)
	f.RowHeight = 2.3
	board := newScoreboard(coincidence, "trained on the current of")
	for i, job := range jobs {
		voltage, err := voltageOf(ctx, runs[i], test)
		if err != nil {
			return ledger.Exhibit{}, nil, err
		}
		when := "the same time"
		if job.Lag > 0 {
			when = ledger.Counted(job.Lag, "sample") + " earlier"
		}
		style := figure.Style{Label: "DDF, trained on the current of " + when, Color: plainStyle.Color}
		overlay(f.Panel(i, 0), test.Start, test.Voltage, voltage, style).Labels(timeLabel, voltageLabel)
		board.add(runs[i:i+1], when)
	}
	return board.under(f), runs, nil
}

// judgeExample takes the forecasts in the order of exampleClaims, and skips a claim that has none.
func judgeExample(runs repeats, passive score.Summary) []ledger.Row {
	return each.Upto(len(exampleClaims), func(i int) ledger.Row {
		if i >= len(runs) {
			return exampleClaims[i].Because(ledger.ReducedScale).Skip("a quick run leaves it out")
		}
		check := ledger.Measured(accuracy.name, accuracy.of(runs[i].Score), ledger.AtLeast(accuracy.least))
		return runs[i:i+1].judge(exampleClaims[i], check.Against(passiveMembrane, accuracy.of(passive)))
	})
}
