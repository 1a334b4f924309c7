package network

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic/family"
	"neurofit/lib/internal/numeric/vec"
)

// Standard is the mean and standard deviation by which a quantity is standardised.
type Standard struct{ Mean, Deviation float64 }

// Apply standardises x.
func (s Standard) Apply(x float64) float64 { return (x - s.Mean) / s.Deviation }

// Undo is the inverse of Apply.
func (s Standard) Undo(z float64) float64 { return s.Mean + z*s.Deviation }

// Scaling holds the statistics of the training set that the network relies on.
type Scaling struct {
	Interval    Standard              // Of u = ln(1 + interval/ms).
	Descriptors [Descriptors]Standard // Of their logarithms.
	// LogSpread is the logarithm of the deviation of the flow's base: 0 in
	// training, and then set on held-out neurons.
	LogSpread float64
	// Conductances standardises the screen's inputs; it is empty without a screen.
	Conductances []Standard `json:",omitempty"`
}

// Network is an architecture with its weights. Its methods are safe for concurrent use.
type Network struct {
	Architecture Architecture
	Scaling      Scaling
	Weights      map[string]vec.Matrix
	positions    vec.Matrix
}

// New assembles a network; the weights must be those that a lists.
func New(a Architecture, s Scaling, weights map[string]vec.Matrix) *Network {
	return &Network{a, s, weights, a.Positions()}
}

// Tokens returns a row for each interval of at most Window+1 spike times: its
// standardised u, the differences from earlier ones (0 where there is none),
// and sines and cosines of u at doubling frequencies.
func (n *Network) Tokens(times []float64) vec.Matrix {
	a := n.Architecture
	tokens := vec.NewMatrix(len(times)-1, a.Features())
	for j := range tokens.Rows {
		row := vec.Row(tokens, j)
		u := math.Log1p(math.Abs(times[j+1] - times[j])) // Jitter can swap two spikes.
		row[0] = n.Scaling.Interval.Apply(u)
		for lag := 1; lag <= min(a.Lags, j); lag++ {
			row[lag] = row[0] - vec.Row(tokens, j-lag)[0]
		}
		sin, cos := math.Sincos(2 * u)
		for k := range a.Harmonics {
			row[1+a.Lags+2*k], row[2+a.Lags+2*k] = sin, cos
			sin, cos = 2*sin*cos, cos*cos-sin*sin
		}
	}
	return tokens
}

// Reading is the network's view of a stretch of a train.
type Reading struct {
	Bursting    float64              // Probability that the neuron bursts.
	Descriptors [Descriptors]float64 // In their own units.
	context     vec.Matrix
}

// Read encodes windows of between 2 and Window+1 spike times, and averages what
// it finds in them. They should show the same firing.
func (n *Network) Read(windows ...[]float64) Reading {
	reading, share := Reading{context: vec.NewMatrix(1, n.Architecture.Latent)}, 1/float64(len(windows))
	for _, times := range windows {
		summary := Summarize(n.ops(), n.Architecture, n.Tokens(times))
		softmax(summary.Logits.Data)
		reading.Bursting += share * summary.Logits.Data[1]
		for d, value := range summary.Descriptors.Data {
			reading.Descriptors[d] += share * math.Exp(n.Scaling.Descriptors[d].Undo(value))
		}
		floats.AddScaled(reading.context.Data, share, summary.Context.Data)
	}
	return reading
}

func (n *Network) ops() Ops[vec.Matrix] { return plain{n.Weights, n.positions} }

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
	return family.Target{Slow: f.Slow.At(distuv.UnitNormal.CDF(p[0])), UltraSlow: f.UltraSlow.At(distuv.UnitNormal.CDF(p[1]))}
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
	ratios, base := make([]float64, len(points)), append([]Point(nil), points...)
	for k := range n.Architecture.Couplings {
		n.couple(r, k, base, func(i int, shift, logScale float64) {
			base[i][k%2] = (base[i][k%2] - shift) * math.Exp(-logScale)
			ratios[i] -= logScale
		})
	}
	precision := math.Exp(-2 * n.Scaling.LogSpread)
	for i, p := range points {
		ratios[i] += (p[0]*p[0]+p[1]*p[1]-precision*(base[i][0]*base[i][0]+base[i][1]*base[i][1]))/2 - 2*n.Scaling.LogSpread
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
