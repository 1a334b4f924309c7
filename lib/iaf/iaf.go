// Package iaf fits an integrate-and-fire neuron with a nonlinear membrane. It
// has two forms, and Fit takes the one that suits the protocol.
//
// Under a fluctuating current, dV/dt and the log-odds of a spike are linear in
// some sixty features of the voltage, the current and earlier spikes. The
// membrane is fitted to its simulated voltage, and the forecast is the consensus
// of many random trials.
//
// A family of steps has too few spikes for that, and times them too loosely. It
// gets a neuron of 29 parameters with a moving threshold, fitted to the free run.
package iaf

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/internal/fit/lanefit"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/training"
)

// Form names one of the two forms.
type Form string

// The forms. The empty one chooses by the protocol.
const (
	ForSteps Form = "steps"
	ForNoise Form = "noise"
)

// FewSpikes is the number under which the form for noise learns its threshold poorly.
const FewSpikes = 50

// Settings tunes Fit.
type Settings struct {
	Form        Form          `json:"form,omitempty"`
	Generations int           `json:"generations,omitempty"` // Of the search in the form for steps; 0 means 320.
	Seed        uint64        `json:"seed"`
	Workers     int           `json:"-"`
	Progress    progress.Func `json:"-"`
}

// Report says how a fit went. Its errors are on the training data, and so flatter.
type Report struct {
	Spikes     int      `json:"spikes"`
	RMSE       float64  `json:"rmse_mV"`               // Between spikes.
	CountError float64  `json:"count_error,omitempty"` // In the form for steps.
	Warnings   []string `json:"warnings,omitempty"`
}

// Model is a fitted neuron, in one of the forms.
type Model struct {
	Unit      recording.CurrentUnit `json:"unit"`
	Threshold float64               `json:"threshold_mV"` // At which spikes are found in a history.
	Spike     shape                 `json:"spike"`
	Seed      uint64                `json:"seed"` // Of its trials.
	Steps     stepForm              `json:"steps,omitempty"`
	Noise     *noiseForm            `json:"noise,omitempty"`
}

// Fit returns a neuron for the cell that gave sweeps.
func Fit(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	err := recording.CheckTraining(sweeps)
	if err != nil {
		return nil, Report{}, err
	}
	m, report := &Model{Unit: sweeps[0].Unit, Threshold: training.Threshold(sweeps), Seed: s.Seed}, Report{}
	switch m.Spike, report.Spikes = meanSpike(sweeps, m.Threshold); {
	case report.Spikes == 0:
		err = lanefit.ErrNoSpikes
	case s.Form == ForSteps || s.Form == "" && protocol.AreSteps(sweeps):
		var misses lanefit.Errors
		m.Steps, misses, err = fitSteps(ctx, sweeps, s)
		report.RMSE, report.CountError = misses.RMSE, misses.Count
	case s.Form == ForNoise || s.Form == "":
		if m.Noise, report.RMSE, err = fitNoise(ctx, sweeps, m.Threshold, s); report.Spikes < FewSpikes {
			report.Warnings = []string{fmt.Sprintf("only %d spikes set the threshold, so expect poor spike timing", report.Spikes)}
		}
	default:
		return nil, Report{}, fmt.Errorf("there is no form %q; choose %s or %s", s.Form, ForSteps, ForNoise)
	}
	if err != nil {
		return nil, Report{}, fmt.Errorf("%s: %w", sweeps[0].Name, err)
	}
	return m, report, nil
}

// UnmarshalJSON reads a model and checks that it is whole.
func (m *Model) UnmarshalJSON(text []byte) error {
	type plain Model
	if err := json.Unmarshal(text, (*plain)(m)); err != nil {
		return err
	}
	whole := len(m.Spike.Voltage) > 0 && m.Spike.Step > 0 && (m.Noise == nil) != (m.Steps == nil)
	if n := m.Noise; n != nil {
		whole = whole && n.Step >= 0.1 && n.Step <= 1 && n.Size > 0 && n.Low < n.High && n.Refractory > 0 && slices.Min(n.MostTrace[:]) > 0
	}
	for name, r := range stepRanges(1, 0) {
		value, given := m.Steps[name]
		whole = whole && (m.Steps == nil || given && (value > 0 || !r.Logarithmic))
	}
	if !whole {
		return errors.New("it lacks its spike, or a parameter of its form")
	}
	return nil
}
