// Package report turns the experiments on Burghi et al. (2025) into figures,
// tables and claims.
package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// Fit is a fit with the outcomes of its free runs, by test segment.
type Fit struct {
	paper.Fit
	Free []paper.Outcome
}

// Results holds a study's data and fits.
type Results struct {
	Study paper.Study
	Test  paper.Segment // The one that the figures draw.
	Fits  []Fit
	paper.Yardsticks
}

// Load reads the stored results of a study, and computes any that are missing.
func Load(ctx context.Context, study paper.Study) (Results, error) {
	return load(ctx, study, study.Jobs())
}

// LoadFigure is Load for those fits alone that one of Figs 2 to 6 draws.
func LoadFigure(ctx context.Context, study paper.Study, number int) (Results, error) {
	variants, known := map[int][]paper.Variant{
		2: sweep(rmm.TeacherForcing), 3: sweep(rmm.MultipleShooting), 4: sweep(rmm.GeneralisedForcing), 5: papers[:], 6: {paper.WithPrior()},
	}[number]
	if !known {
		return Results{}, fmt.Errorf("no fits belong to Fig. %d; choose 2 to 6", number)
	}
	return load(ctx, study, slices.DeleteFunc(study.Jobs(), func(j paper.Job) bool { return !slices.Contains(variants, j.Variant) }))
}

func load(ctx context.Context, study paper.Study, jobs []paper.Job) (r Results, err error) {
	r.Study = study
	fits, err := paper.FitsOf(ctx, jobs)
	if err != nil {
		return r, err
	}
	if r.Fits, err = Test(ctx, fits); err != nil {
		return r, err
	}
	if r.Test, err = study.FirstSegment(ctx); err != nil {
		return r, err
	}
	r.Yardsticks, err = study.Yardsticks(ctx)
	return r, err
}

// Test runs each fit freely over the test segments.
func Test(ctx context.Context, fits []paper.Fit) ([]Fit, error) {
	free, err := paper.Observe(ctx, each.Of(fits, func(f paper.Fit) paper.Job { return f.Job }), 0)
	if err != nil {
		return nil, err
	}
	return each.Upto(len(fits), func(k int) Fit { return Fit{fits[k], free[k]} }), nil
}

// Of returns the fits of some variants, one per seed.
func (r Results) Of(variants ...paper.Variant) []Fit {
	return slices.DeleteFunc(slices.Clone(r.Fits), func(f Fit) bool { return !slices.Contains(variants, f.Job.Variant) })
}

// Typical returns the repeat of a variant that validated neither best nor worst. Figures show it.
func (r Results) Typical(v paper.Variant) Fit {
	fits := r.Of(v)
	return fits[each.Middle(fits, func(f Fit) float64 { return f.Validation })]
}

// Best returns the fit that validated best. The test segments have no say.
func (r Results) Best(variants ...paper.Variant) Fit {
	return slices.MaxFunc(r.Of(variants...), func(a, b Fit) int { return cmp.Compare(a.Validation, b.Validation) })
}

// sweep lists the paper's variants of a training method, without the prior.
func sweep(training rmm.Training) []paper.Variant {
	return slices.DeleteFunc(paper.Variants(), func(v paper.Variant) bool { return v.Training != training || v.Prior || v.Refined() })
}

// table returns a value of each repeat of a variant, on each segment.
func (r Results) table(v paper.Variant, value func(Fit) []float64) interval.Table {
	return each.Of(r.Of(v), value)
}

func (r Results) byRepeat(v paper.Variant, value func(Fit) float64) []float64 {
	return each.Of(r.Of(v), value)
}

func tabulate(outcomes [][]paper.Outcome, value func(paper.Outcome) float64) interval.Table {
	return each.Of(outcomes, func(row []paper.Outcome) []float64 { return each.Of(row, value) })
}

// free returns a measure of a variant's free runs over the test segments.
func (r Results) free(v paper.Variant, value func(paper.Outcome) float64) interval.Table {
	return r.table(v, func(f Fit) []float64 { return each.Of(f.Free, value) })
}

// tested returns the test scores of the chosen snapshots, averaged over some variants.
func (r Results) tested(variants ...paper.Variant) interval.Table {
	return interval.Average(each.Of(variants, func(v paper.Variant) interval.Table { return r.free(v, score) })...)
}

// validated returns the mean validation scores of the snapshots between two
// shares of the epochs, averaged over some variants.
func (r Results) validated(from, to float64, variants ...paper.Variant) interval.Table {
	var tables []interval.Table
	for _, v := range variants {
		for k, epoch := range r.epochs(v) {
			if share := float64(epoch) / float64(r.Of(v)[0].Job.Epochs); (from <= share && share <= to) || (k == 0 && share > to) {
				tables = append(tables, r.table(v, func(f Fit) []float64 { return f.point(k).Scores }))
			}
		}
	}
	return interval.Average(tables...)
}

// epochs returns those at which a variant's snapshots were scored.
func (r Results) epochs(v paper.Variant) []int {
	longest := slices.MaxFunc(r.Of(v), func(a, b Fit) int { return len(a.Curve) - len(b.Curve) })
	return each.Of(longest.Curve, func(p paper.Point) int { return p.Epoch })
}

// point returns the kth scored snapshot. After a fit has broken down, it scores 0.
func (f Fit) point(k int) paper.Point {
	if k < len(f.Curve) {
		return f.Curve[k]
	}
	last := f.Curve[len(f.Curve)-1]
	return paper.Point{Loss: last.Loss, Scores: make([]float64, len(last.Scores))}
}

func score(o paper.Outcome) float64       { return o.Score }
func correlation(o paper.Outcome) float64 { return o.Correlation }
func mean(values []float64) float64       { return stat.Mean(values, nil) }

// origin labels a figure with its data.
func (r Results) origin() string {
	if r.Study.Source.Simulated() {
		return "simulated circuit"
	}
	return "your recording"
}

// title also says how far the training was reduced.
func (r Results) title(name string, training rmm.Training) string {
	size := sweep(training)[0].Size(r.Study.Scale)
	title := fmt.Sprintf("%s: %s, %d seed(s)", name, r.origin(), r.Study.Repeats())
	if size.Thinning > 1 {
		title += fmt.Sprintf(", 1/%d of the samples per epoch", size.Thinning)
	}
	return title
}

func describe(v paper.Variant) string {
	switch {
	case v.Untrained:
		return "untrained"
	case v.Refined() && v.Prior:
		return "refined TF, prior"
	case v.Refined():
		return "refined " + strings.ToUpper(string(v.Training))
	case v.Prior:
		return "TF with the prior"
	case v.Training == rmm.MultipleShooting:
		return fmt.Sprintf("MS, s = %d", v.Shot)
	case v.Training == rmm.GeneralisedForcing:
		return fmt.Sprintf("GTF, γ = %g", v.Gain)
	case v.Ordered:
		return fmt.Sprintf("TF, K = %d, in order", v.Batches)
	}
	return fmt.Sprintf("TF, K = %d, shuffled", v.Batches)
}

// Scores has a row per variant, with means over the seeds and the segments.
func (r Results) Scores() ledger.Table {
	t := ledger.Table{Columns: []string{"training", "best epoch", "validation", "test", "its standard error", "lowest test", "highest test", "synaptic r", "fits with warnings"}}
	for _, v := range paper.Variants() {
		tests := r.tested(v)
		warned := each.Where(r.Of(v), func(f Fit) bool { return len(f.Warnings) > 0 })
		t.Add(describe(v), ledger.Number(num.Median(r.byRepeat(v, func(f Fit) float64 { return float64(f.BestEpoch) }))),
			two(mean(r.byRepeat(v, func(f Fit) float64 { return f.Validation }))), two(tests.Mean().Value), standardError(tests),
			two(slices.Min(tests.ByRepeat())), two(slices.Max(tests.ByRepeat())), r.ifKnown(r.free(v, correlation).Mean().Value), strconv.Itoa(len(warned)))
	}
	t.Add("chance ("+r.origin()+")", "", "", two(r.Chance), "", "", "", "", "")
	if r.Study.Source.Simulated() {
		t.Add(fmt.Sprintf("the true circuit, %g nA off", paper.SmallError), "", "", two(r.NearlyTrue), "", "", "", two(r.NearlyTrueCorrelation), "")
	}
	return t
}

func standardError(t interval.Table) string {
	if math.IsNaN(t.StandardError()) {
		return ""
	}
	return fmt.Sprintf("%.3f", t.StandardError())
}

func two(x float64) string { return strconv.FormatFloat(x, 'f', 2, 64) }

// ifKnown formats a measure that needs the true synaptic currents.
func (r Results) ifKnown(x float64) string {
	if !r.Study.Source.Simulated() {
		return ""
	}
	return two(x)
}
