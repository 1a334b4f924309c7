package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// Variants lists each candidate for the last two rows of Table 5.
func Variants(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{
		"spline", "target", "rows across a jump", "μ",
		"1 − r² (%), mean in validation", "stepwise test", "oscillatory test",
		"note",
	}}
	best, err := paper.BestVariant(ctx, s)
	if err != nil {
		return table, err
	}
	notes := map[paper.Training]string{paper.ParadigmII(paper.FitzHughRinzel, s): "the settings of Paradigm I's code"}
	notes[best] = "validates best, so Table 5 and Figs. 18 and 19 use it"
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
		table.Add(slices.Concat(settings, scores, []string{notes[t]})...)
	}
	return table, nil
}

// variantsTable is the Make of Variants. The cubic splines do no better, so its brief has the quadratic ones.
func variantsTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := Variants(ctx, s)
	quadratic := table.Where(func(row []string) bool { return row[0] == string(wavenet.Quadratic) })
	withoutSplineAndNote := table.Columns[1 : len(table.Columns)-1]
	return ledger.Exhibit{Table: table, Brief: quadratic.Only(withoutSplineAndNote...)}, err
}

// variantScores describes how a network fares in validation, and in each test at the authors' seeds.
func variantScores(ctx context.Context, s scale.Scale, t paper.Training) ([]string, error) {
	validation, err := paper.Validate(ctx, t, s)
	if err != nil {
		return nil, err
	}
	texts := []string{ledger.Number(validation.Mean())}
	if diverged := validation.Diverged(); diverged > 0 {
		texts[0] = fmt.Sprintf("%d of %d runs diverged", diverged, len(validation))
	}
	for _, input := range paper.Inputs {
		scores, err := paper.Trials.One(ctx, paper.PaperTrial(t, input))
		if err != nil {
			return nil, err
		}
		texts = append(texts, outcome(scores, 0))
	}
	return texts, nil
}
