package freerun

import (
	"context"
	"encoding/json"
	"fmt"
	"math"

	"neurofit/lib/internal/formula"
	"neurofit/lib/internal/scheme"
	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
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
	const longestStep, mostSubsteps = 0.025, 4000 // ms; per sample.
	if err := model.CheckDrive(history, drive, m.Description.CurrentUnit()); err != nil {
		return nil, err
	}
	substeps := math.Ceil(drive.Step / longestStep * (1 - 1e-6))
	if substeps > mostSubsteps {
		return nil, fmt.Errorf("the current has a sample every %g ms; check its time unit", drive.Step)
	}
	rule := scheme.New(scheme.FromDescription(m.Description, nil), formula.Number(drive.Step/substeps), false)
	machine, stepper := formula.NewMachine[float64](rule.Program, 1), formula.NewStepper[float64](rule.Program, rule.Step)
	rule.Start(machine, history[0])
	voltage := append(make([]float64, 0, len(drive.Current)), history...)
	input, output := make([][formula.Lanes]float64, 1), make([][formula.Lanes]float64, 1)
	for i := 1; i < len(drive.Current); i++ {
		if i%256 == 1 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for k := 0.0; k < substeps; k++ {
			input[0][0] = drive.Current[i-1] + (drive.Current[i]-drive.Current[i-1])*(k+0.5)/substeps
			if machine.Steps(stepper, input, output); i < len(history) {
				machine.Voltage()[0] = history[i-1] + (history[i]-history[i-1])*(k+1)/substeps
			}
		}
		if v := output[0][0]; i >= len(history) && model.Diverged(v) {
			return nil, &model.DivergedError{Time: float64(i) * drive.Step, Voltage: v}
		} else if i >= len(history) {
			voltage = append(voltage, v)
		}
	}
	return voltage, nil
}
