package report

import (
	"context"
	"fmt"
	"slices"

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
	described, err := rpda.Warmed.Searched("rvlm")
	return described.Parameters(), err
}

// Positions in Table I, from 0.
const (
	sodiumConductance    = 3
	sodiumReversal       = 4
	sodiumWidth          = 6
	sodiumTime           = 8
	potassiumConductance = 15
	hcnTime              = 27
	calciumFlux          = 29
	calciumTime          = 33
)

// numbered names a parameter with its unit, after its number in the paper's tables.
func numbered(parameters []compartment.Parameter, k int) string {
	return fmt.Sprintf("%d: %s (%s)", k+1, parameters[k].Name, parameters[k].Unit)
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

// withoutReinjection names the fits of rpda.Unguided where they are a control.
const withoutReinjection = "the fit without re-injection"

func (g group) successRate() float64 { return interval.ShareOf(g.outcomes()).Value }

// converge returns the check that the rate at which fits find the truth is compatible with a paper's n of n.
func converge(n int, groups []group, unguided group) ledger.Check {
	name := fmt.Sprintf("%% of %d fits that find the true parameters", len(pooled(groups).results))
	share := interval.ShareInGroups(each.Of(groups, group.outcomes))
	return ledger.Estimated(name, share, allOf(n)).Against(withoutReinjection, unguided.successRate())
}

// convergeApart is converge for fits that each have a stimulus of their own, and so are independent.
func convergeApart(n int, g, unguided group) ledger.Check {
	check := converge(n, []group{g}, unguided)
	check.Estimate = interval.ShareOf(g.outcomes())
	return check
}
