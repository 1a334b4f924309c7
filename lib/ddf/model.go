package ddf

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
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

// Forecast implements model.Forecaster. Before a history that is shorter than
// the longest delay, the cell is taken to have stood at its first voltage.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	if err := errors.Join(m.check(), model.CheckDrive(history, drive, m.Unit)); err != nil {
		return nil, err
	}
	voltage, err := m.run(ctx, m.resample(history, drive.Step), m.resample(drive.Current, drive.Step))
	if err != nil {
		return nil, err
	}
	return m.restore(voltage, history, drive), nil
}

// resample moves values from a grid of the given step to the model's.
func (m *Model) resample(values []float64, step float64) []float64 {
	return recording.Recording{Step: step, Voltage: values}.Resample(m.Step).Voltage
}

// restore moves a free run back to the grid of drive, and puts history at its start.
func (m *Model) restore(voltage, history []float64, drive recording.Stimulus) []float64 {
	if !recording.SameStep(m.Step, drive.Step) {
		voltage = recording.Resample(voltage, m.Step, drive.Step, len(drive.Current))
	}
	copy(voltage, history)
	return voltage
}

// cancelEvery is how many steps a run takes between looks at its context.
const cancelEvery = 4096

// run continues history to the length of current, both at the model's step.
func (m *Model) run(ctx context.Context, history, current []float64) ([]float64, error) {
	voltage := append(make([]float64, 0, len(current)), history...)
	c := m.start(history)
	for n := len(history); n < len(current); n++ {
		v := c.confine(c.intrinsic() + m.CurrentWeight*(current[n-1]+current[n])/2)
		if neuron.Diverged(v) {
			return nil, &neuron.DivergedError{Time: float64(n) * m.Step, Voltage: v}
		}
		if n%cancelEvery == 0 && ctx.Err() != nil {
			break
		}
		c.push(v)
		voltage = append(voltage, v)
	}
	return voltage, ctx.Err()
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

// cell is a Model in motion.
type cell struct {
	*tracker
	model  *Model
	basis  *features
	inside []float64 // The state as a guarded field last saw it.
}

func (m *Model) start(history []float64) *cell {
	dimension := m.Embedding.Dimension()
	return &cell{
		tracker: m.Embedding.track(history, m.Step), model: m,
		basis: newFeatures(m.Field.Basis, m.Field.Centres, dimension), inside: make([]float64, dimension),
	}
}

// intrinsic returns the next voltage that the cell would reach without input.
func (c *cell) intrinsic() float64 {
	weights, guard := c.model.Field.Weights, c.model.Guard
	if guard == nil {
		return c.state[0] + c.basis.sum(weights, c.state)
	}
	passive := guard.passive(c.inside, c.state, c.model.Step)
	return guard.limit(passive + c.basis.sum(weights, c.inside))
}

// confine applies the guard, if any, to a next voltage that includes the input.
func (c *cell) confine(v float64) float64 {
	if guard := c.model.Guard; guard != nil {
		limited := guard.limit(v)
		return limited + (v-limited)*wallTime/(wallTime+c.model.Step)
	}
	return v
}
