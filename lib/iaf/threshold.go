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

const stepOfSteps = 0.5 // ms.

// stepRanges returns the range of each of scheme.FiringConstants, around a cell's capacitance and spike onset θ.
func stepRanges(capacitance, theta float64) map[string]lanefit.Range {
	even := func(low, high float64) lanefit.Range { return lanefit.Range{Low: low, High: high} }
	ratio := func(low, high float64) lanefit.Range { return lanefit.Range{Low: low, High: high, Logarithmic: true} }
	return map[string]lanefit.Range{
		"C": ratio(capacitance/4, 2.5*capacitance), "Rs": even(-2/capacitance, 3/capacitance),
		"gL": ratio(0.005, 0.5), "EL": even(-90, -45),
		"up": even(-1, 3), "Vup": even(theta-30, theta), "down": even(0, 4), "Vdown": even(-110, -60),
		"a": even(-0.5, 4), "Vw": even(-100, theta), "tau_w": ratio(5, 500),
		"EK": even(-100, -50), "g1": ratio(0.001, 1), "g2": ratio(0.0003, 0.3), "g3": ratio(0.00003, 0.03),
		"tau1": ratio(2, 20), "tau2": ratio(15, 200), "tau3": ratio(150, 3000),
		"theta": even(theta-15, theta+10), "fast": ratio(0.3, 40), "tau_fast": ratio(3, 60), "slow": ratio(0.02, 8), "tau_slow": ratio(50, 2000),
		"follow": even(0, 0.9), "Vfollow": even(theta-30, theta), "tau_follow": ratio(1, 100),
		"reset": even(theta-35, theta+5), "rise": even(0, 1), "refractory": ratio(1, 8),
	}
}

func fitSteps(ctx context.Context, sweeps []recording.Recording, s Settings) (stepForm, lanefit.Errors, error) {
	const firingTime = 20_000 // ms.
	data, err := lanefit.Prepare(sweeps, firingTime)
	if err != nil {
		return nil, lanefit.Errors{}, err
	}
	rule, ranges := scheme.NewFiring(), stepRanges(data.Capacitance, data.Onset)
	m := lanefit.Model{Stepping: rule.Stepping, Ceiling: rule.Ceiling, Fine: stepOfSteps, Coarse: 2 * stepOfSteps}
	for _, name := range scheme.FiringConstants {
		m.Ranges = append(m.Ranges, ranges[name])
	}
	options := model.Options{Seed: s.Seed, Workers: s.Workers, Progress: s.Progress}
	best, err := lanefit.Search(ctx, m, data, lanefit.Settings{Options: options, Generations: cmp.Or(s.Generations, 320), Restarts: 1})
	if err != nil {
		return nil, lanefit.Errors{}, err
	}
	form := stepForm{}
	for k, value := range m.Values(best.X) {
		form[scheme.FiringConstants[k]] = value
	}
	return form, best.Errors, nil
}

// run continues a history. With a source of randomness the threshold wanders, by 0.5 mV over 10 ms, which was not fitted.
func (f stepForm) run(c course, random *rand.Rand) trial {
	const wander, wanderTime = 0.5, 10
	const blind = 1000 // mV.
	rule := scheme.NewFiring()
	machine, stepper := formula.NewMachine[float64](rule.Program, 1), formula.NewStepper[float64](rule.Program, rule.Step)
	for k, name := range scheme.FiringConstants {
		machine.Fill(rule.Varied[k], f[name])
	}
	rule.Start(machine, c.history[0]-f["Rs"]*c.current[0])
	rule.SetStep(machine, stepOfSteps)
	input, output := make([][formula.Lanes]float64, 1), make([][formula.Lanes]float64, 1)
	inner, offset, noise := &machine.Row(rule.Inner)[0], &machine.Row(rule.Offset)[0], 0.0
	result := trial{voltage: []float64{c.history[0]}}
	for n := 1; n < len(c.current); n++ {
		if random != nil {
			noise += -noise*stepOfSteps/wanderTime + wander*math.Sqrt(2*stepOfSteps/wanderTime)*random.NormFloat64()
		}
		if *offset, input[0][0] = noise, (c.current[n-1]+c.current[n])/2; n < len(c.history) { // The history says when it fires.
			if *offset = blind; c.fires[n] {
				*offset = -blind
			}
		}
		machine.Steps(stepper, input, output)
		if output[0][0] == scheme.FiringPeak && n >= len(c.history) {
			result.spikes = append(result.spikes, (float64(n)-0.5)*stepOfSteps)
		}
		if n < len(c.history) && c.quiet[n] {
			*inner = c.history[n] - f["Rs"]*c.current[n]
		}
		result.voltage = append(result.voltage, *inner+f["Rs"]*c.current[n])
	}
	return result
}
