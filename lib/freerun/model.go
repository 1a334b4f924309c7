package freerun

import (
	"context"
	"encoding/json"
	"fmt"

	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
)

// Model is a description with fitted values.
type Model struct {
	Description compartment.Description `json:"description"`
	// Low and High span each parameter over fits as good as this one that lie near it. Another seed may find others.
	Low  []float64 `json:"low"`
	High []float64 `json:"high"`
}

// UnmarshalJSON reads a model and checks that it is whole.
func (m *Model) UnmarshalJSON(text []byte) error {
	type plain Model
	if err := json.Unmarshal(text, (*plain)(m)); err != nil {
		return err
	}
	if n := len(m.Description.Parameters()); len(m.Low) != n || len(m.High) != n {
		return fmt.Errorf("the model has %d parameters, but %d ranges", n, min(len(m.Low), len(m.High)))
	}
	return m.Description.Check()
}

// Forecast implements model.Forecaster. The gates start settled and follow the history.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	if err := model.CheckDrive(history, drive, m.Description.CurrentUnit()); err != nil {
		return nil, err
	}
	return population.NeuronRun{Description: m.Description, History: history}.Voltage(ctx, drive)
}
