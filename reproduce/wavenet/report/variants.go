package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// Variants lists each attempt at the last two rows of Table 5.
func Variants(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{
		"spline", "target", "rows across a jump", "μ",
		"validation 1 − r² (%)", "stepwise test", "oscillatory test",
		"note",
	}}
	best, err := paper.BestVariant(ctx, s)
	if err != nil {
		return table, err
	}
	for _, t := range paper.Variants(s) {
		jumps := "dropped"
		if t.AcrossJumps {
			jumps = "kept"
		}
		settings := []string{string(t.Frame.Spline), cmp.Or(string(t.Target), "raw"), jumps, fmt.Sprint(t.Regulariser)}
		scores, err := variantScores(ctx, s, t)
		if err != nil {
			return table, err
		}
		note := "a departure"
		if t.Regulariser == wavenet.PaperRegulariser {
			note = "a reading of the paper"
		}
		if t == best {
			note += "; validates best, so Figs. 18 and 19 show it"
		}
		table.Add(slices.Concat(settings, scores, []string{note})...)
	}
	return table, nil
}

// variantScores describes how a network fares in validation, and in each test.
func variantScores(ctx context.Context, s scale.Scale, t paper.Training) ([]string, error) {
	mean, err := paper.Validate(ctx, t)
	if err != nil {
		return nil, err
	}
	texts := []string{ledger.Number(mean)}
	if math.IsInf(mean, 1) {
		texts[0] = "diverged"
	}
	for _, input := range paper.Inputs {
		r, err := repeated(ctx, s, paper.PaperTrial(t, input))
		if err != nil {
			return nil, err
		}
		text := outcome(r.authors, 0)
		if lasting, _ := survivors(r.others, 0); len(lasting) > 0 {
			const format = "; %d of %d other seeds last, with %s"
			text += fmt.Sprintf(format, len(lasting), len(r.others), spread(lasting, "%.3g"))
		}
		texts = append(texts, text)
	}
	return texts, nil
}
