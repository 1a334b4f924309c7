package report

import (
	"context"

	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// The names of the controls.
const (
	passiveMembrane = "a passive membrane"
	backwards       = "the forecast played backwards"
	allStates       = "the map of all states"
)

// controls are a passive membrane's scores in each repeat.
type controls []experiment.PassiveScores

func passiveControls(ctx context.Context, s scale.Scale) (controls, error) {
	return experiment.Passive.Results(ctx, s)
}

// passiveScores returns a passive membrane's score on the data of each job.
func passiveScores(ctx context.Context, jobs []experiment.Job) ([]score.Summary, error) {
	data := each.Of(jobs, func(j experiment.Job) experiment.Job { return experiment.Job{Train: j.Train, Test: j.Test} })
	results, err := experiment.Membranes.Each(ctx, data)
	return each.Of(results, func(f experiment.Forecast) score.Summary { return f.Score }), err
}

// brief returns the scores after 125 ms of training.
func (c controls) brief() []score.Summary {
	return each.Of(c, func(p experiment.PassiveScores) score.Summary { return p.Brief })
}

// usual returns those after 500 ms.
func (c controls) usual() []score.Summary {
	return each.Of(c, func(p experiment.PassiveScores) score.Summary { return p.Usual })
}

// state returns the mean size of the correlation with the k-th of stateNames.
func (c controls) state(k int) float64 {
	return mean(each.Of(c, func(p experiment.PassiveScores) float64 { return p.States[k] }))
}

// calcium returns the mean correlation with the calcium level.
func (c controls) calcium() float64 {
	return mean(each.Of(c, func(p experiment.PassiveScores) float64 { return p.Calcium }))
}

// circuitScores holds, for each repeat, the scores of each cell.
type circuitScores [][]score.Summary

func (c controls) gapJunction() circuitScores {
	return each.Of(c, func(p experiment.PassiveScores) []score.Summary { return p.GapJunction })
}

func (c controls) synapse() circuitScores {
	return each.Of(c, func(p experiment.PassiveScores) []score.Summary { return p.Synapse })
}

func (c circuitScores) cell(k int) []score.Summary {
	return each.Of(c, func(cells []score.Summary) score.Summary { return cells[k] })
}

// asForecasts lets scores stand in a table beside those of maps.
func asForecasts(scores []score.Summary) repeats {
	return each.Of(scores, func(s score.Summary) experiment.Forecast { return experiment.Forecast{Score: s} })
}
