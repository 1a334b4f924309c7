package report

import (
	"context"

	"neurofit/internal/num"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// currentNames are those of the training currents that forecastStimuli tries.
var currentNames = []string{"the usual", "a twentieth as strong", "thirty times as fast"}

// Stimuli reports what a poorly chosen training current does, and judges the claim about it.
func Stimuli(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return withClaims(ctx, s, stimuliTable, stimuliClaims)
}

func stimuliTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := forecastStimuli(ctx, s)
	return tabulate("training current", currentNames, results).under(nil), err
}

func stimuliClaims(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	results, err := forecastStimuli(ctx, s)
	if err != nil {
		return nil, err
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return nil, err
	}
	return judgeStimuli(results, good), nil
}

func forecastStimuli(ctx context.Context, s scale.Scale) ([]repeats, error) {
	weak := experiment.WeakJobs(s)
	usual := experiment.GridJobs(s)[:len(weak)]
	return forecast(ctx, usual, weak, experiment.FastJobs(s))
}

var stimulusClaim = claim("stimulus", "App. C",
	"The training current must cover the voltage range, at frequencies that the membrane passes.",
	"argued, not shown").As(ledger.Suggestion).Because(ledger.UnprintedSetting)

// judgeStimuli takes the results in the order of currentNames, and the scores of a good map.
func judgeStimuli(results []repeats, good []score.Summary) []ledger.Row {
	usual, weak, fast := results[0].scores(coincidence), results[1], results[2]
	goodCoincidence := num.Median(each.Of(good, coincidence.of))
	lost := func(kind string, spoilt repeats) ledger.Check {
		losses := interval.Differences(usual, spoilt.scores(coincidence))
		name := "spike coincidence lost to a " + kind + " current"
		return medianCheck(name, losses, differenceRange, ledger.AtLeast(0.1)).
			Against(allStates+", on the usual current", num.Median(usual)-goodCoincidence)
	}
	return []ledger.Row{stimulusClaim.Judge(lost("weak", weak), lost("fast", fast))}
}
