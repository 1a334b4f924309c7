package iaf

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The time constants of the filters, in ms.
var (
	currentTimes = [...]float64{1, 3}
	voltageTimes = [...]float64{5, 20, 80}
	spikeTimes   = [...]float64{3, 10, 30, 100, 300, 1000, 3000}
)

// The places of the features. With x = (V + 50)/20, b is x and its excess over each knot,
// w is each b through each low-pass filter, and h is the traces that spikes leave.
const (
	bases, filtered, traces = 6, bases * len(voltageTimes), len(spikeTimes)

	atOne, atCurrent, atDrift = 0, 1, 2 + len(currentTimes)
	atB                       = atDrift + 1
	atW                       = atB + bases
	atH                       = atW + filtered
	atHX                      = atH + traces
	atWX                      = atHX + traces // The hazard has only those before.
	featureCount              = atWX + filtered

	resetCount = 2 + traces // 1, I and h.
)

func scaled(voltage float64) float64 { return (voltage + 50) / 20 }
func unscaled(x float64) float64     { return 20*x - 50 }

// noiseForm is the model for fluctuating currents: dx/dt, and the log-odds of a spike in a step, are linear in the features.
type noiseForm struct {
	Step       float64            `json:"step_ms"`
	Refractory int                `json:"refractory_steps"`
	Centre     float64            `json:"current_centre"` // The features take (I − Centre)/Size.
	Size       float64            `json:"current_size"`
	Knots      [bases - 1]float64 `json:"knots"`
	// x stays between Low and High, and a trace beyond MostTrace counts as that, and makes spikes less likely.
	Low       float64         `json:"low"`
	High      float64         `json:"high"`
	MostTrace [traces]float64 `json:"most_trace"`

	Membrane [featureCount + resetCount]float64 `json:"membrane"` // Per ms, and then the reset's weights.
	Hazard   [atWX]float64                      `json:"hazard"`
}

// state is a neuron of that form in mid-run. Most of it is the features of the present step.
type state struct {
	*noiseForm
	x        float64
	features [featureCount]float64
	traces   [traces]float64
	excess   float64 // Of the traces over their limits, as a share.
	wait     int     // Steps of refractoriness.

	currentShares [len(currentTimes)]float64
	voltageShares [len(voltageTimes)]float64
	decays        [traces]float64
}

// start returns a neuron that has long been at one voltage and current.
func (f *noiseForm) start(voltage, current float64) state {
	s := state{noiseForm: f, x: min(max(scaled(voltage), f.Low), f.High)}
	share := func(tau float64) float64 { return -math.Expm1(-f.Step / tau) }
	for i, tau := range currentTimes {
		s.currentShares[i], s.features[atCurrent+1+i] = share(tau), (current-f.Centre)/f.Size
	}
	s.setBases()
	for i, tau := range voltageTimes {
		s.voltageShares[i] = share(tau)
		copy(s.features[atW+i*bases:], s.features[atB:atW])
	}
	for i, tau := range spikeTimes {
		s.decays[i] = 1 - share(tau)
	}
	s.features[atOne] = 1
	return s
}

func (s *state) setBases() {
	s.features[atB] = s.x
	for k, knot := range s.Knots {
		if s.features[atB+1+k] = 0; s.x > knot {
			s.features[atB+1+k] = s.x - knot
		}
	}
}

// sense brings the features up to the present x and current. drift runs from −1 to 0 over the training data.
func (s *state) sense(current, drift float64) {
	const tiny = 1e-30 // Keeps subnormal numbers away.
	f := &s.features
	f[atCurrent], f[atDrift] = (current-s.Centre)/s.Size, drift
	for i, share := range s.currentShares {
		f[atCurrent+1+i] += share*(f[atCurrent]-f[atCurrent+1+i]) + tiny
	}
	s.setBases()
	for i, share := range s.voltageShares {
		for k := range bases {
			w := f[atW+i*bases+k]
			w += share*(f[atB+k]-w) + tiny
			f[atW+i*bases+k], f[atWX+i*bases+k] = w, w*s.x
		}
	}
	s.excess = 0
	for i := range traces {
		s.traces[i] = s.traces[i]*s.decays[i] + tiny
		h := s.traces[i]
		if h > s.MostTrace[i] {
			s.excess, h = s.excess+h/s.MostTrace[i]-1, s.MostTrace[i]
		}
		f[atH+i], f[atHX+i] = h, h*s.x
	}
}

// logOdds is that of a spike in the present step.
func (s *state) logOdds() float64 {
	const restraint = 20 // Per share by which the cell has fired more than it ever did in training.
	return floats.Dot(s.Hazard[:], s.features[:atWX]) - restraint*s.excess
}

func (s *state) resetFeatures() (r [resetCount]float64) {
	r[0], r[1] = 1, s.features[atCurrent+len(currentTimes)]
	copy(r[2:], s.features[atH:atHX])
	return r
}

// advance takes a step, and reports whether x ended within its limits.
func (s *state) advance(fires bool) bool {
	switch {
	case fires:
		reset := s.resetFeatures()
		s.x, s.wait = floats.Dot(s.Membrane[featureCount:], reset[:]), s.Refractory
		floats.AddConst(1, s.traces[:])
	case s.wait > 0:
		s.wait--
	default:
		s.x += s.Step * floats.Dot(s.Membrane[:featureCount], s.features[:])
	}
	if s.x >= s.Low && s.x <= s.High {
		return true
	}
	s.x = min(max(s.x, s.Low), s.High)
	return false
}

// forecastDrift is near the end of the training data, whose very end is fitted less surely.
const forecastDrift = -0.2

// replay returns the state after a history, whose voltage between spikes it takes over.
func (f *noiseForm) replay(c course) state {
	s := f.start(c.history[0], c.current[0])
	for n := 1; n < len(c.history); n++ {
		s.sense(c.current[n-1], forecastDrift)
		if s.advance(c.fires[n]); c.quiet[n] && s.wait == 0 {
			s.x = min(max(scaled(c.history[n]), f.Low), f.High)
		}
	}
	return s
}

// run continues from the state after a history. fires decides each step that is not refractory.
func (s state) run(c course, fires func(s *state, n int) bool) trial {
	result := trial{voltage: append(make([]float64, 0, len(c.current)), c.history...)}
	for n := len(c.history); n < len(c.current); n++ {
		s.sense(c.current[n-1], forecastDrift)
		spikes := fires(&s, n)
		if s.advance(spikes); spikes {
			result.spikes = append(result.spikes, (float64(n)-0.5)*s.Step+spikeLead)
		}
		result.voltage = append(result.voltage, unscaled(s.x))
	}
	return result
}
