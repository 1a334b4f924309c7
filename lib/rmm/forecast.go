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
	// That includes a constant, which Model.Anchor takes out.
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
func (m *Model) ForecastCircuit(
	ctx context.Context, histories [][]float64, drives []recording.Stimulus,
) (Prediction, error) {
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
	if err := m.checkObserver(sweep, history, gain); err != nil {
		return Prediction{}, err
	}
	measured, drives := signalsOf(sweep)
	return m.predict(ctx, measured, drives, sweep[0].Samples(history)+1, gain)
}

// signalsOf returns each cell's voltage and injected current.
func signalsOf(sweep recording.Circuit) (measured [][]float64, drives []recording.Stimulus) {
	for _, cell := range sweep {
		measured = append(measured, cell.Voltage)
		drives = append(drives, cell.Stimulus())
	}
	return measured, drives
}

func (m *Model) checkObserver(sweep recording.Circuit, history, gain float64) error {
	if !(gain >= 0 && gain <= 1 && history >= 0) {
		return fmt.Errorf("an observer needs a gain from 0 to 1 and a history of 0 ms or more, not %g and %g ms",
			gain, history)
	}
	if err := checkCircuit(sweep); err != nil {
		return err
	}
	if r := sweep[0]; history > r.Duration() {
		return fmt.Errorf("%s lasts %.6g ms, less than the history of %.6g ms; shorten the history",
			r.Name, r.Duration(), history)
	}
	return m.checkDrives(signalsOf(sweep))
}

// predict resamples the signals to the model's step, runs it, and resamples the result back.
// The first known samples of the voltage are the measured ones.
func (m *Model) predict(
	ctx context.Context, measured [][]float64, drives []recording.Stimulus, known int, gain float64,
) (Prediction, error) {
	from, to := drives[0].Step, m.Step()
	samples := len(drives[0].Current)
	ratio := from / to
	if recording.SameStep(from, to) {
		ratio = 1
	}
	steps := math.Ceil(float64(samples-1)*ratio-1e-6) + 1
	if steps > maxSamples {
		return Prediction{}, fmt.Errorf("the current spans %g steps of the model, over the limit of %d; "+
			"check its time step, or split it", steps, maxSamples)
	}
	c := course{known: int(float64(known-1)*ratio+1e-6) + 1, gain: gain, synaptic: true}
	first := make([]float64, m.Cells()) // The voltage at which the filters start.
	measuredSteps := c.known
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
		p.Synaptic = append(p.Synaptic, recording.Series{
			Name:   fmt.Sprintf("synapse_%d_to_%d", s.From+1, s.To+1),
			Unit:   string(m.unit),
			Values: synaptic[k],
		})
	}
	return p
}

func (m *Model) checkDrives(measured [][]float64, drives []recording.Stimulus) error {
	if len(measured) != m.Cells() || len(drives) != m.Cells() {
		return fmt.Errorf("the model has %d cell(s), but was given %d voltage(s) and %d current(s); "+
			"give one of each per cell", m.Cells(), len(measured), len(drives))
	}
	for cell, drive := range drives {
		if err := model.CheckDrive(measured[cell], drive, m.unit); err != nil {
			return err
		}
		sameLengths := len(measured[cell]) == len(measured[0]) && len(drive.Current) == len(drives[0].Current)
		if !sameLengths || !recording.SameStep(drive.Step, drives[0].Step) {
			return fmt.Errorf("cells 1 and %d are on different time grids; give signals recorded together", cell+1)
		}
	}
	return nil
}
