package lanefit

import (
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
)

// Beyond is a step stronger than any that the cell got. Nothing in the data holds a model there, and one with channels
// readily falls into a depolarisation block. So the model is asked to fire as often, and as late
// into the step, as the cell did at its strongest.
type Beyond struct {
	Gain  float64             // Of the step over the strongest.
	Sweep recording.Recording // The strongest step's voltage, with the stronger current.
	step  protocol.Stretch
	count int     // Of the cell's spikes in the strongest step.
	until float64 // The time of its last, less a long interval, ms.
}

// beyondStrongest returns nothing for a cell that blocks by itself: one whose firing wanes at its strongest step.
func beyondStrongest(sweeps []recording.Recording, threshold float64) (all []Beyond) {
	const (
		lead   = 200 // ms before the step.
		waning = 0.8 // Of the most spikes at any step, and of the latest.
	)
	steps := protocol.MainSteps(sweeps)
	var strongest, most int
	var latest float64 // As a share of the step.
	spikes := make([][]float64, len(sweeps))
	lateness := func(k int) float64 { return (slices.Max(spikes[k]) - steps[k].From) / (steps[k].To - steps[k].From) }
	for k, sweep := range sweeps {
		if steps[k].Current > steps[strongest].Current {
			strongest = k
		}
		isOutsideStep := func(t float64) bool { return t < steps[k].From || t > steps[k].To }
		spikes[k] = slices.DeleteFunc(spike.Times(sweep, threshold), isOutsideStep)
	}
	sweep, step, times := sweeps[strongest], steps[strongest], spikes[strongest]
	for k := range sweeps {
		if len(spikes[k]) > 0 && sweeps[k].Len() == sweep.Len() {
			most, latest = max(most, len(spikes[k])), max(latest, lateness(k))
		}
	}
	holding := sweep.Current[0]
	if len(times) == 0 || !step.Steady || step.From == 0 || step.Current <= holding {
		return nil
	}
	interval := slices.Max(append(spike.Intervals(times), 0))
	lastsLong := lateness(strongest)+interval/(step.To-step.From) >= waning*latest
	if float64(len(times)) < waning*float64(most) || !lastsLong {
		return nil
	}
	start := max(step.From-lead, 0)
	sweep = sweep.Slice(sweep.Samples(start), min(sweep.Samples(step.To), sweep.Len()))
	step.From, step.To = step.From-start, step.To-start
	until := min(times[len(times)-1]-start, step.To-1.5*interval)
	for _, gain := range []float64{1.25, 1.5, 1.7} { // The last is a margin for the search's coarse time step.
		b := Beyond{gain, sweep, step, len(times), until - interval/2}
		b.Sweep.Current = slices.Clone(sweep.Current)
		for i := sweep.Samples(step.From); i < sweep.Len(); i++ {
			b.Sweep.Current[i] += (gain - 1) * max(step.Current-holding, step.Current)
		}
		all = append(all, b)
	}
	return all
}

func (b Beyond) episode(threshold float64) *episode {
	e := newEpisode(b.Sweep, []protocol.Stretch{b.step}, threshold)
	return &e
}

// Shortfall is 0 for spike times that are as many and as late as the cell's, and 2 for none.
func (b Beyond) Shortfall(times []float64) float64 {
	count, last := 0, b.step.From
	for _, time := range times {
		if time >= b.step.From {
			count, last = count+1, time
		}
	}
	tooFew := 1 - math.Sqrt(float64(count)/float64(b.count))
	tooEarly := (b.until - last) / (b.step.To - b.step.From)
	return max(tooFew, 0) + max(tooEarly, 0)
}
