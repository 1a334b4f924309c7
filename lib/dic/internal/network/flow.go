package network

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic/family"
	"neurofit/lib/internal/numeric/vec"
)

// Point is a target in the flow's coordinates.
type Point [2]float64

// Unbox maps the family's box onto the whole plane, so that the uniform law of
// targets becomes the flow's standard normal base and no sample falls outside.
func Unbox(f family.Family, t family.Target) Point {
	const edge = 1e-9
	probit := func(share float64) float64 { return distuv.UnitNormal.Quantile(min(max(share, edge), 1-edge)) }
	return Point{probit(f.Slow.Share(t.Slow)), probit(f.UltraSlow.Share(t.UltraSlow))}
}

// Box is the inverse of Unbox.
func Box(f family.Family, p Point) family.Target {
	slow, ultraSlow := distuv.UnitNormal.CDF(p[0]), distuv.UnitNormal.CDF(p[1])
	return family.Target{Slow: f.Slow.At(slow), UltraSlow: f.UltraSlow.At(ultraSlow)}
}

// Sample turns standard normal points into samples of the posterior, in place.
func (n *Network) Sample(r Reading, points []Point) {
	for i := range points {
		floats.Scale(math.Exp(n.Scaling.LogSpread), points[i][:])
	}
	for k := n.Architecture.Couplings - 1; k >= 0; k-- {
		n.couple(r, k, points, func(i int, shift, logScale float64) {
			points[i][k%2] = points[i][k%2]*math.Exp(logScale) + shift
		})
	}
}

// LogRatio returns, for each point, the logarithm of the posterior's density
// over the prior's. The ratio is the same in boxed and unboxed coordinates.
func (n *Network) LogRatio(r Reading, points []Point) []float64 {
	ratios := make([]float64, len(points))
	base := slices.Clone(points)
	for k := range n.Architecture.Couplings {
		n.couple(r, k, base, func(i int, shift, logScale float64) {
			base[i][k%2] = (base[i][k%2] - shift) * math.Exp(-logScale)
			ratios[i] -= logScale
		})
	}
	// With σ the spread of the base, ln N(base; σ) − ln N(point; 1) = (|point|² − |base|²/σ²)/2 − 2·ln σ.
	precision := math.Exp(-2 * n.Scaling.LogSpread)
	for i, p := range points {
		pointSquared := p[0]*p[0] + p[1]*p[1]
		baseSquared := base[i][0]*base[i][0] + base[i][1]*base[i][1]
		ratios[i] += (pointSquared-precision*baseSquared)/2 - 2*n.Scaling.LogSpread
	}
	return ratios
}

// couple hands each point's shift and log-scale in coupling k to apply.
func (n *Network) couple(r Reading, k int, points []Point, apply func(i int, shift, logScale float64)) {
	const batch = 256 // Keeps the hidden layers in cache.
	for from := 0; from < len(points); from += batch {
		other := vec.NewMatrix(min(batch, len(points)-from), 1)
		for i := range other.Data {
			other.Data[i] = points[from+i][1-k%2]
		}
		affine := Coupling(n.ops(), n.Architecture, k, other, r.context)
		for i := range other.Data {
			apply(from+i, affine.Data[2*i], MaxLogScale*math.Tanh(affine.Data[2*i+1]))
		}
	}
}
