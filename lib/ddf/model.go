package ddf

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/recording"
)

// Model is a DDF neuron, the map
//
//	V(n+1) = V(n) + f(S(n)) + CurrentWeight (I(n) + I(n+1))/2.
//
// It is safe for concurrent use.
type Model struct {
	Step          float64               `json:"step_ms"` // h.
	Unit          recording.CurrentUnit `json:"current_unit"`
	Embedding     Embedding             `json:"embedding"`       // S.
	Field         Field                 `json:"field"`           // f, in mV per step.
	CurrentWeight float64               `json:"current_weight"`  // mV per step and unit of current.
	Guard         *Guard                `json:"guard,omitempty"` // nil in the paper's plain form.
}

// Capacitance returns the estimate h / CurrentWeight, in nF for a current in
// nA and in µF/cm² for one in µA/cm². A plain fit with delays overestimates
// it, because the delays already carry much of what the current would tell.
func (m *Model) Capacitance() float64 { return m.Step / m.CurrentWeight }

// UnmarshalJSON reads a model and checks it.
func (m *Model) UnmarshalJSON(text []byte) error {
	type unchecked Model
	if err := json.Unmarshal(text, (*unchecked)(m)); err != nil {
		return err
	}
	return m.check()
}

func (m *Model) check() error {
	const shortestStep, longestStep = 1e-4, 1e4 // ms.
	if !(m.Step >= shortestStep && m.Step <= longestStep) {
		return fmt.Errorf("the model's step is %g ms; it must be from %g to %g", m.Step, shortestStep, longestStep)
	}
	if m.Unit != recording.Nanoampere && m.Unit != recording.MicroamperePerCm2 {
		return fmt.Errorf("the model's current unit, %q, is unknown", m.Unit)
	}
	dimension := m.Embedding.Dimension()
	return errors.Join(m.Embedding.check(), m.Field.check(dimension), m.Guard.check(dimension))
}

// clone returns a copy of m whose weights and guard can be changed.
func (m *Model) clone() *Model {
	twin := *m
	twin.Field.Weights = slices.Clone(m.Field.Weights)
	if m.Guard != nil {
		guard := *m.Guard
		twin.Guard = &guard
	}
	return &twin
}
