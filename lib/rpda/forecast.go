package rpda

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda/internal/collocation"
)

const (
	longestStep  = 0.025 // Of the implicit rule in a forecast, ms.
	mostSubsteps = 4000  // Per sample.
)

// Forecast implements model.Forecaster. The gates start at their steady state
// and follow the history, so a history of 100 ms or more prepares the slow ones.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	voltage := make([]float64, len(drive.Current))
	err := m.afterHistory(ctx, history, drive, func(i int, state []float64) { voltage[i] = state[0] })
	if err != nil {
		return nil, err
	}
	copy(voltage, history)
	return voltage, nil
}

// Currents returns the current of each channel during the same run as Forecast,
// in µA/cm², outward positive. Given the whole measured voltage as the history,
// it returns the currents that the model needs to explain that voltage.
func (m *Model) Currents(ctx context.Context, history []float64, drive recording.Stimulus) ([]recording.Series, error) {
	currents, record, err := m.currentRecorder(len(drive.Current))
	if err == nil {
		err = m.afterHistory(ctx, history, drive, record)
	}
	if err != nil {
		return nil, err
	}
	return currents, nil
}

// visitor receives the state at sample i. It must not keep the slice.
type visitor func(i int, state []float64)

// currentRecorder returns a series per channel and the visitor that fills them.
func (m *Model) currentRecorder(samples int) ([]recording.Series, visitor, error) {
	cell, err := compartment.New(m.Description)
	if err != nil {
		return nil, nil, err
	}
	var series []recording.Series
	for _, channel := range m.Description.Channels {
		series = append(series, recording.Series{Name: channel.Name, Unit: string(recording.MicroamperePerCm2), Values: make([]float64, samples)})
	}
	now := make([]float64, len(series))
	return series, func(i int, state []float64) {
		cell.Currents(now, state)
		for k, current := range now {
			series[k].Values[i] = current
		}
	}, nil
}

func (m *Model) afterHistory(ctx context.Context, history []float64, drive recording.Stimulus, visit visitor) error {
	cell, err := compartment.New(m.Description)
	if err != nil {
		return err
	}
	if err := cmp.Or(collocation.Check(m.Description), model.CheckDrive(history, drive, cell.CurrentUnit())); err != nil {
		return err
	}
	return m.run(ctx, cell.Steady(history[0]), history, drive, visit)
}

func (m *Model) freeVoltage(ctx context.Context, start []float64, drive recording.Stimulus) ([]float64, error) {
	voltage := make([]float64, len(drive.Current))
	return voltage, m.run(ctx, start, nil, drive, func(i int, state []float64) { voltage[i] = state[0] })
}

// run integrates from a state, with the voltage clamped for as long as the
// history lasts. It uses the implicit rule of the fit, because fitted gates can
// be too fast for an explicit one.
func (m *Model) run(ctx context.Context, start, history []float64, drive recording.Stimulus, visit visitor) error {
	substeps := math.Ceil(drive.Step / longestStep * (1 - 1e-6))
	if substeps > mostSubsteps {
		return fmt.Errorf("the current has a sample every %g ms; check its time unit", drive.Step)
	}
	system, state := collocation.New(m.Description, 0), slices.Clone(start)
	system.SetState(state)
	visit(0, state)
	for i := 1; i < len(drive.Current); i++ {
		if i%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		step, input := system.Free, drive.Current
		if i < len(history) {
			step, input = system.Clamp, history
		}
		rise, solved := (input[i]-input[i-1])/substeps, true
		for k := 0.0; k < substeps && solved; k++ {
			solved = step(drive.Step/substeps, input[i-1]+k*rise, input[i-1]+(k+1)*rise)
		}
		system.State(state)
		if !solved || model.Diverged(state[0]) {
			return &model.DivergedError{Time: float64(i) * drive.Step, Voltage: state[0]}
		}
		visit(i, state)
	}
	return nil
}
