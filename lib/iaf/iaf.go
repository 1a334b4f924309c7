// Package iaf fits an integrate-and-fire neuron with a nonlinear membrane. It
// has two forms, and Fit takes the one that suits the protocol.
//
// Under a fluctuating current, dV/dt and the log-odds of a spike are linear in
// some sixty features of the voltage, the current and earlier spikes. The
// membrane is fitted to its simulated voltage, and the forecast is the consensus
// of many random trials.
//
// A family of steps has too few spikes for that, and times them too loosely. It
// gets a neuron of 35 parameters with a moving threshold, fitted to the free run.
//
// The form for noise is in features.go. Its fit begins in noisefit.go, and goes on
// in membrane.go and hazard.go. The form for steps and its fit are in steps.go.
package iaf

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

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
	Spike     spikeShape            `json:"spike"`
	Seed      uint64                `json:"seed"` // Of its trials.
	Steps     stepForm              `json:"steps,omitempty"`
	Noise     *noiseForm            `json:"noise,omitempty"`
}

// Fit returns a neuron for the cell that gave sweeps.
func Fit(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return nil, Report{}, err
	}
	m := &Model{Unit: sweeps[0].Unit, Threshold: training.Threshold(sweeps), Seed: s.Seed}
	var report Report
	m.Spike, report.Spikes = meanSpike(sweeps, m.Threshold)
	var err error
	switch {
	case report.Spikes == 0:
		err = lanefit.ErrNoSpikes
	case s.Form == ForSteps || (s.Form == "" && protocol.AreSteps(sweeps)):
		var misses lanefit.Errors
		m.Steps, misses, err = fitSteps(ctx, sweeps, s)
		report.RMSE, report.CountError = misses.RMSE, misses.Count
	case s.Form == ForNoise || s.Form == "":
		m.Noise, report.RMSE, err = fitNoise(ctx, sweeps, m.Threshold, s)
		if report.Spikes < FewSpikes {
			warning := fmt.Sprintf("only %d spikes set the threshold, so expect poor spike timing", report.Spikes)
			report.Warnings = []string{warning}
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
	m.Steps.migrate()
	hasSpike := len(m.Spike.Voltage) > 0 && m.Spike.Step > 0
	if !hasSpike || !m.hasOneWholeForm() {
		return errors.New("it lacks its spike, or a parameter of its form")
	}
	return nil
}

func (m *Model) hasOneWholeForm() bool {
	if m.Noise != nil {
		return m.Steps == nil && m.Noise.whole()
	}
	return m.Steps.whole()
}
