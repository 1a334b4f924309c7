package rmm

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// passive is the membrane dv/dt = elastance·u − rate·(v − rest) that sets a
// cell's starting weights and their scale.
type passive struct {
	elastance, rate, rest float64
	reach                 float64 // dv/dt, in mV/ms, for a network output of 1.
	known                 bool    // Whether the data determined it.
}

// paperMembrane is 1 nF with a leak of 0.1 µS around −50 mV.
var paperMembrane = passive{elastance: 1, rate: 0.1, rest: -50, reach: 1, known: true}

// measureMembrane fits a passive membrane to the samples that are far from any spike.
// It takes changes over about 1 ms, which rise above the noise.
//
// Checkpoints are users' files, and they store weights relative to this result,
// which a resumed fit computes again. Any change to it would spoil them.
func measureMembrane(voltage, current []float64, spans []span, step float64) passive {
	lag := max(int(1/step), 1)
	quiet, steepest := quietSamples(voltage, spans, lag, step)

	// This guess stands if the regression gives nothing plausible.
	p := passive{elastance: 1, rate: 0.1, rest: stat.Mean(voltage, nil), reach: max(steepest/15, 0.1)}
	rmsCurrent := math.Sqrt(stat.MomentAbout(2, current, 0, nil))
	if rmsCurrent > 0 {
		p.elastance = 1 / rmsCurrent
	}

	cell := recording.Recording{Step: step, Voltage: voltage, Current: current}
	m := training.FitMembrane([]recording.Recording{cell}, training.Regression{
		Threshold:   math.Inf(1),
		Span:        lag,
		HeldCurrent: true,
		Used:        func(_, t int) bool { return quiet[t] },
	})
	if m.Rate > 0 && m.Elastance > 1e-6*p.elastance && m.Elastance < 1e3*p.elastance {
		p.elastance = m.Elastance
		p.rate = min(m.Rate, 1/step)
		p.rest = m.Drift / m.Rate
		p.known = true
	}
	return p
}

// quietSamples marks those from which a change over lag samples ends over 5 ms before
// a spike, or starts 10 ms after one. It also returns the steepest |dv/dt|, in mV/ms.
func quietSamples(voltage []float64, spans []span, lag int, step float64) (quiet []bool, steepest float64) {
	margin, threshold := int(5/step), spike.Threshold(voltage)
	quiet = make([]bool, len(voltage))
	for _, s := range spans {
		quietFrom := s.from
		for t := s.from; t+lag+margin < s.to; t++ {
			steepest = max(steepest, math.Abs(voltage[t+1]-voltage[t])/step)
			if voltage[t+lag+margin] > threshold {
				quietFrom = t + lag + 3*margin
			}
			quiet[t] = t >= quietFrom
		}
	}
	return quiet, steepest
}
