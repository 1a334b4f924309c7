package wavenet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// Model forecasts a cell's voltage from its earlier voltage and its current,
// as in the paper's Paradigm II. It is safe for concurrent use, and
// round-trips through encoding/json.
//
// Unless it was fitted as Plain, it cannot diverge. Its network only corrects
// a passive membrane, sees each input clipped to its trained range, and cannot
// push the voltage further out of that range. The voltage stops at −200 mV, and
// 15 mV above the highest training spike or, without spikes, at +100 mV.
type Model struct{ stored storedModel }

var _ model.Forecaster = (*Model)(nil)

type storedModel struct {
	Recipe   Recipe                `json:"recipe"`
	Unit     recording.CurrentUnit `json:"current_unit"`
	Voltage  Range                 `json:"trained_voltage_mV"`
	Current  Range                 `json:"trained_current"`
	Membrane *membrane             `json:"membrane,omitempty"` // Nil in the plain form.
	Network  *Network              `json:"network"`
}

// Recipe returns the choices that define the model.
func (m *Model) Recipe() Recipe {
	recipe := m.stored.Recipe
	recipe.Lags, recipe.Averages = slices.Clone(recipe.Lags), slices.Clone(recipe.Averages)
	return recipe
}

// Step returns the model's time step, in ms.
func (m *Model) Step() float64 { return m.stored.Recipe.Step }

// Unit returns the unit of the current that the model was trained on.
func (m *Model) Unit() recording.CurrentUnit { return m.stored.Unit }

// Plain reports whether the model is the paper's bare network, which can diverge.
func (m *Model) Plain() bool { return m.stored.Membrane == nil }

// Forecast implements model.Forecaster.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	voltage, _, err := m.Run(ctx, history, drive)
	return voltage, err
}

// Run is Forecast, and also returns the first time at which the voltage or the
// current lay outside its trained range by over a twentieth of that range. The
// Exit is nil if neither did, and is returned even if the run then diverged.
func (m *Model) Run(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, *Exit, error) {
	const mostSteps = 200e6
	if err := model.CheckDrive(history, drive, m.Unit()); err != nil {
		return nil, nil, err
	}
	step := m.Step()
	steps := math.Ceil(float64(len(drive.Current)-1)*drive.Step/step - 1e-6)
	if steps > mostSteps {
		return nil, nil, fmt.Errorf("the forecast takes %.3g steps of %g ms, over the limit of %.3g; forecast a shorter window", steps, step, mostSteps)
	}
	known := int(float64(len(history)-1)*drive.Step/step+1e-6) + 1
	current := recording.Resample(drive.Current, drive.Step, step, int(steps)+1)
	voltage, err := m.freeRun(ctx, recording.Resample(history, drive.Step, step, known), current)
	exit := m.exit(voltage, current, known-1)
	if err != nil {
		return nil, exit, err
	}
	voltage = recording.Resample(voltage, step, drive.Step, len(drive.Current))
	copy(voltage, history)
	return voltage, exit, nil
}

// freeRun continues history to the end of current, both at the model's step.
// With a *neuron.DivergedError it returns the voltage up to that moment.
func (m *Model) freeRun(ctx context.Context, history, current []float64) ([]float64, error) {
	s := &m.stored
	voltage := append(make([]float64, 0, len(current)), history...)
	memory, predictor := s.Recipe.newMemory(history[0]), s.Network.NewPredictor()
	var output [1]float64
	for i := range len(current) - 1 {
		if i%65536 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		inputs := memory.next(voltage[:i+1], current[i])
		if i+1 < len(history) {
			continue
		}
		if !m.Plain() {
			for k, trained := range s.Network.stored.Trained {
				inputs[k] = trained.clamp(inputs[k])
			}
		}
		predictor.Predict(output[:], inputs)
		if !m.Plain() {
			output[0] = s.guard(voltage[i], output[0], current[i], current[i+1])
		}
		voltage = append(voltage, output[0])
		if neuron.Diverged(output[0]) || m.Plain() && !predictor.reaches(output[:]) {
			return voltage, &neuron.DivergedError{Time: float64(i+1) * s.Recipe.Step, Voltage: output[0]}
		}
	}
	return voltage, nil
}

// guard returns the voltage after a step in which the network asks for a
// correction, in mV, and the current goes from from to to.
func (s *storedModel) guard(voltage, correction, from, to float64) float64 {
	const onset = 0.08 // The bias sets in over this fraction of the voltage's range.
	share := Range{0, 1}.clamp(1 + (voltage-s.Recipe.Focus.Voltage)/(onset*s.Voltage.width()))
	correction += share * s.Recipe.Bias * (s.Membrane.Gains[0] + s.Membrane.Gains[1])
	if voltage > s.Voltage.Hi && correction > 0 || voltage < s.Voltage.Lo && correction < 0 {
		correction = 0
	}
	return s.limits().clamp(s.Membrane.advance(voltage, from, to) + correction)
}

// limits returns the voltages at which a guarded forecast stops, in mV. If the
// data reach the height of spikes, no current takes the cell much higher.
func (s *storedModel) limits() Range {
	if s.Voltage.Hi > -20 && s.Voltage.Lo < -40 {
		return Range{min(s.Voltage.Lo, -200), s.Voltage.Hi + 15}
	}
	return Range{min(s.Voltage.Lo, -200), max(s.Voltage.Hi, 100)}
}

// exit finds where a run first left the trained region, from sample first on.
func (m *Model) exit(voltage, current []float64, first int) *Exit {
	const margin = 0.05
	s := &m.stored
	voltages := s.Voltage.padded(margin)
	currents := Range{s.Current.Lo - margin*s.Current.width() - 1e-9, s.Current.Hi + margin*s.Current.width() + 1e-9}
	for i := first; i < len(voltage); i++ {
		time := float64(i) * s.Recipe.Step
		if !currents.contains(current[i]) {
			return &Exit{time, "the current in " + s.Unit.Symbol(), current[i], s.Current}
		}
		if !voltages.contains(voltage[i]) {
			return &Exit{time, "the voltage in mV", voltage[i], s.Voltage}
		}
	}
	return nil
}

// MarshalJSON implements json.Marshaler.
func (m *Model) MarshalJSON() ([]byte, error) { return json.Marshal(m.stored) }

// UnmarshalJSON implements json.Unmarshaler, and refuses an inconsistent model.
func (m *Model) UnmarshalJSON(data []byte) error {
	var s storedModel
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	if err := s.Recipe.check(); err != nil {
		return err
	}
	switch {
	case s.Unit != recording.Nanoampere && s.Unit != recording.MicroamperePerCm2:
		return fmt.Errorf("unknown unit of current %q", s.Unit)
	case !s.Voltage.valid() || s.Voltage.width() == 0 || !s.Current.valid():
		return errors.New("a trained range is empty")
	case s.Membrane != nil && !(s.Membrane.Leak > 0 && s.Membrane.Leak <= 1):
		return fmt.Errorf("the leak is %g per step; it must be above 0 and at most 1", s.Membrane.Leak)
	case s.Network == nil:
		return errors.New("the network is missing")
	case s.Network.stored.Outputs != 1 || len(s.Network.stored.Ranges) != s.Recipe.inputs() || s.Network.stored.Frame != s.Recipe.Frame:
		return errors.New("the network does not match the recipe")
	}
	m.stored = s
	return nil
}
