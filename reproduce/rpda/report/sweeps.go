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

// minimum is the fits of one sweep that ended alike, with their currents.
type minimum struct {
	summary
	currents, truth rpda.Currents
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
			all[i] = append(all[i], sweep{
				minimum{group{m.Better, parameters}.summarize(), currents[0].Better, truth},
				minimum{group{m.Worse, parameters}.summarize(), currents[0].Worse, truth},
				group{m.Blind, parameters}, m.Lost,
			})
			currents = currents[1:]
		}
	}
	return all, nil
}

// shown returns the first n variants as the tables and figures show them.
func shown(ctx context.Context, s scale.Scale, form rpda.Form, n int) (variants, error) {
	all, err := loadVariants(ctx, each.Of(rpda.Variants[:n], func(v rpda.Variant) rpda.Sweep { return v.Shown(s, form) }))
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

// judged returns the first n variants under each stimulus.
func judged(ctx context.Context, s scale.Scale, n int) ([]variants, error) {
	return loadVariants(ctx, each.Upto(rpda.Stimuli(s), func(repeat int) []rpda.Sweep {
		return each.Of(rpda.Variants[:n], func(v rpda.Variant) rpda.Sweep { return v.Judged(s)[repeat] })
	})...)
}

// chargesOf returns the Na, K and HCN charges, in the order of Table III.
func chargesOf(c rpda.Currents) [3][]float64 { return [3][]float64{c.Na.Charges, c.K.Charges, c.HCN} }

func (m minimum) charges(ion int) []float64 { return chargesOf(m.currents)[ion] }

// bias returns how far the mean charge of an ion is from the truth, in percent.
func (m minimum) bias(ion int) float64 {
	return percentOff(mean(m.charges(ion)), chargesOf(m.truth)[ion][0])
}

func (m minimum) spread(ion int) float64 { return percentSpread(m.charges(ion)) }

// largestSpread returns that of the ion's charge that varies most, in percent.
func (m minimum) largestSpread(ions ...int) float64 { return slices.Max(each.Of(ions, m.spread)) }

// shareOfA returns the A charge as a percentage of the K charge.
func (m minimum) shareOfA() float64 {
	return 100 * mean(m.currents.A.Charges) / mean(m.charges(potassium))
}
