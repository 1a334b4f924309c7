package report

import (
	"context"
	"fmt"
	"slices"

	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// FreshStimuli scores neurofit's default fit of the NaKL neuron under random
// Lorenz stimuli. The paper makes no claim about it.
func FreshStimuli(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	exhibit, err := freshTable(ctx, s)
	return exhibit.Table, err
}

// freshTable has a row for each stimulus, and in brief one for each kind of stimulus.
func freshTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table := ledger.Table{Columns: []string{
		"amplitude (µA/cm² per unit)", "speed (per ms)",
		"RMSE (mV)", "r", "true spikes", "forecast spikes", "Γ at ±2 ms", "Γ at ±4 ms",
	}}
	jobs := experiment.FreshJobs(s)
	forecasts, err := experiment.Simulated.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	kinds := make([]repeats, 2)
	for i, f := range forecasts {
		kinds[i%2] = append(kinds[i%2], f) // Every second job has another amplitude and speed.
		lorenz := jobs[i].Train.Lorenz
		stimulus := []string{fmt.Sprintf("%.1f", lorenz.Amplitude), fmt.Sprintf("%.3f", lorenz.Speed)}
		scores := []string{
			fmt.Sprintf("%.1f", f.Score.RMSE),
			fmt.Sprintf("%.2f", f.Score.Correlation),
			fmt.Sprint(f.Score.TrueSpikes),
			fmt.Sprint(f.Score.ForecastSpikes),
			fmt.Sprintf("%.2f", f.Score.Coincidence2),
			fmt.Sprintf("%.2f", f.Score.Coincidence4),
		}
		if f.Diverged {
			scores = slices.Repeat([]string{"diverged"}, len(scores))
		}
		table.Add(slices.Concat(stimulus, scores)...)
	}
	board := tabulate("amplitude and speed", []string{"the authors'", "others"}, kinds)
	return ledger.Exhibit{Table: table, Brief: board.brief}, nil
}
