package freerun

import (
	"context"

	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
)

// predict implements model.Predictor.
func (m *Model) predict(
	ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool,
) (model.Prediction, error) {
	result, err := model.PredictWith(m)(ctx, histories, drives, false)
	if err == nil && withCurrents {
		result.Currents, err = m.currents(ctx, histories[0], drives[0])
	}
	return result, err
}

// currents returns the current of each channel during the same run as Forecast, in µA/cm², outward positive.
func (m *Model) currents(ctx context.Context, history []float64, drive recording.Stimulus) ([]recording.Series, error) {
	cell, err := compartment.New(m.Description)
	if err != nil {
		return nil, err
	}
	var series []recording.Series
	for _, channel := range m.Description.Channels {
		values := make([]float64, len(drive.Current))
		unit := string(recording.MicroamperePerCm2)
		series = append(series, recording.Series{Name: channel.Name, Unit: unit, Values: values})
	}
	now := make([]float64, len(series))
	record := func(i int, state []float64) {
		cell.Currents(now, state)
		for k, current := range now {
			series[k].Values[i] = current
		}
	}
	return series, population.NeuronRun{Description: m.Description, History: history}.Visit(ctx, drive, record)
}
