package report

import (
	"context"
	"slices"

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

// Positions in minimum.charges.
const (
	sodium = iota
	potassium
	hcn
)

var ionNames = [...]string{sodium: "Na", potassium: "K", hcn: "HCN"}

// minimum is the fits of one sweep that ended alike, with their currents.
type minimum struct {
	summary
	currents, trueCurrents rpda.Currents
}

// sweep is one variant's better minimum, and its other fits.
type sweep struct {
	minimum
	worse minimum
	blind group
	lost  int
}

// variants holds the sweeps under one stimulus, in the order of rpda.Variants.
type variants []sweep

// repeats holds the variants under each stimulus.
type repeats []variants

// of returns a value of one variant's sweep under each stimulus.
func (r repeats) of(variant int, value func(sweep) float64) []float64 {
	return each.Of(r, func(v variants) float64 { return value(v[variant]) })
}

func nameOf(variant int) string { return rpda.Variants[variant].Name }

// loadVariants returns, for each list of sweeps, their fits and currents.
func loadVariants(ctx context.Context, lists ...[]rpda.Sweep) ([]variants, error) {
	currents, err := rpda.Sweeps.Each(ctx, slices.Concat(lists...))
	if err != nil {
		return nil, err
	}
	parameters, err := trueParameters()
	if err != nil {
		return nil, err
	}
	all := make([]variants, len(lists))
	for i, list := range lists {
		truth, err := list[0].Cell().TrueCurrents(ctx)
		if err != nil {
			return nil, err
		}
		for _, w := range list {
			m, err := w.Fit(ctx)
			if err != nil {
				return nil, err
			}
			better := group{results: m.Better, truth: parameters}
			worse := group{results: m.Worse, truth: parameters}
			all[i] = append(all[i], sweep{
				minimum: minimum{summary: better.summarize(), currents: currents[0].Better, trueCurrents: truth},
				worse:   minimum{summary: worse.summarize(), currents: currents[0].Worse, trueCurrents: truth},
				blind:   group{results: m.Blind, truth: parameters},
				lost:    m.Lost,
			})
			currents = currents[1:]
		}
	}
	return all, nil
}

// shown returns the first n variants as the tables and figures show them.
func shown(ctx context.Context, s scale.Scale, form rpda.Form, n int) (variants, error) {
	sweeps := each.Of(rpda.Variants[:n], func(v rpda.Variant) rpda.Sweep { return v.Shown(s, form) })
	all, err := loadVariants(ctx, sweeps)
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

// judged returns the first n variants under each stimulus.
func judged(ctx context.Context, s scale.Scale, n int) (repeats, error) {
	lists := each.Upto(rpda.Stimuli(s), func(repeat int) []rpda.Sweep {
		return each.Of(rpda.Variants[:n], func(v rpda.Variant) rpda.Sweep { return v.Judged(s)[repeat] })
	})
	return loadVariants(ctx, lists...)
}

// chargesOf returns the Na, K and HCN charges, in the order of Table III.
func chargesOf(c rpda.Currents) [3][]float64 { return [3][]float64{c.Na.Charges, c.K.Charges, c.HCN} }

func (m minimum) charges(ion int) []float64 { return chargesOf(m.currents)[ion] }

// bias returns how far the mean charge of an ion is from the truth, in percent.
func (m minimum) bias(ion int) float64 {
	return percentOff(mean(m.charges(ion)), chargesOf(m.trueCurrents)[ion][0])
}

func (m minimum) spread(ion int) float64 { return percentSpread(m.charges(ion)) }

// largestSpread returns that of the ion's charge that varies most, in percent.
func (m minimum) largestSpread(ions ...int) float64 { return slices.Max(each.Of(ions, m.spread)) }

// worstMean returns the error of the mean parameter that is furthest off, in percent.
func (m minimum) worstMean() float64 { return slices.Max(m.errors) }

// loosestParameter returns the spread of the parameter that varies most, in percent.
func (m minimum) loosestParameter() float64 { return slices.Max(m.spreads) }

// shareOfA returns the A charge as a percentage of the K charge.
func (m minimum) shareOfA() float64 {
	return 100 * mean(m.currents.A.Charges) / mean(m.charges(potassium))
}
