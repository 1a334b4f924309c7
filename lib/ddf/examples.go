package ddf

// example is one row of a regression: targets ≈ f(state) + weights · inputs.
type example struct {
	state  []float64
	linear []float64 // The inputs, then the targets.
	weight float64   // Multiplies the whole row.
}

// The places in example.linear, for a map of the voltage.
const (
	atCurrent = iota // The input: the mean current over the step.
	atChange         // The target: V(n+1) − V(n).
)

// examples returns a row of the voltage's regression for each step.
func (ss stretches) examples(e Embedding, step float64) []example {
	dimension := e.Dimension()
	width := dimension + 2 // The state, the current and the change.
	rows := make([]example, 0, ss.steps())
	values := make([]float64, 0, cap(rows)*width) // All rows share one array.
	for _, s := range ss {
		t := e.track(s.history(), step)
		for n := s.start; n+1 < len(s.voltage); n++ {
			values = append(values, t.state...)
			values = append(values, s.meanCurrent(n), s.voltage[n+1]-s.voltage[n])
			row := values[len(values)-width:]
			rows = append(rows, example{state: row[:dimension:dimension], linear: row[dimension:], weight: 1})
			t.push(s.voltage[n+1])
		}
	}
	return rows
}

func statesOf(examples []example) [][]float64 {
	states := make([][]float64, len(examples))
	for i, e := range examples {
		states[i] = e.state
	}
	return states
}
