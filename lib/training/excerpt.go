package training

import (
	"math"

	"neurofit/lib/recording"
)

// SpreadOut returns at most n sweeps, evenly spaced and ending with the last.
func SpreadOut(sweeps []recording.Recording, n int) []recording.Recording {
	if len(sweeps) <= n {
		return sweeps
	}
	chosen := make([]recording.Recording, n)
	for i := range chosen {
		chosen[n-1-i] = sweeps[len(sweeps)-1-i*(len(sweeps)-1)/max(n-1, 1)]
	}
	return chosen
}

// MostVaried returns the stretch of n samples whose voltages have the highest
// entropy. It thus favours spikes and deep hyperpolarisation over rest, and
// each gate is seen over its whole range.
func MostVaried(sweep recording.Recording, n int) recording.Recording {
	if sweep.Len() <= n {
		return sweep
	}
	const binWidth, bins, candidatesPerLength = 5, 80, 50 // mV; from −200 to 200 mV.
	bin := func(i int) int { return int(min(max(sweep.Voltage[i]/binWidth+bins/2, 0), bins-1)) }
	var counts [bins]float64
	best, bestEntropy := 0, math.Inf(-1)
	for i := range sweep.Len() {
		counts[bin(i)]++
		first := i + 1 - n
		if first > 0 {
			counts[bin(first-1)]--
		}
		if first < 0 || first%(n/candidatesPerLength+1) != 0 {
			continue
		}
		// The Rényi entropy of order ½, which values rare voltages more than Shannon's.
		entropy := 0.0
		for _, count := range counts {
			entropy += math.Sqrt(count)
		}
		if entropy > bestEntropy {
			best, bestEntropy = first, entropy
		}
	}
	return sweep.Slice(best, best+n)
}

// Excerpt returns at most about so many ms of the sweeps: evenly spaced ones, or the most varied part of a long one.
func Excerpt(sweeps []recording.Recording, most float64) []recording.Recording {
	var parts []recording.Recording
	total := 0.0
	for _, sweep := range sweeps {
		part := MostVaried(sweep, sweep.Samples(most)+1)
		parts, total = append(parts, part), total+part.Duration()
	}
	return SpreadOut(parts, max(int(float64(len(parts))*min(most/total, 1)), 1))
}

// Folds is a number of parts into which blocks of data are dealt in turn, so
// that each part samples the whole protocol and not just its quiet end.
type Folds int

// HoldsOut reports whether the fit without one part leaves a block out.
func (f Folds) HoldsOut(part, block int) bool { return block%int(f) == part }
