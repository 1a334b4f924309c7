package rmm

import (
	"math"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"

	"gonum.org/v1/gonum/stat"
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

// measureMembrane takes changes over about 1 ms, which rise above the noise.
// A checkpoint's weights are relative to the result, so the choice of samples must stay as released.
func measureMembrane(voltage, current []float64, spans []span, step float64) passive {
	lag, margin := max(int(1/step), 1), int(5/step)
	threshold, steepest, quiet := spike.Threshold(voltage), 0.0, make([]bool, len(voltage))
	for _, s := range spans {
		for t, quietFrom := s.from, s.from; t+lag+margin < s.to; t++ {
			steepest = max(steepest, math.Abs(voltage[t+1]-voltage[t])/step)
			if voltage[t+lag+margin] > threshold {
				quietFrom = t + lag + 3*margin
			}
			quiet[t] = t >= quietFrom
		}
	}
	p := passive{elastance: 1, rate: 0.1, rest: stat.Mean(voltage, nil), reach: max(steepest/15, 0.1)}
	if size := math.Sqrt(stat.MomentAbout(2, current, 0, nil)); size > 0 {
		p.elastance = 1 / size
	}
	m := training.FitMembrane([]recording.Recording{{Step: step, Voltage: voltage, Current: current}},
		training.Regression{Threshold: math.Inf(1), Span: lag, HeldCurrent: true, Used: func(_, t int) bool { return quiet[t] }})
	if m.Rate > 0 && m.Elastance > 1e-6*p.elastance && m.Elastance < 1e3*p.elastance {
		p.elastance, p.rate, p.rest, p.known = m.Elastance, min(m.Rate, 1/step), m.Drift/m.Rate, true
	}
	return p
}
