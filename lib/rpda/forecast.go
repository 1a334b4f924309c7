package rpda

import (
	"cmp"
	"context"

	"neurofit/lib/internal/engine/collocation"
	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
)

// Forecast implements model.Forecaster. The gates start at their steady state
// and follow the history, so a history of 100 ms or more prepares the slow ones.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	run, err := m.afterHistory(history, drive)
	if err != nil {
		return nil, err
	}
	return run.Voltage(ctx, drive)
}

// Currents returns the current of each channel during the same run as Forecast,
// in µA/cm², outward positive. Given the whole measured voltage as the history,
// it returns the currents that the model needs to explain that voltage.
func (m *Model) Currents(ctx context.Context, history []float64, drive recording.Stimulus) ([]recording.Series, error) {
	run, err := m.afterHistory(history, drive)
	if err != nil {
		return nil, err
	}
	currents, record, err := m.currentRecorder(len(drive.Current))
	if err != nil {
		return nil, err
	}
	if err := run.Visit(ctx, drive, record); err != nil {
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
		series = append(series, recording.Series{
			Name:   channel.Name,
			Unit:   string(recording.MicroamperePerCm2),
			Values: make([]float64, samples),
		})
	}
	now := make([]float64, len(series))
	return series, func(i int, state []float64) {
		cell.Currents(now, state)
		for k, current := range now {
			series[k].Values[i] = current
		}
	}, nil
}

func (m *Model) afterHistory(history []float64, drive recording.Stimulus) (population.NeuronRun, error) {
	err := cmp.Or(collocation.Check(m.Description), model.CheckDrive(history, drive, m.Description.CurrentUnit()))
	return population.NeuronRun{Description: m.Description, History: history}, err
}

func (m *Model) freeRun(start []float64) population.NeuronRun {
	return population.NeuronRun{Description: m.Description, Start: start}
}
