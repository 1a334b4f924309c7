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
	table := ledger.Table{Columns: []string{
		"amplitude (µA/cm² per unit)", "speed (per ms)",
		"RMSE (mV)", "r", "true spikes", "forecast spikes", "Γ at ±2 ms", "Γ at ±4 ms",
	}}
	jobs := experiment.FreshJobs(s)
	forecasts, err := experiment.Simulated.Each(ctx, jobs)
	for i, f := range forecasts {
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
	return table, err
}
