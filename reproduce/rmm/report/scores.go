package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"neurofit/internal/num"
	"neurofit/lib/rmm"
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
		"training", "seeds", "best epoch", "validation",
		reported, "its standard error", "lowest " + reported, "highest " + reported,
		"fits with warnings",
	}}
	for _, v := range r.Study.Variants() {
		t.Add(r.scoreRow(v)...)
	}
	addYardstick := func(name string, test float64) { t.Add(name, "", "", "", twoDecimals(test), "", "", "", "") }
	addYardstick("chance ("+dataLabel(r.Study.Source)+")", r.chance())
	if r.Study.Source.Simulated() {
		addYardstick("the ceiling: the true circuit, without the unmeasured current", mean(r.ceilings()))
		addYardstick("TF by the paper's procedure: its best snapshot on each segment", r.bestOnEachSegment())
	}
	return t
}

// briefScores keeps the paper's best settings, their refined forms and the yardsticks.
func briefScores(all ledger.Table) ledger.Table {
	ours := []paper.Variant{paper.Penalised(), paper.RefinedForcing(false), paper.RefinedForcing(true)}
	names := each.Of(slices.Concat(drawnCurrents, ours), describe)
	isYardstick := func(row []string) bool { return row[1] == "" }
	brief := all.Where(func(row []string) bool { return slices.Contains(names, row[0]) || isYardstick(row) })
	return brief.Only("training", "seeds", all.Columns[4], "its standard error")
}

// bestOnEachSegment is the score of teacher forcing if one validation segment both chooses and scores
// a snapshot from one seed's whole sweep. It is a mean over the segments, and over the seeds that have every setting.
func (r Results) bestOnEachSegment() float64 {
	sweep := paper.Sweep(rmm.TeacherForcing)
	bests := make(interval.Table, slices.Min(each.Of(sweep, r.Study.Repeats)))
	for repeat := range bests {
		bests[repeat] = make([]float64, r.Study.Segments())
		for _, v := range sweep {
			for _, point := range r.of(v)[repeat].Curve {
				for segment, score := range point.Scores {
					bests[repeat][segment] = max(bests[repeat][segment], score)
				}
			}
		}
	}
	return mean(bests.ByRepeat())
}

func (r Results) scoreRow(v paper.Variant) []string {
	bestEpochs := r.byRepeat(v, func(f Fit) float64 { return float64(f.BestEpoch) })
	validations := r.byRepeat(v, func(f Fit) float64 { return f.Validation })
	tests := r.tested(v)
	warned := each.Where(r.of(v), func(f Fit) bool { return len(f.Warnings) > 0 })
	return []string{
		describe(v),
		strconv.Itoa(len(tests)),
		ledger.Number(num.Median(bestEpochs)),
		twoDecimals(mean(validations)),
		twoDecimals(tests.Mean().Value),
		standardError(tests),
		twoDecimals(slices.Min(tests.ByRepeat())),
		twoDecimals(slices.Max(tests.ByRepeat())),
		strconv.Itoa(len(warned)),
	}
}

func standardError(t interval.Table) string {
	if math.IsNaN(t.StandardError()) {
		return ""
	}
	return fmt.Sprintf("%.3f", t.StandardError())
}
