package report

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// Variants lists each attempt at the last two rows of Table 5.
func Variants(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{"spline", "target", "rows across a jump", "μ", "validation 1 − r² (%)", "stepwise test", "oscillatory test", "note"}}
	best, err := paper.BestVariant(ctx, s)
	if err != nil {
		return table, err
	}
	for _, t := range paper.Variants(s) {
		mean, err := paper.Validate(ctx, t)
		if err != nil {
			return table, err
		}
		row := []string{string(t.Frame.Spline), cmp.Or(string(t.Target), "raw"), map[bool]string{true: "kept", false: "dropped"}[t.AcrossJumps],
			fmt.Sprint(t.Regulariser), ledger.Number(mean)}
		if math.IsInf(mean, 1) {
			row[4] = "diverged"
		}
		for _, input := range paper.Inputs {
			authors, others, err := repeated(ctx, s, paper.PaperTrial(t, input))
			if err != nil {
				return table, err
			}
			text := outcome(authors, 0)
			if lasting, _ := survivors(others, 0); len(lasting) > 0 {
				text += fmt.Sprintf("; %d of %d other seeds last, with %s", len(lasting), len(others), spread(lasting, "%.3g"))
			}
			row = append(row, text)
		}
		note := "a departure"
		if t.Regulariser == wavenet.PaperRegulariser {
			note = "a reading of the paper"
		}
		if t == best {
			note += "; validates best, so Figs. 18 and 19 show it"
		}
		table.Add(append(row, note)...)
	}
	return table, nil
}
