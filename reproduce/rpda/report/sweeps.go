package report

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Positions in rpda.Variants.
const (
	rvlm = iota
	errM1
	errM2
	errM3
	errM4
	noisy
)

// Positions in charges.
const (
	sodium = iota
	potassium
	hcn
	aType
)

// ionNames are the rows of Table III.
var ionNames = [...]string{sodium: "Na", potassium: "K", hcn: "HCN"}

// charges holds each model's charge of each current, nC/cm².
type charges [aType + 1][]float64

// limits is a reading of the stretch over which the paper sums a current.
type limits func(rpda.Currents) charges

// overSharedStretch is the reading on which the paper is judged.
func overSharedStretch(c rpda.Currents) charges {
	return charges{c.Shared.Na, c.Shared.K, c.Shared.HCN, c.Shared.A}
}

// overSpike takes the starred spike alone, but for HCN, which flows between spikes.
func overSpike(c rpda.Currents) charges {
	return charges{c.Na.Charges, c.K.Charges, c.Shared.HCN, c.A.Charges}
}

// minimum is the fits of one sweep that ended alike, with their currents.
type minimum struct {
	summary
	currents  rpda.Currents
	reference rpda.Reference
	limits    limits
}

// sweep is one variant's better minimum, and its other fits.
type sweep struct {
	minimum
	worse minimum
	blind group
	lost  int
}

// repeats holds, in the order of rpda.Variants, each variant's sweep under each stimulus.
type repeats [][]sweep

// of returns a value of one variant's sweep under each stimulus.
func (r repeats) of(variant int, value func(sweep) float64) []float64 {
	return each.Of(r[variant], value)
}

// summed returns r with other limits to its charges.
func (r repeats) summed(over limits) repeats {
	return each.Of(r, func(sweeps []sweep) []sweep {
		return each.Of(sweeps, func(w sweep) sweep {
			w.limits = over
			return w
		})
	})
}

func nameOf(variant int) string { return rpda.Variants[variant].Name }

// loadSweeps returns the fits and currents of some sweeps.
func loadSweeps(ctx context.Context, list ...rpda.Sweep) ([]sweep, error) {
	currents, err := rpda.Sweeps.Each(ctx, list)
	if err != nil {
		return nil, err
	}
	parameters, err := trueParameters()
	if err != nil {
		return nil, err
	}
	all := make([]sweep, len(list))
	for i, w := range list {
		reference, referenceErr := rpda.References.One(ctx, w.Cell().Exact())
		m, err := w.Fit(ctx)
		if err = errors.Join(referenceErr, err); err != nil {
			return nil, err
		}
		describe := func(results []rpda.Result, currents rpda.Currents) minimum {
			fits := group{results: results, truth: parameters}.summarize()
			return minimum{summary: fits, currents: currents, reference: reference, limits: overSharedStretch}
		}
		all[i] = sweep{
			minimum: describe(m.Better, currents[i].Better),
			worse:   describe(m.Worse, currents[i].Worse),
			blind:   group{results: m.Blind, truth: parameters},
			lost:    m.Lost,
		}
	}
	return all, nil
}

// shownSweeps lists every variant's sweep as the tables and figures show it.
func shownSweeps(s scale.Scale, form rpda.Form) []rpda.Sweep {
	return each.Of(rpda.Variants, func(v rpda.Variant) rpda.Sweep { return v.Shown(s, form) })
}

// judged returns the first n variants under each stimulus.
func judged(ctx context.Context, s scale.Scale, form rpda.Form, n int) (r repeats, err error) {
	r = make(repeats, n)
	for variant := range r {
		if r[variant], err = loadSweeps(ctx, rpda.Variants[variant].Judged(s, form)...); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (m minimum) charges(ion int) []float64 { return m.limits(m.currents)[ion] }

// only returns the charge of a single model's current. It is 0 if that does not fire the spike.
func (m minimum) only(c rpda.Currents, ion int) float64 { return floats.Sum(m.limits(c)[ion]) }

// bias returns how far the mean charge of an ion is from the truth, in percent.
func (m minimum) bias(ion int) float64 {
	return percentOff(mean(m.charges(ion)), m.only(m.reference.True, ion))
}

// weakenedBias is bias for the true cell with ErrM2's gNa.
func (m minimum) weakenedBias(ion int) float64 {
	return percentOff(m.only(m.reference.Weakened, ion), m.only(m.reference.True, ion))
}

func (m minimum) spread(ion int) float64 { return percentSpread(m.charges(ion)) }

// largestSpread returns that of the ion's charge that varies most, in percent.
func (m minimum) largestSpread(ions ...int) float64 { return slices.Max(each.Of(ions, m.spread)) }

// worstMean returns the error of the mean parameter that is furthest off, in percent.
func (m minimum) worstMean() float64 { return slices.Max(m.errors) }

// loosestParameter returns the spread of the parameter that varies most, in percent of its mean.
func (m minimum) loosestParameter() float64 { return slices.Max(m.spreads) }

// shareOfA returns the A charge as a percentage of the K charge.
func (m minimum) shareOfA() float64 { return 100 * mean(m.charges(aType)) / mean(m.charges(potassium)) }

// unprunedShare is shareOfA at the start of a search, over the true K charge.
func (m minimum) unprunedShare() float64 {
	return 100 * m.only(m.reference.Unpruned, aType) / m.only(m.reference.True, potassium)
}
