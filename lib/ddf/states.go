package ddf

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// gateScale multiplies gates inside distances, so that they span about as much
// as the voltage does in mV. Unscaled, they would hardly affect the field.
const gateScale = 100

// StateModel forecasts every state of a simulated neuron (section 4.4):
// u_a(n+1) = u_a(n) + f_a(u(n)), and the voltage also takes the current.
type StateModel struct {
	step          float64
	unit          recording.CurrentUnit
	names         []string
	fields        []Field // One per state, on shared centres.
	currentWeight float64
}

// FitStates fits a map to a trajectory whose first state is the voltage and
// whose others are gates between 0 and 1.
func FitStates(ctx context.Context, data neuron.Trajectory, s FieldSettings) (*StateModel, error) {
	if len(data.States) == 0 {
		return nil, errors.New("the trajectory has no states")
	}
	if err := recording.CheckTraining([]recording.Recording{data.Recording()}); err != nil {
		return nil, err
	}
	current := data.Stimulus.Current
	for k, values := range data.States {
		if len(values) != len(current) || !num.Finite(values...) {
			return nil, fmt.Errorf("state %d needs %d finite samples, as the current has", k, len(current))
		}
	}
	examples := make([]example, len(current)-1)
	for n := range examples {
		meanCurrent := (current[n] + current[n+1]) / 2
		e := example{state: make([]float64, len(data.States)), linear: []float64{meanCurrent}, weight: 1}
		gatherState(e.state, data.States, n)
		for _, values := range data.States {
			e.linear = append(e.linear, values[n+1]-values[n])
		}
		examples[n] = e
	}
	fields, inputWeights, err := fitFields(ctx, examples, 1, s)
	if err != nil {
		return nil, err
	}
	return &StateModel{
		step:          data.Stimulus.Step,
		unit:          data.Stimulus.Unit,
		names:         data.Names,
		fields:        fields,
		currentWeight: inputWeights[0],
	}, nil
}

// gatherState stores sample n of states in dst, as the field sees it.
func gatherState(dst []float64, states [][]float64, n int) {
	for k, values := range states {
		dst[k] = values[n]
	}
	floats.Scale(gateScale, dst[1:])
}

// Capacitance returns the estimate of the membrane capacitance; see Model.Capacitance.
func (m *StateModel) Capacitance() float64 { return m.step / m.currentWeight }

// Forecast runs freely from the state start under drive, which must have the
// step of the training data.
func (m *StateModel) Forecast(
	ctx context.Context, start []float64, drive recording.Stimulus,
) (neuron.Trajectory, error) {
	if len(start) != len(m.fields) || !recording.SameStep(drive.Step, m.step) {
		return neuron.Trajectory{}, fmt.Errorf("the model takes %d states and steps of %g ms; got %d and %g ms",
			len(m.fields), m.step, len(start), drive.Step)
	}
	if err := model.CheckDrive(start[:1], drive, m.unit); err != nil {
		return neuron.Trajectory{}, err
	}
	states := make([][]float64, len(start))
	for k := range states {
		states[k] = slices.Repeat(start[k:k+1], len(drive.Current))
	}
	basis := newFeatures(m.fields[0].Basis, m.fields[0].Centres, len(start))
	point := make([]float64, len(start))
	row := make([]float64, basis.terms())
	for n := 0; n+1 < len(drive.Current) && ctx.Err() == nil; n++ {
		gatherState(point, states, n)
		basis.row(row, point)
		for k, field := range m.fields {
			states[k][n+1] = states[k][n] + floats.Dot(field.Weights, row)
		}
		states[0][n+1] += m.currentWeight * (drive.Current[n] + drive.Current[n+1]) / 2
		if v := states[0][n+1]; neuron.Diverged(v) {
			return neuron.Trajectory{}, &neuron.DivergedError{Time: float64(n+1) * m.step, Voltage: v}
		}
	}
	return neuron.Trajectory{Stimulus: drive, Names: m.names, States: states}, ctx.Err()
}
