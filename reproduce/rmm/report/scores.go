package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// Scores has a row per variant, with means over the seeds and the segments, and then the yardsticks.
func (r Results) Scores() ledger.Table {
	reported := "test"
	if r.Study.Source.Authors { // It is the validation score again.
		reported = "score"
	}
	t := ledger.Table{Columns: []string{
		"training", "best epoch", "validation",
		reported, "its standard error", "lowest " + reported, "highest " + reported,
		"synaptic r", "fits with warnings",
	}}
	for _, v := range paper.Variants() {
		t.Add(r.scoreRow(v)...)
	}
	addYardstick := func(name string, test float64, synaptic string) {
		t.Add(name, "", "", twoDecimals(test), "", "", "", synaptic, "")
	}
	addYardstick("chance ("+dataLabel(r.Study.Source)+")", r.Chance, "")
	if r.Study.Source.Simulated() {
		name := fmt.Sprintf("the true circuit, %g nA off", paper.SmallError)
		addYardstick(name, r.NearlyTrue, twoDecimals(r.NearlyTrueCorrelation))
	}
	return t
}

func (r Results) scoreRow(v paper.Variant) []string {
	bestEpochs := r.byRepeat(v, func(f Fit) float64 { return float64(f.BestEpoch) })
	validations := r.byRepeat(v, func(f Fit) float64 { return f.Validation })
	tests := r.tested(v)
	warned := each.Where(r.of(v), func(f Fit) bool { return len(f.Warnings) > 0 })
	synaptic := ""
	if r.Study.Source.KnowsSynapses() {
		synaptic = twoDecimals(r.free(v, correlation).Mean().Value)
	}
	return []string{
		describe(v),
		ledger.Number(num.Median(bestEpochs)),
		twoDecimals(mean(validations)),
		twoDecimals(tests.Mean().Value),
		standardError(tests),
		twoDecimals(slices.Min(tests.ByRepeat())),
		twoDecimals(slices.Max(tests.ByRepeat())),
		synaptic,
		strconv.Itoa(len(warned)),
	}
}

func standardError(t interval.Table) string {
	if math.IsNaN(t.StandardError()) {
		return ""
	}
	return fmt.Sprintf("%.3f", t.StandardError())
}
