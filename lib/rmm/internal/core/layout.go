package core

import "slices"

// A row holds the circuit at one instant, as float32. Each cell has a block of
// columns, which begins with these and goes on with its normalised states.
const (
	Current = iota // Injected current.
	Slope          // Measured (v⁺ − v)/δ, mV/ms.
	One            // The constant 1, which multiplies biases.
	Voltage        // Normalised voltage.
	States
)

// The weights begin with these for each cell, in
//
//	v⁺ = v + δ·Elastance·(u − Leak·(v − LeakCentre) − Offset − networks).
const (
	Elastance = iota // 1/C.
	Leak
	Offset
	CellWeights
)

// priorUnits is the size of the one hidden layer of a conductance network.
const priorUnits = 20

// priorRange is where a conductance network starts out opening, in mV.
var priorRange = Range{-60, -40}

// Layer is a matrix of Out rows among the weights. Column 0 is the bias, and
// In counts it.
type Layer struct{ First, In, Out int }

// Of returns the layer's part of a vector laid out as the weights.
func (l Layer) Of(weights []float32) []float32 { return weights[l.First : l.First+l.In*l.Out] }

// Network is a perceptron with tanh hidden layers and one linear output. It
// reads its cell's One and Voltage, then the columns from Source on.
type Network struct {
	Cell     int
	Synapse  int // Index in Shape.Synapses; −1 for an intrinsic network.
	Source   int
	Layers   []Layer
	Prior    bool // The output multiplies v − Reversal.
	Reversal float64
}

// States returns how many columns the network reads from Source on.
func (n Network) States() int { return n.Layers[0].In - 2 }

// Filter is a bank with its place in a row.
type Filter struct {
	Cell   int // Whose voltage drives it.
	Column int
	Bank   Bank
	Ranges []Range
}

// Layout places the states of a Shape in a row and its weights in a vector.
//
// The paper gives each synapse a bank of its own. That bank equals the first
// stages of the presynaptic cell's, so here the synapse reads those.
type Layout struct {
	Shape
	Blocks   []int     // First column of each cell.
	Width    int       // Columns in a row: a multiple of 8.
	Filters  []Filter  // Each cell's orthogonal bank, then any low-pass banks.
	Networks []Network // Member by member.
	Weights  int
}

// NewLayout lays out a shape that has passed Check.
func NewLayout(s Shape) *Layout {
	l := &Layout{Shape: s, Weights: CellWeights * len(s.Ranges)}
	for cell, ranges := range s.Ranges {
		l.Blocks = append(l.Blocks, l.Width)
		l.Width += States
		l.addFilter(cell, Orthogonal(s.TimeConstants, s.Step), ranges[1:])
	}
	lowPassColumns := map[int]int{} // By presynaptic cell.
	for _, synapse := range s.Synapses {
		if synapse.Prior && lowPassColumns[synapse.From] == 0 {
			lowPassColumns[synapse.From] = l.Width
			bank := lowPass(s.TimeConstants[:s.SynapticStates], s.Step)
			l.addFilter(synapse.From, bank, slices.Repeat([]Range{priorRange}, len(bank)))
		}
	}
	l.Width = (l.Width + 7) &^ 7
	for range s.Members {
		for cell, block := range l.Blocks {
			l.addNetwork(Network{Cell: cell, Synapse: -1, Source: block + States}, len(s.TimeConstants), s.Hidden)
		}
		for k, synapse := range s.Synapses {
			n := Network{Cell: synapse.To, Synapse: k, Source: l.Blocks[synapse.From] + States}
			hidden := s.SynapticHidden
			if synapse.Prior {
				n.Prior, n.Reversal = true, synapse.Reversal
				n.Source = lowPassColumns[synapse.From]
				hidden = []int{priorUnits}
			}
			l.addNetwork(n, s.SynapticStates, hidden)
		}
	}
	return l
}

func (l *Layout) addFilter(cell int, bank Bank, ranges []Range) {
	l.Filters = append(l.Filters, Filter{Cell: cell, Column: l.Width, Bank: bank, Ranges: ranges})
	l.Width += len(bank)
}

func (l *Layout) addNetwork(n Network, states int, hidden []int) {
	in := 2 + states
	for _, out := range slices.Concat(hidden, []int{1}) {
		n.Layers = append(n.Layers, Layer{First: l.Weights, In: in, Out: out})
		l.Weights += in * out
		in = out + 1
	}
	l.Networks = append(l.Networks, n)
}

// FilterOf returns the index of the filter that a network reads.
func (l *Layout) FilterOf(n Network) int {
	return slices.IndexFunc(l.Filters, func(f Filter) bool { return f.Column == n.Source })
}

// Cells returns the number of cells.
func (l *Layout) Cells() int { return len(l.Blocks) }

// VoltageRange returns the range that normalises a cell's voltage.
func (l *Layout) VoltageRange(cell int) Range { return l.Ranges[cell][0] }

// Affine is a Stage between normalised states, driven by the normalised
// voltage. Centred like this, a shot can run in single precision.
//
//	x⁺ = Pole·x + In·e + Shift,   next e = Out·x + Through·e + Pass
type Affine struct{ Pole, In, Shift, Out, Through, Pass float32 }

// Affine returns the normalised form of a filter.
func (l *Layout) Affine(f Filter) []Affine {
	v := l.VoltageRange(f.Cell)
	stages := make([]Affine, len(f.Bank))
	for k, s := range f.Bank {
		// The normalised state is scale·y + shift, where y is the state of a
		// bank that the normalised voltage drives.
		scale := v.Half() / f.Ranges[k].Half()
		shift := f.Ranges[k].Normalise(s.Gain() * v.Mid())
		s = s.rounded()
		stages[k] = Affine{
			Pole:    float32(s.Pole),
			In:      float32(scale * s.In),
			Shift:   float32(shift * (1 - s.Pole)),
			Out:     float32(s.Out / scale),
			Through: float32(s.Through),
			Pass:    float32(-s.Out * shift / scale),
		}
	}
	return stages
}
