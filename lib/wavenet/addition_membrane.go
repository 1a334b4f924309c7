package wavenet

import (
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// membrane is the passive part of a guarded model. The network learns only
// what it leaves unexplained, so where the data end the cell is a leaky one.
type membrane struct {
	Leak   float64 `json:"leak"`      // The fraction of the voltage that is lost in a step.
	Offset float64 `json:"offset_mV"` // Per step.
	// Gains are the mV per unit of current at the start and at the end of a
	// step. Having both covers the electrode's instant voltage drop.
	Gains [2]float64 `json:"gains"`
}

// advance returns the voltage one step later.
func (m *membrane) advance(voltage, from, to float64) float64 {
	return voltage - m.Leak*voltage + m.Offset + m.Gains[0]*from + m.Gains[1]*to
}

// slowestLeak is the longest membrane time constant, in ms. Data that show no
// leak, such as steady firing, get this one.
const slowestLeak = 200

// fitMembrane fits a passive membrane to the used steps that lie between spikes.
func fitMembrane(sweeps []recording.Recording, used selection, threshold float64) *membrane {
	step := sweeps[0].Step
	betweenSpikes := training.Regression{
		Threshold: threshold,
		Before:    5,
		After:     5,
		Electrode: true,
		Used:      func(_, sample int) bool { return used(sample) },
	}
	fitted := training.FitMembrane(sweeps, betweenSpikes).Within(step, slowestLeak)
	// A step moves the voltage by (Δt/C)·(I₀ + I₁)/2 + R·(I₁ − I₀), for an electrode of resistance R.
	charging := step * fitted.Elastance / 2
	return &membrane{
		Leak:   step * fitted.Rate,
		Offset: step * fitted.Drift,
		Gains:  [2]float64{charging - fitted.Electrode, charging + fitted.Electrode},
	}
}
