package ddf

// cell is a Model in motion. One step is
//
//	v := c.confine(c.intrinsic() + input)
//	c.push(v)
//
// where the input, in mV, is the current's weight times the mean current.
type cell struct {
	*tracker
	model   *Model
	basis   *features
	clipped []float64 // The state as a guarded field last saw it, within the guard's range.
}

// start returns the cell at the end of a measured history.
func (m *Model) start(history []float64) *cell {
	dimension := m.Embedding.Dimension()
	return &cell{
		tracker: m.Embedding.track(history, m.Step),
		model:   m,
		basis:   newFeatures(m.Field.Basis, m.Field.Centres, dimension),
		clipped: make([]float64, dimension),
	}
}

// intrinsic returns the next voltage that the cell would reach without input.
// In the paper's form that is V(n) + f(S(n)).
func (c *cell) intrinsic() float64 {
	weights, guard := c.model.Field.Weights, c.model.Guard
	if guard == nil {
		return c.state[0] + c.basis.sum(weights, c.state)
	}
	passive := guard.passive(c.clipped, c.state, c.model.Step)
	return guard.limit(passive + c.basis.sum(weights, c.clipped))
}

// confine applies the guard, if any, to a next voltage that includes the input.
// Of a move past the floor or the ceiling, a fast leak leaves only a share.
func (c *cell) confine(v float64) float64 {
	if guard := c.model.Guard; guard != nil {
		limited := guard.limit(v)
		return limited + (v-limited)*wallTime/(wallTime+c.model.Step)
	}
	return v
}
