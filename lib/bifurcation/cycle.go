package bifurcation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/neuron"
)

// Cycle is a stable oscillation under a constant current.
type Cycle struct {
	Current  float64
	Min, Max float64   // Of the voltage, mV.
	Period   float64   // ms.
	State    []float64 // A point on the cycle.
}

// Frequency returns the cycle's frequency in Hz.
func (c Cycle) Frequency() float64 { return 1000 / c.Period }

// Integration says how a model is run in search of a cycle.
type Integration struct {
	Step  float64 // Of the Runge-Kutta method, ms.
	Limit float64 // Longest run at one current, ms.
}

// Cycles runs m at each current in turn and returns the cycles on which it
// settles. A current at which it comes to rest, or does not settle within the
// limit, gives none. Each run starts on the last cycle found, so a sweep stays
// on a cycle that coexists with rest. Unstable cycles are not found.
func Cycles(ctx context.Context, m neuron.Model, currents []float64, with Integration) ([]Cycle, error) {
	if !(with.Step > 0 && with.Limit > with.Step && num.Finite(with.Limit)) {
		const format = "cannot search for cycles for %g ms in steps of %g ms; give a positive step and a longer limit"
		return nil, fmt.Errorf(format, with.Limit, with.Step)
	}
	var cycles []Cycle
	start := m.Initial()
	for _, current := range currents {
		cycle, err := settle(ctx, m, slices.Clone(start), current, with)
		if err != nil {
			return nil, err
		}
		if cycle != nil {
			cycles = append(cycles, *cycle)
			start = cycle.State
		}
	}
	return cycles, nil
}

// settle integrates from state until the voltage peaks repeat, or returns nil.
func settle(ctx context.Context, m neuron.Model, state []float64, current float64, with Integration) (*Cycle, error) {
	const flat = 1e-7 // A swing below this, in mV, is rest.
	stepper := neuron.NewStepper(m, neuron.RK4)
	var peaks []peak
	before, now := state[0], state[0] // The last two voltages.
	trough := state[0]                // The lowest since the last peak.
	for i := range int(with.Limit / with.Step) {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		stepper.Step(state, with.Step, current, current)
		after := state[0]
		if !num.Finite(after) {
			const format = "the model blew up at a current of %g with steps of %g ms; use a shorter step"
			return nil, fmt.Errorf(format, current, with.Step)
		}
		if before < now && now >= after {
			shift, height := vertex(before, now, after)
			if len(peaks) > 0 && height-trough < flat {
				break
			}
			time := (float64(i) + shift) * with.Step
			peaks = append(peaks, peak{time: time, height: height, trough: trough})
			trough = after
			if cycle := repeating(peaks); cycle != nil {
				cycle.Current, cycle.State = current, state
				return cycle, nil
			}
		}
		before, now = now, after
		trough = min(trough, after)
	}
	return nil, nil
}

// peak is a maximum of the voltage, with the lowest voltage since the last.
type peak struct{ time, height, trough float64 }

// vertex returns the top of the parabola through three samples:
// its shift from the middle one, in steps, and its height.
func vertex(before, now, after float64) (shift, height float64) {
	shift = (before - after) / (2 * (before - 2*now + after))
	return shift, now - (before-after)*shift/4
}

// repeating returns the shortest pattern of peaks that has just been seen
// several times over, or nil. A burst is a pattern of many peaks.
func repeating(peaks []peak) *Cycle {
	const repeats = 6
	const longest = 64 // Peaks in a pattern.
	for count := 1; count <= longest && (repeats+1)*count < len(peaks); count++ {
		recent := peaks[len(peaks)-repeats*count-1:]
		if cycle := repeatingEvery(count, recent); cycle != nil {
			return cycle
		}
	}
	return nil
}

// repeatingEvery returns the cycle of the last count peaks if the earlier peaks follow it too, or else nil.
func repeatingEvery(count int, peaks []peak) *Cycle {
	const tolerance = 2e-4 // Of the cycle's swing. The period gets five times as much.
	last := peaks[len(peaks)-count:]
	period := last[count-1].time - peaks[len(peaks)-count-1].time
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, p := range last {
		lowest, highest = min(lowest, p.trough), max(highest, p.height)
	}
	for i := count; i < len(peaks); i++ {
		lateness := peaks[i].time - peaks[i-count].time - period
		// Troughs are compared, since a sharp peak's height depends on how it is sampled.
		drift := peaks[i].trough - last[(i-1)%count].trough
		if !(math.Abs(lateness) < 5*tolerance*period && math.Abs(drift) < tolerance*(highest-lowest)) {
			return nil
		}
	}
	return &Cycle{Min: lowest, Max: highest, Period: period}
}
