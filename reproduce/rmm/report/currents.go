package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// drivenRuns holds the outcomes of runs that follow the measured voltages, by variant, seed and segment.
// Currents are judged on those, since in a free run one slip of phase hides any error of shape or size.
type drivenRuns map[paper.Variant][][]paper.Outcome

func (r Results) drive(ctx context.Context, variants []paper.Variant) (drivenRuns, error) {
	jobs := slices.Concat(each.Of(variants, r.Study.JobsOf)...)
	outcomes, err := paper.Observe(ctx, jobs, 1)
	if err != nil {
		return nil, err
	}
	driven := drivenRuns{}
	for k, job := range jobs {
		driven[job.Variant] = append(driven[job.Variant], outcomes[k])
	}
	return driven, nil
}

func swing(o paper.Outcome) float64     { return o.Swing }
func swingMiss(o paper.Outcome) float64 { return o.SwingMiss }
func meanMiss(o paper.Outcome) float64  { return o.MeanMiss }
func miss(o paper.Outcome) float64      { return o.Miss }

// SynapseClaims judges Fig. 5. Each measure is that of the worse of the two synapses.
func (r Results) SynapseClaims(ctx context.Context) ([]ledger.Row, error) {
	driven, err := r.drive(ctx, drawnCurrents)
	if err != nil {
		return nil, err
	}
	scores := r.scoreClaims("prior-score", "Fig. 5", "The prior model predicts the bursts.",
		"teacher forcing score with the prior", paper.WithPrior())
	return append(r.judgeSynapses(driven), scores...), nil
}

// guess is the best that we found to predict the synaptic currents without a model.
type guess struct {
	name string
	paper.Outcome
}

// guesses returns one for the currents' shape, and one for their size.
func (r Results) guesses() (shape, size guess) {
	shape.name, size.name = "minus the presynaptic voltage", "the injected current"
	if r.Study.Source.KnowsSynapses() {
		first, second := r.Test.Cells[0], r.Test.Cells[1]
		negative := func(v float64) float64 { return -v }
		shape.Match = r.Test.Match([2][]float64{each.Of(second.Voltage, negative), each.Of(first.Voltage, negative)})
		size.Match = r.Test.Match([2][]float64{first.Current, second.Current})
	}
	return shape, size
}

// correlates holds a variant's currents to a least correlation with the true ones.
func (d drivenRuns) correlates(v paper.Variant, name string, limit float64, control guess) ledger.Check {
	ours := tabulate(d[v], correlation).Mean().Within(-1, 1)
	return ledger.Estimated(name, ours, ledger.AtLeast(limit)).Against(control.name, control.Correlation)
}

// errs holds an error of a variant's currents, in per cent, to a quarter.
func (d drivenRuns) errs(v paper.Variant, name string, percent reading, control guess) ledger.Check {
	ours := tabulate(d[v], percent).Mean().Within(0, math.Inf(1))
	return ledger.Estimated(name, ours, ledger.AtMost(25)).Against(control.name, percent(control.Outcome))
}

// unexplained returns 1 − correlation for each seed of a variant.
func (d drivenRuns) unexplained(v paper.Variant) []float64 {
	return tabulate(d[v], func(o paper.Outcome) float64 { return 1 - o.Correlation }).ByRepeat()
}

func (r Results) judgeSynapses(d drivenRuns) []ledger.Row {
	shapeGuess, sizeGuess := r.guesses()
	prior := paper.WithPrior()
	timing := r.claim("synapse-timing", "Fig. 5",
		"Without a prior the synaptic currents have about the right timing.", "accurate in timing")
	// The authors' figure is shifted to the true mean, so it can speak only of the amplitude.
	magnitude := r.claim("synapse-magnitude", "Fig. 5",
		"They have about the right amplitude too.", "accurate in magnitude")
	level := r.target("synapse-mean", "Fig. 5", "They have the right mean as well, without the authors' shift.")
	recovered := r.claim("prior-measured", "Fig. 5",
		"With the prior the shape of both synaptic currents is recovered.", "high accuracy; a small error")
	size := r.target("prior-size", "Fig. 5", "With the prior their size is recovered too, without any shift.")
	shape := r.claim("prior-shape", "Fig. 5",
		"The prior gives the currents a better shape than either method without it.", "only the prior recovers it")
	return []ledger.Row{
		r.againstTrueCurrents(timing,
			d.correlates(bestForcing, "correlation, TF", 0.9, shapeGuess),
			d.correlates(bestShooting, "MS", 0.9, shapeGuess)),
		r.againstTrueCurrents(magnitude,
			d.errs(bestForcing, "amplitude (% off), TF", swingMiss, sizeGuess),
			d.errs(bestShooting, "MS", swingMiss, sizeGuess)),
		r.againstTrueCurrents(level.Because(ledger.UnprintedSetting),
			d.errs(bestForcing, "mean current (% off), TF", meanMiss, sizeGuess),
			d.errs(bestShooting, "MS", meanMiss, sizeGuess)),
		r.againstTrueCurrents(recovered, d.correlates(prior, "correlation", 0.95, shapeGuess)),
		r.againstTrueCurrents(size, d.errs(prior, "RMS error (% of the current)", miss, sizeGuess)),
		r.againstTrueCurrents(shape,
			smaller("1 − correlation, prior over TF", d.unexplained(prior), d.unexplained(bestForcing)),
			smaller("prior over MS", d.unexplained(prior), d.unexplained(bestShooting))),
	}
}

// Currents takes the errors of the synaptic currents apart. The voltage shows only current over
// capacitance, so a capacitance that is fitted too large makes every current too large.
func (r Results) Currents(ctx context.Context) (ledger.Table, error) {
	t := ledger.Table{Columns: []string{
		"training (" + dataLabel(r.Study.Source) + ")", "r", "amplitude over the true", "fitted C (nF)",
		"RMS error (%)", "after the authors' shift", "after our anchor",
	}}
	if !r.Study.Source.KnowsSynapses() {
		return t, nil
	}
	variants := append(slices.Clone(drawnCurrents), paper.RefinedForcing(false), paper.RefinedForcing(true))
	driven, err := r.drive(ctx, variants)
	if err != nil {
		return t, err
	}
	for _, v := range variants {
		average := func(value reading) float64 { return tabulate(driven[v], value).Mean().Value }
		percent := func(value reading) string { return fmt.Sprintf("%.0f", average(value)) }
		t.Add(describe(v), twoDecimals(average(correlation)), twoDecimals(average(swing)),
			twoDecimals(r.capacitance(v).Value), percent(miss),
			percent(func(o paper.Outcome) float64 { return o.ShiftedMiss }),
			percent(func(o paper.Outcome) float64 { return o.AnchoredMiss }))
	}
	return t, nil
}

// capacitance returns that of a variant's chosen models, in nF, as a mean of the two cells.
func (r Results) capacitance(v paper.Variant) interval.Estimate {
	return interval.Mean(r.byRepeat(v, func(f Fit) float64 {
		return (f.Model.Membrane(0).Capacitance + f.Model.Membrane(1).Capacitance) / 2
	}))
}
