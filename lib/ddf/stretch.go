package ddf

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// stretch is a part of one sweep to fit or to forecast, after a lead-in that
// only sets the state.
type stretch struct {
	voltage, current []float64
	start            int // The first sample from which a step is taken.
}

func (s stretch) history() []float64 { return s.voltage[:s.start+1] }

func (s stretch) steps() int { return len(s.voltage) - 1 - s.start }

// meanCurrent is the trapezoid rule over the step from sample n.
func (s stretch) meanCurrent(n int) float64 { return (s.current[n] + s.current[n+1]) / 2 }

// stretches are kept in order of falling variance, so the liveliest come first.
type stretches []stretch

// cut divides the sweeps, less the first skip samples of each, into stretches
// of at most length steps with up to lead samples of lead-in.
func cut(sweeps []recording.Recording, skip, length, lead int) stretches {
	type ranked struct {
		stretch
		variance float64
	}
	var all []ranked
	for _, sweep := range sweeps {
		steps := sweep.Len() - 1 - skip
		count := (steps + length - 1) / length // Rounded up; the stretches are then made equal.
		for i := range count {
			start := skip + i*steps/count
			end := skip + (i+1)*steps/count + 1 // Its last sample is the next stretch's first.
			from := max(start-lead, 0)
			s := stretch{voltage: sweep.Voltage[from:end], current: sweep.Current[from:end], start: start - from}
			variance := stat.Variance(sweep.Voltage[start:end], nil)
			all = append(all, ranked{stretch: s, variance: variance})
		}
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.variance, a.variance) })
	var sorted stretches
	for _, r := range all {
		sorted = append(sorted, r.stretch)
	}
	return sorted
}

// whole returns each sweep as one stretch, whose lead-in is its first lead samples.
func whole(sweeps []recording.Recording, lead int) stretches {
	return cut(sweeps, lead, math.MaxInt32, lead)
}

func (ss stretches) steps() int {
	total := 0
	for _, s := range ss {
		total += s.steps()
	}
	return total
}
