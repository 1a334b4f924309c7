package iaf

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/internal/fit/lanefit"
	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// stepForm holds the parameters of the form for steps, by name. scheme.Firing has its equations.
type stepForm map[string]float64

// stepOfSteps is the time step of the form for steps, ms.
const stepOfSteps = 0.5

// migrate gives a form of format version 1, which had no sag, one of size 0.
func (f stepForm) migrate() {
	if _, hasSag := f["sag"]; f != nil && !hasSag {
		f["sag"], f["Vsag"], f["tau_on"], f["tau_off"] = 0, -90, 100, 100
		f["deep"], f["Vdeep"] = 0, -110
	}
}

// whole reports whether a form that was read from a file has every parameter, and is positive where it must be.
func (f stepForm) whole() bool {
	for name, r := range stepRanges(lanefit.Data{Capacitance: 1}) {
		value, given := f[name]
		if !given || (r.Logarithmic && !(value > 0)) {
			return false
		}
	}
	return true
}

// stepRanges returns the range of each of scheme.FiringConstants, around a cell's capacitance and spike onset θ.
func stepRanges(data lanefit.Data) map[string]lanefit.Range {
	capacitance, theta, lowest := data.Capacitance, data.Onset, data.Lowest
	linear := func(low, high float64) lanefit.Range { return lanefit.Range{Low: low, High: high} }
	log := func(low, high float64) lanefit.Range { return lanefit.Range{Low: low, High: high, Logarithmic: true} }
	ranges := map[string]lanefit.Range{
		// The passive membrane, and what is left of the electrode's resistance.
		"C":  log(capacitance/4, 2.5*capacitance),
		"Rs": linear(-2/capacitance, 3/capacitance),
		"gL": log(0.005, 0.5),
		"EL": linear(-90, -45),

		// Its bends at high and at low voltages.
		"up":    linear(-1, 3),
		"Vup":   linear(theta-30, theta),
		"down":  linear(0, 4),
		"Vdown": linear(-110, -60),

		// A slow current that follows the voltage.
		"a":     linear(-0.5, 4),
		"Vw":    linear(-100, theta),
		"tau_w": log(5, 500),

		// A slow inward current below Vsag, as through HCN channels. It gives a sag, and a rebound.
		"sag":     log(0.01, 6),
		"Vsag":    linear(-130, -50),
		"tau_on":  log(5, 1000),
		"tau_off": log(5, 500),

		// A last bend, near the lowest voltage of the data.
		"deep":  linear(-0.8, 0.8),
		"Vdeep": linear(lowest+10, lowest+35),

		// Three conductances that each spike opens.
		"EK":   linear(-100, -50),
		"g1":   log(0.001, 1),
		"g2":   log(0.0003, 0.3),
		"g3":   log(0.00003, 0.03),
		"tau1": log(2, 20),
		"tau2": log(15, 200),
		"tau3": log(150, 3000),

		// The threshold, its two jumps at a spike, and how it follows the voltage.
		"theta":      linear(theta-15, theta+10),
		"fast":       log(0.3, 40),
		"tau_fast":   log(3, 60),
		"slow":       log(0.02, 8),
		"tau_slow":   log(50, 2000),
		"follow":     linear(0, 0.9),
		"Vfollow":    linear(theta-30, theta),
		"tau_follow": log(1, 100),

		// After a spike.
		"reset":      linear(theta-35, theta+5),
		"rise":       linear(0, 1),
		"refractory": log(1, longestRefractory),
	}
	// What the data do not show stays out of the model, where it could only spoil a forecast.
	if data.Dips == 0 {
		ranges["sag"] = lanefit.Range{}
	}
	if lowest > -100 {
		ranges["deep"] = lanefit.Range{}
	}
	return ranges
}

// fitSteps searches for the parameters whose free run best matches the sweeps.
func fitSteps(ctx context.Context, sweeps []recording.Recording, s Settings) (stepForm, lanefit.Errors, error) {
	const (
		firingTime         = 20_000 // ms.
		defaultGenerations = 320
	)
	data, err := lanefit.Prepare(sweeps, firingTime)
	if err != nil {
		return nil, lanefit.Errors{}, err
	}
	rule := scheme.NewFiring()
	ranges := stepRanges(data)
	m := lanefit.Model{
		Stepping: rule.Stepping,
		Ceiling:  rule.Ceiling,
		Offset:   rule.Offset,
		Fine:     stepOfSteps,
		Coarse:   2 * stepOfSteps,
	}
	for _, name := range scheme.FiringConstants {
		m.Ranges = append(m.Ranges, ranges[name])
	}
	best, err := lanefit.Search(ctx, m, data, lanefit.Settings{
		Options:     model.Options{Seed: s.Seed, Workers: s.Workers, Progress: s.Progress},
		Generations: cmp.Or(s.Generations, defaultGenerations),
		Restarts:    1,
	})
	if err != nil {
		return nil, lanefit.Errors{}, err
	}
	form := stepForm{}
	for k, value := range m.Values(best.X) {
		form[scheme.FiringConstants[k]] = value
	}
	return form, best.Errors, nil
}

// wander returns the threshold's noise, in mV, one step later. It is an Ornstein-Uhlenbeck
// process, whose size and time constant were not fitted.
func wander(noise float64, random *rand.Rand) float64 {
	const size, tau = 0.5, 10 // mV, ms.
	decay := -noise * stepOfSteps / tau
	kick := size * math.Sqrt(2*stepOfSteps/tau) * random.NormFloat64()
	return noise + (decay + kick)
}

// run continues a history. With a source of randomness the threshold wanders; random may be nil.
func (f stepForm) run(c course, random *rand.Rand) trial {
	rule := scheme.NewFiring()
	machine := formula.NewMachine[float64](rule.Program, 1)
	stepper := formula.NewStepper[float64](rule.Program, rule.Step)
	for k, name := range scheme.FiringConstants {
		machine.Fill(rule.Varied[k], f[name])
	}
	// The recorded voltage is the membrane's own plus the drop across the electrode: V = u + Rs·I.
	electrode := f["Rs"]
	rule.Start(machine, c.history[0]-electrode*c.current[0])
	rule.SetStep(machine, stepOfSteps)

	// The machine can run many neurons side by side. Ours is in its first lane.
	input := make([][formula.Lanes]float64, 1)
	output := make([][formula.Lanes]float64, 1)
	membrane := &machine.Row(rule.Inner)[0]
	thresholdOffset := &machine.Row(rule.Offset)[0]

	noise := 0.0
	result := trial{voltage: []float64{c.history[0]}}
	for n := 1; n < len(c.current); n++ {
		if random != nil {
			noise = wander(noise, random)
		}
		inHistory := n < len(c.history)
		switch {
		case !inHistory:
			*thresholdOffset = noise
		case c.fires[n]:
			*thresholdOffset = -scheme.Overrule
		default:
			*thresholdOffset = scheme.Overrule
		}
		input[0][0] = (c.current[n-1] + c.current[n]) / 2
		machine.Steps(stepper, input, output)
		if !inHistory && output[0][0] == scheme.FiringPeak {
			result.spikes = append(result.spikes, (float64(n)-0.5)*stepOfSteps)
		}
		if inHistory && c.quiet[n] {
			*membrane = c.history[n] - electrode*c.current[n]
		}
		result.voltage = append(result.voltage, *membrane+electrode*c.current[n])
	}
	return result
}
