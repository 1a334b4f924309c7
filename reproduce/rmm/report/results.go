package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/device"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	paper "neurofit/reproduce/rmm"
)

// Fit is a fit with the outcomes of its free runs, by test segment.
type Fit struct {
	paper.Fit
	Free []paper.Outcome
}

// Results holds a study's data and fits.
type Results struct {
	Study      paper.Study
	Test       paper.Segment // The one that the figures draw.
	Fits       []Fit
	Yardsticks []paper.Yardsticks // By test segment.

	tuned bool // The fits follow a reader's settings, and have one seed.
}

// Load reads the stored results of a study, and computes any that are missing.
func Load(ctx context.Context, study paper.Study) (Results, error) {
	return load(ctx, study, study.Variants())
}

// LoadFigure is Load for those fits alone that one of Figs 2 to 6 draws.
func LoadFigure(ctx context.Context, study paper.Study, number int) (Results, error) {
	variants, known := map[int][]paper.Variant{
		2: forcingProtocol.variants(),
		3: shootingProtocol.variants(),
		4: gainProtocol.variants(),
		5: currentProtocol.variants(),
		6: conductanceProtocol.variants(),
	}[number]
	if !known {
		return Results{}, fmt.Errorf("no fits belong to Fig. %d; choose 2 to 6", number)
	}
	return load(ctx, study, variants)
}

func load(ctx context.Context, study paper.Study, variants []paper.Variant) (Results, error) {
	jobs := each.Where(study.Jobs(), func(j paper.Job) bool { return slices.Contains(variants, j.Variant) })
	return loadJobs(ctx, study, jobs)
}

// loadTuned fits the first seed of any variants.
func loadTuned(ctx context.Context, study paper.Study, variants []paper.Variant) (Results, error) {
	var jobs []paper.Job
	for k, v := range variants {
		if v.Noise > 0 && !study.Source.Simulated() {
			return Results{}, errors.New("only the simulated circuit's noise can be changed")
		}
		if !slices.Contains(variants[:k], v) {
			jobs = append(jobs, study.JobsOf(v)[0])
		}
	}
	r, err := loadJobs(ctx, study, jobs)
	r.tuned = true
	return r, err
}

func loadJobs(ctx context.Context, study paper.Study, jobs []paper.Job) (r Results, err error) {
	r.Study = study
	fits, err := paper.FitsOf(ctx, jobs)
	if err != nil {
		return r, err
	}
	r.Fits, err = Test(ctx, fits)
	if err != nil {
		return r, err
	}
	r.Test, err = study.FirstSegment(ctx)
	if err != nil {
		return r, err
	}
	r.Yardsticks, err = study.Yardsticks(ctx)
	return r, err
}

// Test runs each fit freely over the test segments.
func Test(ctx context.Context, fits []paper.Fit) ([]Fit, error) {
	jobs := each.Of(fits, func(f paper.Fit) paper.Job { return f.Job })
	free, err := paper.Observe(ctx, jobs, 0)
	if err != nil {
		return nil, err
	}
	return each.Upto(len(fits), func(k int) Fit { return Fit{Fit: fits[k], Free: free[k]} }), nil
}

// Devices names those on which some fits were trained.
func Devices(fits []Fit) string {
	names := each.Of(fits, func(f Fit) string { return cmp.Or(f.Device, string(device.CPU)) })
	slices.Sort(names)
	return strings.Join(slices.Compact(names), " and ")
}

// label says in a title what the data are, and where the fits were trained unless that is the CPU.
func (r Results) label() string {
	if devices := Devices(r.Fits); len(r.Fits) > 0 && devices != string(device.CPU) {
		return dataLabel(r.Study.Source) + ", trained on " + devices
	}
	return dataLabel(r.Study.Source)
}

// chance is the mean score of the right rhythm at the wrong times.
func (r Results) chance() float64 {
	return mean(each.Of(r.Yardsticks, func(y paper.Yardsticks) float64 { return y.Chance }))
}

// ceilings returns the score of the true circuit on each test segment.
func (r Results) ceilings() []float64 {
	return each.Of(r.Yardsticks, func(y paper.Yardsticks) float64 { return y.Ceiling })
}

// of returns the fits of some variants, one per seed.
func (r Results) of(variants ...paper.Variant) []Fit {
	return each.Where(r.Fits, func(f Fit) bool { return slices.Contains(variants, f.Job.Variant) })
}

// typical returns the repeat of a variant that validated neither best nor worst. Figures show it.
func (r Results) typical(v paper.Variant) Fit {
	fits := r.of(v)
	return fits[each.Middle(fits, func(f Fit) float64 { return f.Validation })]
}

// shown returns the typical fit of the paper's choice from a sweep or, if the sweep lacks it, the best fit.
func (r Results) shown(choice paper.Variant, sweep []paper.Variant) Fit {
	if slices.Contains(sweep, choice) {
		return r.typical(choice)
	}
	return r.Best(sweep...)
}

// Best returns the fit that validated best. The test segments have no say.
func (r Results) Best(variants ...paper.Variant) Fit {
	return slices.MaxFunc(r.of(variants...), byValidation)
}

// table returns a value of each repeat of a variant, on each segment.
func (r Results) table(v paper.Variant, value func(Fit) []float64) interval.Table {
	return each.Of(r.of(v), value)
}

func (r Results) byRepeat(v paper.Variant, value func(Fit) float64) []float64 {
	return each.Of(r.of(v), value)
}

// A reading takes one number from the outcome of a run.
type reading = func(paper.Outcome) float64

func tabulate(outcomes [][]paper.Outcome, value reading) interval.Table {
	return each.Of(outcomes, func(row []paper.Outcome) []float64 { return each.Of(row, value) })
}

// free returns a measure of a variant's free runs over the test segments.
func (r Results) free(v paper.Variant, value reading) interval.Table {
	return r.table(v, func(f Fit) []float64 { return each.Of(f.Free, value) })
}

// tested returns the test scores of the chosen snapshots, averaged over some variants.
func (r Results) tested(variants ...paper.Variant) interval.Table {
	tables := each.Of(variants, func(v paper.Variant) interval.Table { return r.free(v, score) })
	return interval.Average(tables...)
}

// testedBest returns, for each seed, the test scores of that one of some variants which validated best.
func (r Results) testedBest(variants ...paper.Variant) interval.Table {
	return r.table(variants[0], func(f Fit) []float64 {
		sameSeed := each.Where(r.of(variants...), func(other Fit) bool { return other.Job.Repeat == f.Job.Repeat })
		return each.Of(slices.MaxFunc(sameSeed, byValidation).Free, score)
	})
}

func byValidation(a, b Fit) int { return cmp.Compare(a.Validation, b.Validation) }

// validated returns the mean validation scores of the snapshots between two
// shares of the epochs, averaged over some variants. If even a variant's first
// snapshot comes too late, that one stands in.
func (r Results) validated(from, to float64, variants ...paper.Variant) interval.Table {
	var tables []interval.Table
	for _, v := range variants {
		total := float64(r.of(v)[0].Job.Epochs)
		for k, epoch := range r.epochs(v) {
			share := float64(epoch) / total
			between := from <= share && share <= to
			if between || (k == 0 && share > to) {
				tables = append(tables, r.table(v, func(f Fit) []float64 { return f.point(k).Scores }))
			}
		}
	}
	return interval.Average(tables...)
}

// epochs returns those at which a variant's snapshots were scored.
func (r Results) epochs(v paper.Variant) []int {
	longest := slices.MaxFunc(r.of(v), func(a, b Fit) int { return len(a.Curve) - len(b.Curve) })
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

// testScore is the mean score of the fit's free runs.
func (f Fit) testScore() float64 { return mean(each.Of(f.Free, score)) }

func score(o paper.Outcome) float64       { return o.Score }
func correlation(o paper.Outcome) float64 { return o.Correlation }
