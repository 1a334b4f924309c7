package ddf

import (
	"context"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// sensitivity follows the derivatives of a nudged run with respect to the
// unknowns, for a guarded Gaussian model whose embedding has only memories.
// A nil sensitivity does nothing.
//
// The derivatives are long rows, and updating them at every step would be most
// of the work. So between two recorded errors only the small matrix mix is
// updated, which says how to combine the rows of stack.
type sensitivity struct {
	// stack holds each coordinate's derivatives at the last recorded error,
	// then the basis functions and the current at each step since.
	stack vec.Matrix
	// mix has a row for each coordinate, and a last one for the forecast.
	mix   vec.Matrix
	mixed vec.Matrix // mix × stack: the derivatives themselves.
	taken int        // Steps since the last recorded error.

	slope []float64 // The derivative of the next voltage by each coordinate.
	terms []float64 // Each Gaussian times its weight.

	gram    vec.Matrix // [J e]ᵀ[J e], for the derivatives J and the errors e.
	block   vec.Matrix // Rows of [J e] that are not yet in gram.
	waiting int        // How many there are.
}

func newSensitivity(m *Model) *sensitivity {
	dimension, terms := m.Embedding.Dimension(), len(m.Field.Weights)
	unknowns := terms + 1
	depth := dimension + errorSpacing(m.Step)
	return &sensitivity{
		stack: vec.NewMatrix(depth, unknowns),
		mix:   vec.NewMatrix(dimension+1, depth),
		mixed: vec.NewMatrix(dimension+1, unknowns),
		slope: make([]float64, dimension),
		terms: make([]float64, terms),
		gram:  vec.NewMatrix(unknowns+1, unknowns+1),
		block: vec.NewMatrix(blockRows, unknowns+1),
	}
}

// restart begins a stretch, whose first state is measured and so has no derivatives.
func (s *sensitivity) restart() {
	if s != nil {
		clear(s.stack.Data)
		s.resetMix()
	}
}

// resetMix says that each coordinate's derivatives are its own row of the stack.
func (s *sensitivity) resetMix() {
	clear(s.mix.Data)
	for k := range s.slope {
		vec.Row(s.mix, k)[k] = 1
	}
	s.taken = 0
}

// advance returns the cell's forecast for one step, and follows the
// derivatives into a next state that keeps the given share of the forecast's error.
func (s *sensitivity) advance(c *cell, current, kept float64) float64 {
	dimension := len(s.slope)
	direct := vec.Row(s.stack, dimension+s.taken)
	next := s.linearise(c, direct, current)

	// The chain rule, with d for the derivative by the unknowns:
	//
	//	d forecast = Σ slope_k·d S_k + direct
	//	d S_k     += rate_k (d V − d S_k), for each fading average
	//	d V        = kept·d forecast, since the data have no derivative
	voltage, forecast := vec.Row(s.mix, 0), vec.Row(s.mix, dimension)
	clear(forecast)
	for k, slope := range s.slope {
		row := vec.Row(s.mix, k)[:dimension+s.taken]
		for j, x := range row {
			forecast[j] += slope * x
			if k > 0 {
				row[j] += c.rates[k-1] * (voltage[j] - x)
			}
		}
	}
	forecast[dimension+s.taken] = 1
	for j, x := range forecast {
		voltage[j] = kept * x
	}
	s.taken++
	return next
}

// linearise returns the next voltage. It stores the derivatives with respect to
// the unknowns in direct, and those with respect to the state in s.slope.
func (s *sensitivity) linearise(c *cell, direct []float64, current float64) float64 {
	m, guard := c.model, c.model.Guard
	passive := guard.passive(c.clipped, c.state, m.Step)
	c.basis.row(direct, c.clipped)
	direct[len(s.terms)] = current
	floats.MulTo(s.terms, direct[:len(s.terms)], m.Field.Weights)
	field := floats.Sum(s.terms)
	for k, x := range c.state {
		switch {
		case x == c.clipped[k]: // Within its range, ∂f/∂x = 2R Σ w_q ψ_q (c_q − x).
			moment := floats.Dot(s.terms, vec.Row(c.basis.centres, k))
			s.slope[k] = 2 * m.Field.Basis.Shape * (moment - field*x)
		case k > 0 && x > c.clipped[k]: // An average above its range acts only through the guard's pull.
			s.slope[k] = -pull(m.Step)
		default: // The field does not see a clipped coordinate move.
			s.slope[k] = 0
		}
	}
	s.slope[0] += 1 - guard.Leak
	intrinsic := guard.limit(passive + field)
	driven := intrinsic + m.CurrentWeight*current
	if intrinsic != passive+field || guard.limit(driven) != driven { // Held at the floor or the ceiling.
		clear(s.slope)
		clear(direct)
	}
	return c.confine(driven)
}

// record adds the last forecast's error, with a weight, to the equations.
func (s *sensitivity) record(ctx context.Context, miss, weight float64) error {
	if s == nil {
		return nil
	}
	dimension, unknowns := len(s.slope), s.stack.Cols
	vec.Mul(blas.NoTrans, blas.NoTrans, 1, s.mix, s.stack, 0, s.mixed)
	copy(s.stack.Data, s.mixed.Data[:dimension*unknowns])
	s.resetMix()
	row := vec.Row(s.block, s.waiting)
	floats.ScaleTo(row[:unknowns], weight, vec.Row(s.mixed, dimension))
	row[unknowns] = weight * miss
	s.waiting++
	if s.waiting == blockRows {
		return s.flush(ctx)
	}
	return nil
}

// flush adds the waiting rows to gram.
func (s *sensitivity) flush(ctx context.Context) error {
	if s == nil || s.waiting == 0 {
		return ctx.Err()
	}
	rows := vec.Sub(s.block, 0, 0, s.waiting, s.block.Cols)
	s.waiting = 0
	return vec.AddGram(ctx, 1, s.gram, rows)
}
