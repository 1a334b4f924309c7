package iaf

import "gonum.org/v1/gonum/floats"

// Flat holds what a program needs, beside the model's own fields, to step it elsewhere.
type Flat struct {
	Step        float64 // ms.
	Capacitance float64 // In the unit that goes with the current's.
	Ceiling     float64 // Of the voltage between spikes, mV.

	// In a history, a spike begins Lead ms before its crossing, and hides the membrane for Length ms.
	Lead, Length float64

	// Of the form for noise: its time constants (ms), the value of its drift, and where its groups of features begin.
	CurrentTimes, VoltageTimes, SpikeTimes []float64
	Drift                                  float64
	AtB, AtW, AtH, AtHX, AtWX, Features    int
}

// Flat returns those numbers.
func (m *Model) Flat() Flat {
	span := m.spikeSpan()
	f := Flat{
		Step:         m.step(),
		Capacitance:  m.Steps["C"],
		Ceiling:      m.Threshold - headroom,
		Lead:         span.lead,
		Length:       span.length,
		CurrentTimes: currentTimes[:],
		VoltageTimes: voltageTimes[:],
		SpikeTimes:   spikeTimes[:],
		Drift:        forecastDrift,
		AtB:          atB,
		AtW:          atW,
		AtH:          atH,
		AtHX:         atHX,
		AtWX:         atWX,
		Features:     featureCount,
	}
	if m.Noise != nil { // The current acts at once, and through its running averages. The stronger effect counts.
		weights := m.Noise.Membrane[atCurrent:atDrift]
		f.Capacitance = m.Noise.Size / (voltageScale * max(weights[0], floats.Sum(weights)))
	}
	return f
}
