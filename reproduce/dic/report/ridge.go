package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/dic/family"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/seed"
)

// axes holds the standard deviations along a posterior's two principal axes, with the box scaled to a square.
type axes struct{ long, short float64 }

func axesOf(f family.Family, samples []family.Target) axes {
	x := each.Of(samples, func(t family.Target) float64 { return f.Slow.Share(t.Slow) })
	y := each.Of(samples, func(t family.Target) float64 { return f.UltraSlow.Share(t.UltraSlow) })
	xx, yy := stat.Variance(x, nil), stat.Variance(y, nil)
	// The eigenvalues of the covariance matrix are middle ± half.
	middle, half := (xx+yy)/2, math.Hypot((xx-yy)/2, stat.Covariance(x, y, nil))
	return axes{long: math.Sqrt(middle + half), short: math.Sqrt(middle - half)}
}

func (a axes) length() float64     { return a.long }
func (a axes) elongation() float64 { return a.long / a.short }

// typicalPosterior returns the median of a measure over the trains of the targets of one class.
func (r replicas) typicalPosterior(class spike.Class, measure func(axes) float64) float64 {
	var values []float64
	for _, result := range r.results {
		if commonest(result.Inputs) != class {
			continue
		}
		for samples := range slices.Chunk(result.Samples, dic.SamplesPerTrain) {
			values = append(values, measure(axesOf(r.family, samples)))
		}
	}
	return num.Median(values)
}

// ridge judges the shape of a spiking train's posterior.
func ridge(n dic.Network, repeats []replicas) ledger.Row {
	typical := func(class spike.Class, measure func(axes) float64) []float64 {
		return each.Of(repeats, func(r replicas) float64 { return r.typicalPosterior(class, measure) })
	}
	f, random := repeats[0].family, seed.Random("dic/prior", 0)
	prior := axesOf(f, each.Upto(1000, func(int) family.Target { return f.DrawTarget(random) }))

	spiking, bursting := typical(spike.Spiking, axes.length), typical(spike.Bursting, axes.length)
	ratio := interval.GeometricMean(interval.Ratios(spiking, bursting))
	broader := ledger.Estimated("length, spiking over bursting", ratio, ledger.Above(1))
	broader = broader.Against("bursting over the prior", num.Median(bursting)/prior.length())

	elongation := interval.GeometricMean(typical(spike.Spiking, axes.elongation))
	narrow := ledger.Estimated("spiking: length over width", elongation, ledger.AtLeast(2))
	narrow = narrow.Against(ignorant, prior.elongation())

	shape := claim("spiking-ridge", "Fig. 4",
		"A train's posterior is broader for spiking than for bursting, and lies along a ridge.",
		"broader; a one-dimensional manifold")
	return restingOn(n, shape).Judge(broader, narrow)
}
