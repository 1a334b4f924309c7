package report

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/ddf"
	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Search compares the grid search with differential evolution.
func Search(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := forecast(ctx, experiment.GridJobs(s), experiment.EvolutionJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	grid, evolved := results[0], results[1]
	paired := grid[:len(evolved)]
	table, f := repeatTable("search"), figure.New(1, 2)
	f.Title = fmt.Sprintf("Choosing D, τ, R and β on held-out parts of the simulated NaKL training data: the first stimulus (A), and %d (B)", len(evolved))
	f.RowHeight = 2.9
	byDelay := f.Panel(0, 0).Labels("delay τ (samples)", "held-out RMSE (mV)").LogX().LogY()
	inTime := f.Panel(0, 1).Labels("settings tried", "lowest held-out RMSE (mV)").LogY()
	for i, name := range []string{"grid search", "differential evolution"} {
		results[i].addTo(&table, name)
		style := figure.Style{Label: name, Color: []color.Color{figure.Blue, figure.Vermilion}[i], Dashed: i == 1}
		for _, r := range results[i][:len(evolved)] {
			inTime.Trace(1, 1, leading(r.Report.Trials), style)
		}
		style.Marker, style.Size = []figure.Marker{figure.Ring, figure.Cross}[i], 1.8
		trials := results[i][0].Report.Trials
		byDelay.Points(each.Of(trials, func(t ddf.Trial) float64 { return float64(t.Embedding.Delays[0]) }), each.Of(trials, heldOutError), style)
	}
	lowest := func(f experiment.Forecast) float64 {
		return slices.Min(append(each.Of(f.Report.Trials, heldOutError), math.Inf(1)))
	}
	middling := func(f experiment.Forecast) float64 {
		return num.Median(append(each.Of(f.Report.Trials, heldOutError), math.Inf(1)))
	}
	overGrid := func(value func(experiment.Forecast) float64) []float64 {
		return interval.Ratios(each.Of(evolved, value), each.Of(paired, lowest))
	}
	return ledger.Exhibit{Figure: f, Table: table, Claims: []ledger.Row{
		claim("grid-search", "App. A.5", "A coarse grid, then a finer one, finds settings that forecast accurately.", "used for all its results").
			Because(ledger.UnprintedSetting).Judge(grid.accurate()...),
		claim("evolution", "App. A.5.1", "In as many trials, differential evolution reaches a lower cost than the grid.", "suggested, not tried").
			As(ledger.Suggestion).Because(ledger.UnprintedSetting).
			Judge(ledger.Estimated("held-out RMSE over the grid's", interval.Median(overGrid(lowest)), ledger.Below(1)).
				Against("its median trial", num.Median(overGrid(middling)))),
	}}, nil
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
