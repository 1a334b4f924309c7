package network

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// Standard is the mean and standard deviation by which a quantity is standardised.
type Standard struct{ Mean, Deviation float64 }

// Apply standardises x.
func (s Standard) Apply(x float64) float64 { return (x - s.Mean) / s.Deviation }

// undo is the inverse of Apply.
func (s Standard) undo(z float64) float64 { return s.Mean + z*s.Deviation }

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
	return &Network{Architecture: a, Scaling: s, Weights: weights, positions: a.Positions()}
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
			sin, cos = 2*sin*cos, cos*cos-sin*sin // Of twice the angle.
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
	reading := Reading{context: vec.NewMatrix(1, n.Architecture.Latent)}
	share := 1 / float64(len(windows))
	for _, times := range windows {
		summary := Summarize(n.ops(), n.Architecture, n.Tokens(times))
		softmax(summary.Logits.Data)
		reading.Bursting += share * summary.Logits.Data[1]
		for d, value := range summary.Descriptors.Data {
			reading.Descriptors[d] += share * math.Exp(n.Scaling.Descriptors[d].undo(value))
		}
		floats.AddScaled(reading.context.Data, share, summary.Context.Data)
	}
	return reading
}

func (n *Network) ops() Ops[vec.Matrix] { return matrices{n.Weights, n.positions} }
