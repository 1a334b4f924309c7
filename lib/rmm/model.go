package rmm

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
)

// Model is a fitted cell or circuit. It is safe for concurrent use.
type Model struct {
	layout  *core.Layout
	weights []float32
	unit    recording.CurrentUnit
	guards  []guard // By cell; nil for the paper's plain form.
	precise bool    // Its networks run in double precision; see Flat.
}

var _ model.Forecaster = (*Model)(nil)

// Cells returns the number of cells.
func (m *Model) Cells() int { return m.layout.Cells() }

// Step returns the model's time step δ, in ms.
func (m *Model) Step() float64 { return m.layout.Step }

// TimeConstants returns those of each cell's filter bank, in ms.
func (m *Model) TimeConstants() []float64 { return slices.Clone(m.layout.TimeConstants) }

// Synapses returns the connections between the cells.
func (m *Model) Synapses() []Synapse { return slices.Clone(m.layout.Synapses) }

// Contraction returns the largest size of an eigenvalue of the filter banks.
// Below 1 their states forget how they started (Eq. 21), which is what makes
// warm-up, teacher forcing and the admittance well defined.
func (m *Model) Contraction() float64 {
	largest := 0.0
	for _, filter := range m.layout.Filters {
		for _, stage := range filter.Bank { // A is triangular, with the poles on its diagonal.
			largest = max(largest, math.Abs(stage.Pole))
		}
	}
	return largest
}

type modelJSON struct {
	core.Shape
	Unit    recording.CurrentUnit `json:"current_unit"`
	Guards  []guard               `json:"guards,omitempty"`
	Weights []float32             `json:"weights"`
}

// MarshalJSON implements json.Marshaler.
func (m Model) MarshalJSON() ([]byte, error) {
	if m.layout == nil {
		return nil, errors.New("the model has not been fitted")
	}
	return json.Marshal(modelJSON{Shape: m.layout.Shape, Unit: m.unit, Guards: m.guards, Weights: m.weights})
}

// UnmarshalJSON implements json.Unmarshaler. It refuses an inconsistent model.
func (m *Model) UnmarshalJSON(text []byte) error {
	var stored modelJSON
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	if err := stored.Check(); err != nil {
		return err
	}
	read := Model{
		layout:  core.NewLayout(stored.Shape),
		weights: stored.Weights,
		unit:    stored.Unit,
		guards:  stored.Guards,
	}
	if err := read.check(); err != nil {
		return err
	}
	*m = read
	return nil
}

func (m *Model) check() error {
	notFinite := func(w float32) bool { return !(math.Abs(float64(w)) <= math.MaxFloat32) }
	switch {
	case len(m.weights) != m.layout.Weights:
		return fmt.Errorf("the model has %d weights, but its layers need %d", len(m.weights), m.layout.Weights)
	case slices.ContainsFunc(m.weights, notFinite):
		return errors.New("the model has a weight that is not finite")
	case m.unit != recording.Nanoampere && m.unit != recording.MicroamperePerCm2:
		return fmt.Errorf("the model's current has the unknown unit %q", m.unit)
	case m.guards != nil && len(m.guards) != m.Cells():
		return fmt.Errorf("the model has %d guards for %d cells", len(m.guards), m.Cells())
	}
	for cell := range m.Cells() {
		if !(m.own(cell, core.Elastance) > 0) {
			return fmt.Errorf("the capacitance of cell %d is not positive", cell+1)
		}
		if m.guards != nil && !m.guards[cell].valid() {
			return fmt.Errorf("the guard of cell %d has limits out of order", cell+1)
		}
	}
	return nil
}

// own returns one of a cell's own weights, such as core.Leak.
func (m *Model) own(cell, which int) float64 { return float64(m.weights[cell*core.CellWeights+which]) }

// leak returns a cell's leak current at the voltage v.
func (m *Model) leak(cell int, v float64) float64 {
	return m.own(cell, core.Leak)*(v-m.layout.LeakCentre) + m.own(cell, core.Offset)
}
