package report

import (
	"context"
	"slices"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Twins tabulates default fits to cells whose parameters differ from Table I.
func Twins(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	results, err := rpda.Twins.Results(ctx, s)
	if err != nil {
		return ledger.Table{}, err
	}
	var kinds []string
	byKind := map[string][]rpda.TwinResult{"all": results}
	for _, twin := range results {
		if byKind[twin.Stimulus] == nil {
			kinds = append(kinds, twin.Stimulus)
		}
		byKind[twin.Stimulus] = append(byKind[twin.Stimulus], twin)
	}
	worst := func(twin rpda.TwinResult) (percent float64) {
		for k, value := range twin.Fit.Values() {
			percent = max(percent, percentOff(value, twin.Truth[k]))
		}
		return percent
	}
	attempts := func(twin rpda.TwinResult) float64 { return float64(twin.Fit.Report.Attempts) }
	table := ledger.Table{Columns: []string{
		"stimulus", "all 40 within 1%", "needed no restart", "worst parameter (% off): median", "largest",
	}}
	for _, kind := range append(kinds, "all") {
		errors := each.Of(byKind[kind], worst)
		atOnce := countAtMost(each.Of(byKind[kind], attempts), 1)
		table.Add(
			kind,
			outOf(countAtMost(errors, 1), len(errors)),
			outOf(atOnce, len(errors)),
			short(num.Median(errors)),
			short(slices.Max(errors)),
		)
	}
	return table, nil
}
