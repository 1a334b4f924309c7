package rmm

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// Prediction is a run of a model, on the time grid of its input.
type Prediction struct {
	Voltage [][]float64 // By cell, mV.
	// Synaptic holds the current that each of Model.Synapses carries into its
	// cell: negative while it inhibits. Without the prior, a fit can move any
	// function of the cell's own voltage between this and the intrinsic current.
	Synaptic []recording.Series
}

// maxSamples bounds the length of a sweep at the model's step: over an hour at 0.1 ms.
const maxSamples = 50_000_000

// Forecast implements model.Forecaster for a model of one cell.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	p, err := m.ForecastCircuit(ctx, [][]float64{history}, []recording.Stimulus{drive})
	if err != nil {
		return nil, err
	}
	return p.Voltage[0], nil
}

// ForecastCircuit is Forecast with a history and a drive for each cell. The
// filters start as if the mean of the history had always held, so a cell that was
// not at rest needs a history of a few times the longest time constant.
func (m *Model) ForecastCircuit(ctx context.Context, histories [][]float64, drives []recording.Stimulus) (Prediction, error) {
	if len(histories) == 0 {
		return Prediction{}, errors.New("no history to start from")
	}
	if err := m.checkDrives(histories, drives); err != nil {
		return Prediction{}, err
	}
	return m.predict(ctx, histories, drives, len(histories[0]), 0)
}

// Observe runs the model as the observer of Eq. 8 along a recorded sweep. After
// history ms of measured voltage, each step predicts the voltage and then moves
// it by the fraction gain towards the measured one. The predictions are
// returned. A gain of 0 gives a free run; a gain of 1 gives the synaptic
// currents that the measured voltages imply.
func (m *Model) Observe(ctx context.Context, sweep recording.Circuit, history, gain float64) (Prediction, error) {
	measured, drives, err := m.observed(sweep, history, gain)
	if err != nil {
		return Prediction{}, err
	}
	return m.predict(ctx, measured, drives, sweep[0].Samples(history)+1, gain)
}

// observed checks the arguments of an observer, and returns each cell's signals.
func (m *Model) observed(sweep recording.Circuit, history, gain float64) (measured [][]float64, drives []recording.Stimulus, err error) {
	if !(gain >= 0 && gain <= 1 && history >= 0) {
		return nil, nil, fmt.Errorf("an observer needs a gain from 0 to 1 and a history of 0 ms or more, not %g and %g ms", gain, history)
	}
	if err := checkCircuit(sweep); err != nil {
		return nil, nil, err
	}
	for _, cell := range sweep {
		measured, drives = append(measured, cell.Voltage), append(drives, cell.Stimulus())
	}
	if history > sweep[0].Duration() {
		return nil, nil, fmt.Errorf("%s lasts %.6g ms, less than the history of %.6g ms; shorten the history", sweep[0].Name, sweep[0].Duration(), history)
	}
	return measured, drives, m.checkDrives(measured, drives)
}

func (m *Model) predict(ctx context.Context, measured [][]float64, drives []recording.Stimulus, known int, gain float64) (Prediction, error) {
	from, to, samples := drives[0].Step, m.Step(), len(drives[0].Current)
	ratio := from / to
	if recording.SameStep(from, to) {
		ratio = 1
	}
	steps := math.Ceil(float64(samples-1)*ratio-1e-6) + 1
	if steps > maxSamples {
		return Prediction{}, fmt.Errorf("the current spans %g steps of the model, over the limit of %d; check its time step, or split it", steps, maxSamples)
	}
	c := course{known: int(float64(known-1)*ratio+1e-6) + 1, gain: gain, synaptic: true}
	measuredSteps, first := c.known, make([]float64, m.Cells())
	if gain > 0 {
		measuredSteps = int(steps)
	}
	for cell, drive := range drives {
		voltage := measured[cell]
		if gain == 0 {
			voltage = voltage[:known] // Resampling must not look ahead.
		}
		c.current = append(c.current, recording.Resample(drive.Current, from, to, int(steps)))
		c.measured = append(c.measured, recording.Resample(voltage, from, to, measuredSteps))
		first[cell] = stat.Mean(c.measured[cell][:c.known], nil)
	}
	voltage, synaptic, err := newRunner(m, newState(m.layout, first)).run(ctx, c)
	if err != nil {
		return Prediction{}, err
	}
	for cell, values := range voltage {
		voltage[cell] = recording.Resample(values, to, from, samples)
		copy(voltage[cell], measured[cell][:known])
	}
	for k, values := range synaptic {
		synaptic[k] = recording.Resample(values, to, from, samples)
	}
	return m.prediction(voltage, synaptic), nil
}

func (m *Model) prediction(voltage, synaptic [][]float64) Prediction {
	p := Prediction{Voltage: voltage}
	for k, s := range m.layout.Synapses {
		p.Synaptic = append(p.Synaptic, recording.Series{Name: fmt.Sprintf("synapse_%d_to_%d", s.From+1, s.To+1), Unit: string(m.unit), Values: synaptic[k]})
	}
	return p
}

func (m *Model) checkDrives(measured [][]float64, drives []recording.Stimulus) error {
	if len(measured) != m.Cells() || len(drives) != m.Cells() {
		return fmt.Errorf("the model has %d cell(s), but was given %d voltage(s) and %d current(s); give one of each per cell",
			m.Cells(), len(measured), len(drives))
	}
	for cell, drive := range drives {
		if err := model.CheckDrive(measured[cell], drive, m.unit); err != nil {
			return err
		}
		if len(measured[cell]) != len(measured[0]) || len(drive.Current) != len(drives[0].Current) || !recording.SameStep(drive.Step, drives[0].Step) {
			return fmt.Errorf("cells 1 and %d are on different time grids; give signals recorded together", cell+1)
		}
	}
	return nil
}
