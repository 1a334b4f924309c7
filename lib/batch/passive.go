package batch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/baseline"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// Passive holds what a physiologist notes of every cell. It comes from the data, and not from the model.
// What the data do not show is nil.
type Passive struct {
	Rest        *float64 // Under the holding current, mV.
	Resistance  *float64 // mV per unit of current: MΩ, or kΩ·cm².
	Tau         *float64 // ms.
	Capacitance *float64 // nF, or µF/cm².
	Sag         *float64 // Under the deepest step, mV.
}

// silentStep is a step away from the holding current, during which the cell does not fire.
type silentStep struct {
	spike.StepResponse
	duration float64             // ms.
	charging recording.Recording // From a little before the step until the voltage has nearly peaked.
}

func measurePassive(ctx context.Context, sweeps []recording.Recording) Passive {
	p := Passive{Rest: training.Seen(sweeps).Rest}
	threshold := training.Threshold(sweeps)
	if !protocol.AreSteps(sweeps) {
		p.Resistance = p.fitMembrane(ctx, silentParts(sweeps, threshold))
		return p
	}
	steps := silentSteps(sweeps, threshold)
	if len(steps) == 0 {
		return p
	}
	if sag := steps[0].Sag; !math.IsNaN(sag) {
		p.Sag = &sag
	}
	var resistances []float64
	var charging []recording.Recording
	weak := weakest(steps)
	for _, step := range weak {
		resistances, charging = append(resistances, step.Resistance), append(charging, step.charging)
	}
	p.Resistance = new(stat.Mean(resistances, nil))
	const settled = 5 // Time constants. After a shorter step, only the fit knows where the voltage was going.
	if fitted := p.fitMembrane(ctx, charging); fitted != nil && weak[0].duration < settled**p.Tau {
		p.Resistance = fitted
	}
	return p
}

// fitMembrane sets the time constant and the capacitance of a passive membrane, and returns its resistance.
func (p *Passive) fitMembrane(ctx context.Context, parts []recording.Recording) (resistance *float64) {
	const shortest, longest = 0.51, 490 // ms. A time constant beyond them is on a bound of the search.
	m, _, err := baseline.FitPassive(ctx, parts)
	if err != nil || !(m.Resistance > 0) || m.Tau < shortest || m.Tau > longest {
		return nil
	}
	p.Tau, p.Capacitance = &m.Tau, new(m.Tau/m.Resistance)
	return &m.Resistance
}

// silentParts returns the long stretches that no spike disturbs.
func silentParts(sweeps []recording.Recording, threshold float64) (parts []recording.Recording) {
	const before, after, shortest = 50, 200, 200 // ms.
	for _, sweep := range sweeps {
		from := 0.0
		for _, time := range append(spike.Times(sweep, threshold), sweep.Duration()+before) {
			if to := time - before; to-from >= shortest {
				parts = append(parts, sweep.Slice(sweep.Samples(from), min(sweep.Samples(to), sweep.Len())))
			}
			from = time + after
		}
	}
	return parts
}

// silentSteps returns those that move the voltage, from the lowest to the highest.
func silentSteps(sweeps []recording.Recording, threshold float64) (silent []silentStep) {
	for k, stretches := range protocol.Stretches(sweeps) {
		sweep, times := sweeps[k], spike.Times(sweeps[k], threshold)
		for i, step := range stretches[1:] {
			before, holding := stretches[i], stretches[0].Current
			leavesHolding := math.Abs(before.Current-holding) < math.Abs(step.Current-holding)/10
			if !step.Steady || !before.Steady || !leavesHolding {
				continue
			}
			if response := spike.MeasureStep(sweep, step.From, step.To, times, threshold); response.Resistance > 0 {
				charging := chargingOf(sweep, step, response.Amplitude)
				silent = append(silent, silentStep{response, step.To - step.From, charging})
			}
		}
	}
	slices.SortStableFunc(silent, func(a, b silentStep) int { return cmp.Compare(a.Amplitude, b.Amplitude) })
	return silent
}

// chargingOf ends a step's response at 95% of its peak, since a sag would make the membrane seem faster.
func chargingOf(sweep recording.Recording, step protocol.Stretch, amplitude float64) recording.Recording {
	const lead, share = 15, 0.95 // The lead is in ms.
	onset := sweep.Samples(step.From)
	during := sweep.Voltage[onset:min(sweep.Samples(step.To), sweep.Len())]
	peak := slices.Max(during)
	if amplitude < 0 {
		peak = slices.Min(during)
	}
	isNearPeak := func(v float64) bool { return (v-during[0])/(peak-during[0]) >= share }
	end := onset + max(slices.IndexFunc(during, isNearPeak), 0) + 1
	return sweep.Slice(max(onset-sweep.Samples(lead), 0), end)
}

// weakest returns the two weakest steps down, which open the fewest channels; or without any, the two weakest up.
func weakest(steps []silentStep) []silentStep {
	const wanted = 2
	down := 0
	for down < len(steps) && steps[down].Amplitude < 0 {
		down++
	}
	if down == 0 {
		return steps[:min(wanted, len(steps))]
	}
	return steps[max(down-wanted, 0):down]
}
