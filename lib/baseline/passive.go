package baseline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// Passive is a membrane that never spikes: τ dV/dt = Rest + R·I − V.
type Passive struct {
	Domain
	Rest       float64 // mV.
	Resistance float64 // mV per unit of current: MΩ, or kΩ·cm².
	Tau        float64 // ms.
}

// FitPassive fits the free-running voltage, leaving out 5 ms on either side of
// each spike. For a given τ that is a straight line through the low-passed
// current, so only τ is searched, from 0.5 to 500 ms.
func FitPassive(ctx context.Context, sweeps []recording.Recording) (*Passive, Report, error) {
	set, err := prepare(sweeps)
	if err != nil {
		return nil, Report{}, err
	}
	// Each grid has nine points, from τ/span to τ·span. The next spans one of its gaps to either side of the best.
	const shortest, longest = 0.5, 500 // ms.
	best := Passive{Tau: math.Sqrt(shortest * longest)}
	bestRMSE := math.Inf(1)
	for span := math.Sqrt(longest / shortest); span > 1.001; span = math.Pow(span, 0.25) {
		centre := best.Tau
		for k := -4.0; k <= 4; k++ {
			tau := centre * math.Pow(span, k/4)
			tau = min(max(tau, shortest), longest)
			candidate, rmse, err := set.passiveAt(tau)
			if err := errors.Join(err, ctx.Err()); err != nil {
				return nil, Report{}, err
			}
			if rmse < bestRMSE {
				best, bestRMSE = candidate, rmse
			}
		}
	}
	report := Report{RMSE: bestRMSE, Spikes: set.count}
	if best.Resistance <= 0 {
		report.Warnings = []string{"the voltage does not rise with the current; check the current's channel and sign"}
	}
	return &best, report, nil
}

// passiveAt returns the best membrane with a time constant of tau ms, and its RMS error between spikes, in mV.
func (t trainingSet) passiveAt(tau float64) (Passive, float64, error) {
	var filtered, voltage []float64
	for s, sweep := range t.sweeps {
		quiet := t.quiet(s, 5, 5)
		for i, value := range lowPass(sweep.Current, sweep.Current[0], t.decay(tau)) {
			if quiet[i] {
				filtered = append(filtered, value)
				voltage = append(voltage, sweep.Voltage[i])
			}
		}
	}
	if len(voltage) < minQuiet {
		return Passive{}, 0, t.tooShort(len(voltage))
	}
	if !(stat.StdDev(filtered, nil) > 1e-9) {
		const constant = "the current is constant, which shows nothing of the membrane; fit a sweep in which it changes"
		return Passive{}, 0, fmt.Errorf("%s: %s", t.sweeps[0].Name, constant)
	}
	rest, resistance := stat.LinearRegression(filtered, voltage, nil, false)
	squares := 0.0
	for i, v := range voltage {
		miss := v - rest - resistance*filtered[i]
		squares += miss * miss
	}
	rmse := math.Sqrt(squares / float64(len(voltage)))
	return Passive{Domain: t.Domain, Rest: rest, Resistance: resistance, Tau: tau}, rmse, nil
}

// lowPass relaxes from start towards input, taken as its mean over each step.
func lowPass(input []float64, start, decay float64) []float64 {
	out := make([]float64, len(input))
	out[0] = start
	for i := 1; i < len(input); i++ {
		out[i] = decay*out[i-1] + (1-decay)*(input[i-1]+input[i])/2
	}
	return out
}

// Forecast implements model.Forecaster.
func (p *Passive) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	return p.forecast(ctx, history, drive, p.run)
}

// run is a runner: the voltage relaxes towards Rest + R·I from the end of the history.
func (p *Passive) run(history, current []float64) []float64 {
	last := len(history) - 1
	target := make([]float64, len(current)-last)
	for i := range target {
		target[i] = p.clamp(p.Rest + p.Resistance*current[last+i])
	}
	free := lowPass(target, history[last], p.decay(p.Tau))
	return append(history[:last:last], free...)
}

// UnmarshalJSON reads a model and checks it.
func (p *Passive) UnmarshalJSON(text []byte) error {
	type plain Passive
	if err := json.Unmarshal(text, (*plain)(p)); err != nil {
		return err
	}
	if !(p.Tau > 0) {
		return errors.New("its time constant is not positive")
	}
	return p.check()
}
