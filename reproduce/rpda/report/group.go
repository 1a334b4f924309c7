package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/internal/num"
	"neurofit/lib/neuron/compartment"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
)

// group is some fits to the RVLM cell, beside the truth.
type group struct {
	results []rpda.Result
	truth   []compartment.Parameter
}

// fitGroups returns a group for each list of jobs.
func fitGroups(ctx context.Context, jobs ...[]rpda.Job) ([]group, error) {
	all, err := rpda.Fits.Each(ctx, slices.Concat(jobs...))
	if err != nil {
		return nil, err
	}
	truth, err := trueParameters()
	groups := make([]group, len(jobs))
	for i, own := range jobs {
		groups[i] = group{results: all[:len(own)], truth: truth}
		all = all[len(own):]
	}
	return groups, err
}

func trueParameters() ([]compartment.Parameter, error) {
	described, err := compartment.Named("rvlm")
	return described.Parameters(), err
}

// worstError returns the error of the worst of some parameters, in percent.
func (g group) worstError(values []float64) float64 {
	return slices.Max(percentErrors(values, g.truth))
}

// succeeded reports whether a fit converged, with all 40 parameters within 1%.
func (g group) succeeded(r rpda.Result) bool {
	return r.Report.Converged && g.worstError(r.Values()) <= 1
}

func (g group) outcomes() []bool { return each.Of(g.results, g.succeeded) }

func (g group) successes() float64 { return float64(len(each.Where(g.results, g.succeeded))) }

func (g group) medianResidual() float64 { return num.Median(each.Of(g.results, rpda.Result.Residual)) }

// pooled returns the fits of all groups as one.
func pooled(groups []group) group {
	all := group{truth: groups[0].truth}
	for _, g := range groups {
		all.results = append(all.results, g.results...)
	}
	return all
}

const startingGuesses = "the starting guesses"

// rightFromTheStart returns the percentage of fits that began within 1% of the truth.
func (g group) rightFromTheStart() float64 {
	beganRight := each.Of(g.results, func(r rpda.Result) bool { return g.worstError(r.Start) <= 1 })
	return interval.ShareOf(beganRight).Value
}

// converge returns the check that as many fits find the truth as in a paper's n of n.
func converge(n int, groups []group) ledger.Check {
	all := pooled(groups)
	name := fmt.Sprintf("%% of %d fits that find the truth", len(all.results))
	share := interval.ShareInGroups(each.Of(groups, group.outcomes))
	return ledger.Estimated(name, share, allOf(n)).Against(startingGuesses, all.rightFromTheStart())
}

// summary is the spread of some parameter vectors. With too few, its values are NaN.
type summary struct {
	group
	mean, errors, spreads []float64 // The last two in percent.
	covariance            *mat.SymDense
	eigenvalues           []float64
}

func (g group) summarize() summary {
	n := len(g.truth)
	spread, err := rpda.Ensemble(g.results).Spread()
	if err != nil {
		unknown := slices.Repeat([]float64{math.NaN()}, n*n)
		return summary{
			group:       g,
			mean:        unknown[:n],
			errors:      unknown[:n],
			spreads:     unknown[:n],
			covariance:  mat.NewSymDense(n, unknown),
			eigenvalues: unknown[:n],
		}
	}
	return summary{
		group:       g,
		mean:        spread.Mean,
		errors:      percentErrors(spread.Mean, g.truth),
		spreads:     each.Upto(n, func(k int) float64 { return 100 * spread.Deviation[k] / math.Abs(spread.Mean[k]) }),
		covariance:  spread.Covariance,
		eigenvalues: spread.Eigenvalues,
	}
}

// converged summarises the fits of g that have converged.
func (g group) converged() summary {
	g.results = rpda.Converged(g.results)
	return g.summarize()
}

// starts returns each parameter's starting values.
func (g group) starts() [][]float64 {
	return each.Upto(len(g.truth), func(k int) []float64 {
		return each.Of(g.results, func(r rpda.Result) float64 { return r.Start[k] })
	})
}
