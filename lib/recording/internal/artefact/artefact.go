// Package artefact finds and removes the copy of each spike that an amplifier
// leaves in a measured current. A model would read the spike times from it.
//
// The artefact is a filtered copy of the voltage. A stimulus can also be locked
// to the spikes, but it comes before them and has another shape.
package artefact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// Finding describes an artefact.
type Finding struct {
	Spikes int     // How many times it was seen.
	Size   float64 // From its lowest to its highest, in the current's unit; the median over the spikes.

	copy *coupling // Nil if it was found in the current alone.
}

// Find reports whether the currents of one cell's sweeps hold a copy of its spikes.
func Find(sweeps []recording.Recording) (Finding, bool) {
	c := fitCoupling(sweeps)
	if c == nil || !c.explains() || c.onlyPulses() {
		return Finding{}, false
	}
	sizes := c.sizes()
	found := Finding{Spikes: len(sizes), Size: num.Median(sizes), copy: c}
	const leastSize = 0.01 // Of the range of the current.
	return found, found.Size > leastSize*currentRange(sweeps)
}

// Remedy says how Remove cleaned the currents.
type Remedy int

// The remedies, of which the first leaves the least trace.
const (
	// Levelled replaces each step, noise and all, by its level, so nothing is left to tell where a spike was.
	Levelled Remedy = iota
	// Subtracted takes the fitted copy of the voltage from the whole current.
	Subtracted
	// Reduced is Subtracted, but the current is still rougher at the spikes than elsewhere.
	Reduced
)

// Remove returns the currents of the sweeps in which it was found, without the artefact.
func (f Finding) Remove(sweeps []recording.Recording) ([][]float64, Remedy) {
	levels := level(sweeps)
	if f.copy == nil {
		return levels.currents, Levelled
	}
	subtracted := make([][]float64, len(sweeps))
	for k, sweep := range sweeps {
		subtracted[k] = f.copy.subtract(sweep)
	}
	switch {
	case levels != nil && levels.keepStimulus(sweeps, subtracted, f.copy.spikes):
		return levels.currents, Levelled
	case f.copy.leavesTrace():
		return subtracted, Reduced
	}
	return subtracted, Subtracted
}

// FromCommand returns the command of each sweep plus the holding current that
// the measured one shows. ok is false if they are not the same stimulus.
func FromCommand(measured, commanded []recording.Recording) (currents [][]float64, ok bool) {
	sameKind := func(a, b recording.Recording) bool { return len(a.Current) == len(b.Current) && a.Unit == b.Unit }
	if !slices.EqualFunc(measured, commanded, sameKind) {
		return nil, false
	}
	var misses []float64
	for k, sweep := range measured {
		difference := floats.SubTo(make([]float64, len(sweep.Current)), sweep.Current, commanded[k].Current)
		holding := num.Median(difference)
		current := slices.Clone(commanded[k].Current)
		floats.AddConst(holding, current)
		currents = append(currents, current)

		smoothed := runningMedian(difference, sweep.Samples(medianSpan)/2) // Without the artefact and the noise.
		for _, offset := range smoothed {
			misses = append(misses, math.Abs(offset-holding))
		}
	}
	slices.Sort(misses)
	const tolerance = 0.1 // Of the command's range, for all but a hundredth of the time.
	return currents, misses[len(misses)*99/100] < tolerance*currentRange(commanded)
}

func currentRange(sweeps []recording.Recording) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, sweep := range sweeps {
		low, high = min(low, floats.Min(sweep.Current)), max(high, floats.Max(sweep.Current))
	}
	return high - low
}
