package iaf

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The time constants of the filters, in ms.
var (
	currentTimes = [...]float64{1, 3}
	voltageTimes = [...]float64{5, 20, 80}
	spikeTimes   = [...]float64{3, 10, 30, 100, 300, 1000, 3000}
)

// The sizes of three groups of features. With x the scaled voltage,
//
//	b holds x, and then max(x − knot, 0) for each knot, so a weighted sum of b can bend at the knots;
//	w holds each b, low-passed with each of voltageTimes;
//	h holds the traces, which rise by 1 at a spike and decay with spikeTimes.
const (
	bases    = 6
	filtered = bases * len(voltageTimes)
	traces   = len(spikeTimes)
)

// The place at which each group of features begins.
const (
	atOne        = 0                     // The constant 1.
	atCurrent    = 1                     // The current, and then the same low-passed with each of currentTimes.
	atDrift      = 2 + len(currentTimes) // The time within the training data, for a cell that slowly changes.
	atB          = atDrift + 1           // b.
	atW          = atB + bases           // w.
	atH          = atW + filtered        // h.
	atHX         = atH + traces          // h·x: conductances that follow a spike.
	atWX         = atHX + traces         // w·x: conductances that follow the voltage.
	featureCount = atWX + filtered
)

// The numbers of weights.
const (
	hazardCount   = atWX                      // The log-odds of a spike use all features but w·x.
	resetCount    = 2 + traces                // The reset uses 1, the slowest current and h.
	membraneCount = featureCount + resetCount // Those of dx/dt, and then those of the reset.
)

// voltageScale is how many mV make one unit of x = (V + 50)/20.
const voltageScale = 20

func scaled(voltage float64) float64 { return (voltage + 50) / voltageScale }
func unscaled(x float64) float64     { return voltageScale*x - 50 }

// noiseForm is the model for fluctuating currents. Both dx/dt and the log-odds
// of a spike in a step are weighted sums of the features.
type noiseForm struct {
	Step       float64            `json:"step_ms"`
	Refractory int                `json:"refractory_steps"`
	Centre     float64            `json:"current_centre"` // The features take (I − Centre)/Size.
	Size       float64            `json:"current_size"`
	Knots      [bases - 1]float64 `json:"knots"`
	// x stays between Low and High.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// A trace beyond MostTrace counts as that, and makes spikes less likely.
	MostTrace [traces]float64 `json:"most_trace"`

	Membrane [membraneCount]float64 `json:"membrane"` // Per ms, and then the reset's weights.
	Hazard   [hazardCount]float64   `json:"hazard"`
}

// whole reports whether a form that was read from a file can be run.
func (f *noiseForm) whole() bool {
	timed := f.Step >= 0.1 && f.Step <= 1 && f.Refractory > 0
	sized := f.Size > 0 && f.Low < f.High && slices.Min(f.MostTrace[:]) > 0
	return timed && sized
}

// limit holds x within the form's range.
func (f *noiseForm) limit(x float64) float64 { return min(max(x, f.Low), f.High) }

// state is a neuron of that form in mid-run. Most of it is the features of the present step.
type state struct {
	*noiseForm
	x        float64
	features [featureCount]float64
	traces   [traces]float64
	excess   float64 // Of the traces over their limits, as a share.
	wait     int     // Steps of refractoriness that are left.

	// Per step: the share of its gap that each low-pass filter closes, and the share of a trace that is left.
	currentShares [len(currentTimes)]float64
	voltageShares [len(voltageTimes)]float64
	decays        [traces]float64
}

// start returns a neuron that has long been at one voltage and current.
func (f *noiseForm) start(voltage, current float64) state {
	s := state{noiseForm: f, x: f.limit(scaled(voltage))}
	share := func(tau float64) float64 { return -math.Expm1(-f.Step / tau) }
	for i, tau := range currentTimes {
		s.currentShares[i] = share(tau)
		s.features[atCurrent+1+i] = (current - f.Centre) / f.Size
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
		excess := 0.0
		if s.x > knot {
			excess = s.x - knot
		}
		s.features[atB+1+k] = excess
	}
}

// sense brings the features up to the present x and current. drift runs from −1 to 0 over the training data.
func (s *state) sense(current, drift float64) {
	const tiny = 1e-30 // Keeps a decaying value out of the subnormal numbers, which are slow.
	f := &s.features
	f[atCurrent] = (current - s.Centre) / s.Size
	f[atDrift] = drift
	for i, share := range s.currentShares {
		f[atCurrent+1+i] += share*(f[atCurrent]-f[atCurrent+1+i]) + tiny
	}
	s.setBases()
	for i, share := range s.voltageShares {
		for k := range bases {
			w := f[atW+i*bases+k]
			w += share*(f[atB+k]-w) + tiny
			f[atW+i*bases+k] = w
			f[atWX+i*bases+k] = w * s.x
		}
	}
	s.excess = 0
	for i := range traces {
		s.traces[i] = s.traces[i]*s.decays[i] + tiny
		h := s.traces[i]
		if h > s.MostTrace[i] {
			s.excess = s.excess + h/s.MostTrace[i] - 1
			h = s.MostTrace[i]
		}
		f[atH+i] = h
		f[atHX+i] = h * s.x
	}
}

// logOdds returns the log-odds of a spike in the present step.
func (s *state) logOdds() float64 {
	const restraint = 20 // Per share by which the cell has fired more than it ever did in training.
	return floats.Dot(s.Hazard[:], s.features[:hazardCount]) - restraint*s.excess
}

// atRandom returns the rule for run under which a neuron fires by chance, with its present log-odds.
func atRandom(random *rand.Rand) func(*state, int) bool {
	const hopeless = -16 // Log-odds of one in nine million, for which no number is drawn.
	return func(s *state, _ int) bool {
		if s.wait > 0 {
			return false
		}
		// The chance of a spike is 1/(1 + exp(−odds)).
		odds := s.logOdds()
		return odds > hopeless && random.Float64()*(1+math.Exp(-odds)) < 1
	}
}

// whenDue returns the rule for run that has no chance in it. It adds up the hazard of each step, −ln(1 − p) =
// ln(1 + exp(odds)), and fires when the sum reaches 1. Firing by chance only draws that 1 at random.
func whenDue() func(*state, int) bool {
	due := 0.0
	return func(s *state, _ int) bool {
		if s.wait > 0 {
			return false
		}
		due += math.Log1p(math.Exp(s.logOdds()))
		if due < 1 {
			return false
		}
		due = 0
		return true
	}
}

// resetFeatures returns the features on which the voltage after a spike depends.
func (s *state) resetFeatures() (r [resetCount]float64) {
	r[0] = 1
	r[1] = s.features[atCurrent+len(currentTimes)]
	copy(r[2:], s.features[atH:atHX])
	return r
}

// advance takes a step, and reports whether x ended within its limits.
func (s *state) advance(fires bool) bool {
	switch {
	case fires:
		reset := s.resetFeatures()
		s.x = floats.Dot(s.Membrane[featureCount:], reset[:])
		s.wait = s.Refractory
		floats.AddConst(1, s.traces[:])
	case s.wait > 0:
		s.wait--
	default:
		s.x += s.Step * floats.Dot(s.Membrane[:featureCount], s.features[:])
	}
	if s.x >= s.Low && s.x <= s.High {
		return true
	}
	s.x = s.limit(s.x)
	return false
}

// forecastDrift is near the end of the training data, whose very end is fitted less surely.
const forecastDrift = -0.2

// replay returns the state after a history, whose voltage between spikes it takes over.
func (f *noiseForm) replay(c course) state {
	s := f.start(c.history[0], c.current[0])
	for n := 1; n < len(c.history); n++ {
		s.sense(c.current[n-1], forecastDrift)
		s.advance(c.fires[n])
		if c.quiet[n] && s.wait == 0 {
			s.x = f.limit(scaled(c.history[n]))
		}
	}
	return s
}

// run continues from the state after a history. fires decides whether the step to sample n has a spike.
func (s state) run(c course, fires func(s *state, n int) bool) trial {
	result := trial{voltage: append(make([]float64, 0, len(c.current)), c.history...)}
	for n := len(c.history); n < len(c.current); n++ {
		s.sense(c.current[n-1], forecastDrift)
		spikes := fires(&s, n)
		s.advance(spikes)
		if spikes {
			onset := (float64(n) - 0.5) * s.Step // The middle of the step.
			result.spikes = append(result.spikes, onset+spikeLead)
		}
		result.voltage = append(result.voltage, unscaled(s.x))
	}
	return result
}
