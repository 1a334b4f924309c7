package report

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/ddf"
	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// searchNames are those of the two ways to choose the settings.
var searchNames = []string{"grid search", "differential evolution"}

// Search compares the grid search with differential evolution.
func Search(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := forecast(ctx, experiment.GridJobs(s), experiment.EvolutionJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	grid, evolved := results[0], results[1]
	f := drawSearches(grid[:len(evolved)], evolved)
	return tabulate("search", searchNames, results).under(f, judgeSearches(grid, evolved, passive)...), nil
}

func tunedSearch(ctx context.Context, s scale.Scale, t Training) (ledger.Exhibit, error) {
	first := func(jobs []experiment.Job) []experiment.Job {
		job := jobs[0].SplitAt(t.Duration)
		job.Train.Noise = t.Noise
		job.Settings.Centres = scaledCentres(t.Centres, searchProtocol.Centres, job.Settings.Centres)
		return []experiment.Job{job}
	}
	results, err := forecast(ctx, first(experiment.GridJobs(s)), first(experiment.EvolutionJobs(s)))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	if results[0][0].Model == nil && results[1][0].Model == nil {
		return ledger.Exhibit{}, errors.New("every map of both searches diverged; try more centres or more data")
	}
	return tabulate("search", searchNames, results).under(drawSearches(results[0], results[1])), nil
}

// drawSearches takes both searches under the same stimuli.
func drawSearches(grid, evolved repeats) *figure.Figure {
	f := figure.New(1, 2)
	f.Title = fmt.Sprintf("Searching for D, τ, R and β on simulated NaKL data: the first repeat (A), and %s (B)",
		ledger.Counted(len(evolved), "repeat"))
	f.RowHeight = 2.9
	byDelay := f.Panel(0, 0).Labels("delay τ (samples)", "held-out RMSE (mV)").LogX().LogY()
	byTrial := f.Panel(0, 1).Labels("settings tried", "lowest held-out RMSE (mV)").LogY()
	draw := func(runs repeats, style figure.Style, marker figure.Marker) {
		for _, r := range runs {
			byTrial.Trace(1, 1, leading(r.Report.Trials), style)
		}
		style.Marker, style.Size = marker, 1.8
		trials := runs[0].Report.Trials
		delays := each.Of(trials, func(t ddf.Trial) float64 { return float64(t.Embedding.Delays[0]) })
		byDelay.Points(delays, each.Of(trials, heldOutError), style)
	}
	draw(grid, figure.Style{Label: searchNames[0], Color: figure.Blue}, figure.Ring)
	draw(evolved, figure.Style{Label: searchNames[1], Color: figure.Vermilion, Dashed: true}, figure.Cross)
	return f
}

var (
	gridClaim = claim("grid-search", "App. A.5",
		"A coarse grid, then a finer one, finds settings that forecast accurately.",
		"its practice, unscored").Because(ledger.UnprintedSetting)
	evolutionClaim = claim("evolution", "App. A.5.1",
		"In as many trials, differential evolution reaches a lower cost than the grid.",
		"suggested, not tried").As(ledger.Suggestion).Because(ledger.UnprintedSetting)
)

// judgeSearches pairs each evolved search with the grid search of the same place.
func judgeSearches(grid, evolved repeats, passive controls) []ledger.Row {
	var lowest, middling []float64 // Of evolution's errors, over the grid's lowest.
	for i, run := range evolved {
		gridLowest := slices.Min(trialErrors(grid[i]))
		own := trialErrors(run)
		lowest = append(lowest, slices.Min(own)/gridLowest)
		middling = append(middling, num.Median(own)/gridLowest)
	}
	lower := medianCheck("its lowest error, as a multiple of the grid's", lowest, positive, ledger.Below(1)).
		Against("its median trial", num.Median(middling))
	return []ledger.Row{grid.judge(gridClaim, grid.reaches(accuracy, passive.usual())), evolutionClaim.Judge(lower)}
}

// trialErrors returns the held-out error of each trial of a search. A search that found
// no model reports no trials, so an infinite error is added to keep the list from being empty.
func trialErrors(f experiment.Forecast) []float64 {
	return append(each.Of(f.Report.Trials, heldOutError), math.Inf(1))
}

// heldOutError is infinite for a trial that failed.
func heldOutError(t ddf.Trial) float64 {
	if t.HeldOut == nil {
		return math.Inf(1)
	}
	return t.HeldOut.RMSE
}

// leading returns the lowest error after each trial.
func leading(trials []ddf.Trial) []float64 {
	lowest := math.Inf(1)
	return each.Of(trials, func(t ddf.Trial) float64 {
		lowest = min(lowest, heldOutError(t))
		return lowest
	})
}
