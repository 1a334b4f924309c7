package ddf

import (
	"context"
	"errors"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// Forecast implements model.Forecaster. Before a history that is shorter than
// the longest delay, the cell is taken to have stood at its first voltage.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	if err := errors.Join(m.check(), model.CheckDrive(history, drive, m.Unit)); err != nil {
		return nil, err
	}
	known := m.resample(history, drive.Step)
	current := m.resample(drive.Current, drive.Step)
	voltage, err := m.run(ctx, known, current)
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
		// V(n) = V(n−1) + f(S(n−1)) + w (I(n−1) + I(n))/2.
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
