package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/seed"
)

// axes describes a posterior's two principal axes, with the box scaled to a square.
type axes struct {
	long, short float64 // Standard deviations.
	direction   float64 // Of the long axis, in radians from that of g_s.
}

// inSquare returns the coordinates of targets, with the box scaled to a square.
func inSquare(f family.Family, targets []family.Target) (x, y []float64) {
	x = each.Of(targets, func(t family.Target) float64 { return f.Slow.Share(t.Slow) })
	y = each.Of(targets, func(t family.Target) float64 { return f.UltraSlow.Share(t.UltraSlow) })
	return x, y
}

func axesOf(f family.Family, samples []family.Target) axes {
	x, y := inSquare(f, samples)
	xx, yy, xy := stat.Variance(x, nil), stat.Variance(y, nil), stat.Covariance(x, y, nil)
	// The eigenvalues of the covariance matrix are middle ± half.
	middle, half := (xx+yy)/2, math.Hypot((xx-yy)/2, xy)
	return axes{
		long:      math.Sqrt(middle + half),
		short:     math.Sqrt(middle - half),
		direction: math.Atan2(2*xy, xx-yy) / 2,
	}
}

// levelDirection returns the direction in which the spiking rate stays the same, as axes.direction does.
// It is that of the plane which fits the neurons' rates without noise.
func levelDirection(f family.Family, rows []dataset.Row) float64 {
	spikers := each.Where(rows, func(row dataset.Row) bool { return classOf(row) == spike.Spiking })
	x, y := inSquare(f, each.Of(spikers, dataset.Row.Target))
	rates := measured(spikers, spike.SpikingRate)
	xx, yy, xy := stat.Variance(x, nil), stat.Variance(y, nil), stat.Covariance(x, y, nil)
	xr, yr := stat.Covariance(x, rates, nil), stat.Covariance(y, rates, nil)
	// The normal equations give the gradient, here without its positive divisor xx·yy − xy².
	return math.Atan2(xx*yr-xy*xr, yy*xr-xy*yr) + math.Pi/2
}

// degreesBetween returns the angle between two lines, from 0 to 90, given their directions in radians.
func degreesBetween(a, b float64) float64 {
	return math.Abs(math.Remainder(a-b, math.Pi)) * 180 / math.Pi
}

// shape holds the measures of one train's posterior.
type shape struct {
	length     float64 // Standard deviation along the long axis.
	elongation float64 // Length over width.
	tilt       float64 // Degrees between the long axis and the line of equal spiking rate.
}

// typicalShape returns the medians of the measures over the trains of the targets of one class.
func (r replicas) typicalShape(class spike.Class) shape {
	var lengths, elongations, tilts []float64
	for _, result := range r.results {
		if commonest(result.Inputs) != class {
			continue
		}
		level := math.NaN()
		if class == spike.Spiking {
			level = levelDirection(r.family, result.Outputs)
		}
		for samples := range slices.Chunk(result.Samples, dic.SamplesPerTrain) {
			a := axesOf(r.family, samples)
			lengths = append(lengths, a.long)
			elongations = append(elongations, a.long/a.short)
			tilts = append(tilts, degreesBetween(a.direction, level))
		}
	}
	return shape{length: num.Median(lengths), elongation: num.Median(elongations), tilt: num.Median(tilts)}
}

// ridge judges the shape of a spiking train's posterior: its breadth, its direction, and our target for its elongation.
func ridge(n dic.Network, repeats []replicas) []ledger.Row {
	spiking := each.Of(repeats, func(r replicas) shape { return r.typicalShape(spike.Spiking) })
	bursting := each.Of(repeats, func(r replicas) shape { return r.typicalShape(spike.Bursting) })
	f, random := repeats[0].family, seed.Random("dic/prior", 0)
	prior := func(samples int) axes {
		return axesOf(f, each.Upto(samples, func(int) family.Target { return f.DrawTarget(random) }))
	}
	whole := prior(1000)

	length := func(s shape) float64 { return s.length }
	ratio := interval.GeometricMean(interval.Ratios(each.Of(spiking, length), each.Of(bursting, length)))
	longer := ledger.Estimated("length of a spiker's posterior over a burster's", ratio, ledger.Above(1))
	longer = longer.Against("bursting over the prior", num.Median(each.Of(bursting, length))/whole.long)
	broader := claim("spiking-broader", "Fig. 4",
		"A train's posterior is broader for spiking than for bursting.",
		"spread more broadly")

	// An axis that points anywhere has a median tilt of 45°, so the limit lies well below that.
	tilt := interval.Mean(each.Of(spiking, func(s shape) float64 { return s.tilt })).Within(0, 90)
	chance := each.Upto(500, func(int) float64 { return degreesBetween(prior(dic.SamplesPerTrain).direction, 0) })
	const angle = "angle from the posterior's long axis to the line of equal rate (°)"
	aligned := ledger.Estimated(angle, tilt, ledger.AtMost(30))
	along := claim("spiking-ridge", "Fig. 4",
		"A spiking train's posterior lies along the line of equal rate.",
		"a one-dimensional manifold, along which rates are similar")

	elongation := interval.GeometricMean(each.Of(spiking, func(s shape) float64 { return s.elongation }))
	elongation = elongation.Within(1, math.Inf(1))
	narrow := ledger.Estimated("the posterior's length over its width", elongation, ledger.AtLeast(2))
	thin := beside(along, "thin", "A spiking train's posterior is twice as long as it is wide.")

	return []ledger.Row{
		restingOn(n, broader).Judge(longer),
		restingOn(n, along).Judge(aligned.Against(ignorant, num.Median(chance))),
		restingOn(n, thin).Judge(narrow.Against(ignorant, whole.long/whole.short)),
	}
}
