// Package network defines the network that maps spike intervals to a density
// over DICs, evaluates it on the processor, and stores its weights.
// paper_network.go of package dic has the same network in its plainest form.
//
// The layers are written once, against Ops. This package runs them on matrices;
// package training runs the same code on GoMLX's graphs.
package network

import (
	"fmt"
	"strconv"
)

// Architecture gives the network's sizes.
type Architecture struct {
	Window    int  // Most intervals that the encoder reads at once.
	Lags      int  // A token holds its log interval's difference from this many earlier ones.
	Harmonics int  // It also holds this many sines and cosines of the log interval.
	DeepInput bool // Whether the input map has a hidden layer.

	Width, Blocks, Heads int // Of the attention encoder.
	PoolHeads            int // Separate weightings in the pooling over tokens.
	Latent               int // Width of the summary z and of the heads.
	Couplings, FlowWidth int // Of the RealNVP flow.
}

// Check reports sizes that do not fit together or are absurdly large.
func (a Architecture) Check() error {
	sizes := []int{ // Each is shifted so that its least value is 1.
		a.Window - 1, a.Lags, a.Harmonics + 1,
		a.Width, a.Blocks, a.Heads, a.PoolHeads, a.Latent,
		a.Couplings - 1, a.FlowWidth,
	}
	for _, size := range sizes {
		if size < 1 || size > 1024 {
			const rule = "network sizes must lie between 1 and 1024, with at least 2 intervals and couplings"
			return fmt.Errorf("%s: %+v", rule, a)
		}
	}
	if a.Width%a.Heads != 0 || a.Width%a.PoolHeads != 0 {
		return fmt.Errorf("the width (%d) must be a multiple of the heads (%d) and pooling heads (%d)",
			a.Width, a.Heads, a.PoolHeads)
	}
	return nil
}

// Features returns the length of a token.
func (a Architecture) Features() int { return 1 + a.Lags + 2*a.Harmonics }

// The outputs of the heads.
const (
	Classes     = 2 // Spiking, bursting.
	Descriptors = 5 // As in package spike.
)

// Ops are the operations from which the network is built. A T holds rows of
// features. An operation with a name owns the parameters under that name.
type Ops[T any] interface {
	Linear(name string, x T, outputs int) T // x·weight + bias.
	Norm(name string, x T) T                // Layer normalisation, with gain and bias.
	Scale(name string, x T) T               // x times a gain per feature.
	GELU(x T) T                             // It may overwrite x.
	Dropout(x T) T
	Add(a, b T) T
	Concat(a, b T) T
	AddPositions(tokens T) T
	// Attend is scaled dot-product attention among the tokens of a train.
	Attend(query, key, value T, heads int) T
	// Pool averages a train's tokens. Each column of scores, over √width and
	// through a softmax, weighs its share of the features.
	Pool(scores, tokens T) T
}

// Summary is what the encoder and its heads make of a train.
type Summary[T any] struct {
	Logits      T // Of the classes.
	Descriptors T // Standardised logarithms.
	Context     T // What the flow is conditioned on.
}

// Summarize runs the encoder and both auxiliary heads.
func Summarize[T any](o Ops[T], a Architecture, tokens T) Summary[T] {
	z := encode(o, a, tokens)
	head := func(name string) T {
		hidden := residual(o, name+"0", z, a.Latent)
		return residual(o, name+"1", hidden, a.Latent)
	}
	class, descriptor := head("class"), head("descriptor")
	return Summary[T]{
		Logits:      o.Linear("class.out", class, Classes),
		Descriptors: o.Linear("descriptor.out", descriptor, Descriptors),
		Context:     o.Add(z, o.Add(o.Scale("class.mix", class), o.Scale("descriptor.mix", descriptor))),
	}
}

func encode[T any](o Ops[T], a Architecture, tokens T) T {
	x := o.Linear("input", tokens, a.Width)
	if a.DeepInput {
		x = o.Linear("input.second", o.GELU(x), a.Width)
	}
	x = o.Dropout(o.AddPositions(x))
	for block := range a.Blocks {
		name := "block" + strconv.Itoa(block)
		project := func(role string, x T) T { return o.Linear(name+"."+role, x, a.Width) }
		attended := o.Attend(project("query", x), project("key", x), project("value", x), a.Heads)
		change := o.Dropout(project("merge", attended))
		x = o.Norm(name+".merged", o.Add(x, change))
		x = residual(o, name, x, a.Width)
	}
	x = o.Norm("tokens.norm", o.Linear("tokens", x, a.Width))
	x = o.GELU(o.Dropout(x))

	keys := o.Linear("pool.key", x, a.Width)
	scores := o.Linear("pool.query", keys, a.PoolHeads)
	pooled := o.Norm("pool.norm", o.Pool(scores, x))
	z := o.Linear("latent", pooled, a.Latent)
	return o.GELU(o.Dropout(z))
}

// residual is the block R(x) = LN(x + GELU(F(x))), where F has two layers.
func residual[T any](o Ops[T], name string, x T, width int) T {
	hidden := o.GELU(o.Linear(name+".first", x, width))
	f := o.Linear(name+".second", o.Dropout(hidden), width)
	change := o.Dropout(o.GELU(f))
	return o.Norm(name+".norm", o.Add(x, change))
}

// MaxLogScale bounds the stretch of one coupling.
const MaxLogScale = 2

// Coupling returns two columns, shift and s, for coupling k. Going from a
// target towards the standard normal base, it maps coordinate k mod 2 to
//
//	(y − shift)·exp(−MaxLogScale·tanh s)
//
// and leaves the other coordinate, on which it depends, as it is.
func Coupling[T any](o Ops[T], a Architecture, k int, other, context T) T {
	name := "flow" + strconv.Itoa(k)
	input := o.Concat(other, context)
	hidden := o.GELU(o.Linear(name+".first", input, a.FlowWidth))
	hidden = o.GELU(o.Linear(name+".second", hidden, a.FlowWidth))
	return o.Linear(name+couplingOutput, hidden, 2)
}

const couplingOutput = ".affine"
