package wavenet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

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

// plain reports whether the model is the paper's bare network, which can diverge.
func (m *Model) plain() bool { return m.stored.Membrane == nil }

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
	if err := model.CheckDrive(history, drive, m.stored.Unit); err != nil {
		return nil, nil, err
	}
	step := m.stored.Recipe.Step
	const slack = 1e-6 // Of a step, so that rounding neither adds nor loses one.
	steps := math.Ceil(float64(len(drive.Current)-1)*drive.Step/step - slack)
	if steps > mostSteps {
		const format = "the forecast takes %.3g steps of %g ms, over the limit of %.3g; forecast a shorter window"
		return nil, nil, fmt.Errorf(format, steps, step, mostSteps)
	}
	known := int(float64(len(history)-1)*drive.Step/step+slack) + 1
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
	memory := s.Recipe.newMemory(history[0])
	predictor := s.Network.NewPredictor()
	var output [1]float64
	for i := range len(current) - 1 {
		if i%65536 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		inputs := memory.next(voltage[:i+1], current[i])
		if i+1 < len(history) {
			continue
		}
		if !m.plain() {
			s.clip(inputs)
		}
		predictor.Predict(output[:], inputs)
		if !m.plain() {
			output[0] = s.guard(voltage[i], output[0], current[i], current[i+1])
		}
		voltage = append(voltage, output[0])
		if neuron.Diverged(output[0]) || m.plain() && !predictor.reaches(output[:]) {
			return voltage, &neuron.DivergedError{Time: float64(i+1) * s.Recipe.Step, Voltage: output[0]}
		}
	}
	return voltage, nil
}

// exit finds where a run first left the trained region, from sample first on.
func (m *Model) exit(voltage, current []float64, first int) *Exit {
	const margin = 0.05
	s := &m.stored
	voltages := s.Voltage.padded(margin)
	// Not padded, which would give a constant current a margin of 1.
	const rounding = 1e-9
	allowance := margin * s.Current.width()
	currents := Range{s.Current.Lo - allowance - rounding, s.Current.Hi + allowance + rounding}
	for i := first; i < len(voltage); i++ {
		time := float64(i) * s.Recipe.Step
		if !currents.contains(current[i]) {
			return &Exit{Time: time, Input: "the current in " + s.Unit.Symbol(), Value: current[i], Trained: s.Current}
		}
		if !voltages.contains(voltage[i]) {
			return &Exit{Time: time, Input: "the voltage in mV", Value: voltage[i], Trained: s.Voltage}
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
	case !s.Recipe.describes(s.Network.stored.Design):
		return errors.New("the network does not match the recipe")
	}
	m.stored = s
	return nil
}
