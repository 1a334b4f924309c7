// Package protocol reads an experiment's design off its current: whether it is a family of steps, where those lie,
// and when the stimulus begins. Every command and method asks here, so they agree. It reads no voltage.
package protocol

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// Stretch is a part of a sweep, in ms from its first sample.
type Stretch struct {
	From, To float64
	Current  float64 // Its mean.
	Steady   bool    // The current is constant throughout.
}

// block is the time, in ms, over which the noise of a measured current is averaged.
const block = 2

func blockSamples(sweep recording.Recording) int { return max(sweep.Samples(block), 1) }

// Blocks returns the mean current over each 2 ms.
func Blocks(sweep recording.Recording) (means []float64) {
	for part := range slices.Chunk(sweep.Current, blockSamples(sweep)) {
		means = append(means, stat.Mean(part, nil))
	}
	return means
}

// Range returns the least and the greatest of the sweeps' Blocks.
func Range(sweeps []recording.Recording) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, sweep := range sweeps {
		means := Blocks(sweep)
		low, high = min(low, slices.Min(means)), max(high, slices.Max(means))
	}
	return low, high
}

func spanOf(sweeps []recording.Recording) float64 {
	low, high := Range(sweeps)
	return high - low
}

// Stretches cuts each sweep where its current changes by more than noise and mains hum.
func Stretches(sweeps []recording.Recording) [][]Stretch {
	const shortest = 20 // ms of a steady stretch.
	clean, levels := WithoutHum(sweeps), make([][]float64, len(sweeps))
	removed := 0.0 // The most hum that was taken from a sample. Some of it stays.
	for k, sweep := range clean {
		levels[k] = Blocks(sweep)
		removed = max(removed, floats.Distance(sweep.Current, sweeps[k].Current, math.Inf(1)))
	}
	span := spanOf(clean)
	aboveNoise, belowStimulus := max(8*jitter(levels...), 0.005*span), 0.04*span
	tolerance := max(min(aboveNoise, belowStimulus), removed/3)
	stretches := make([][]Stretch, len(sweeps))
	for k, sweep := range sweeps {
		width := float64(blockSamples(sweep)) * sweep.Step
		for from := 0; from < len(levels[k]); {
			length, mean := levelRun(levels[k][from:], tolerance)
			next := Stretch{
				From:    float64(from) * width,
				To:      min(float64(from+length)*width, sweep.Duration()),
				Current: mean,
				Steady:  float64(length)*width >= shortest,
			}
			stretches[k] = appendStretch(stretches[k], next, tolerance, 2.5*width)
			from += length
		}
	}
	return stretches
}

// levelRun returns how many of the first values stay within a tolerance of their running mean, and that mean.
func levelRun(values []float64, tolerance float64) (length int, mean float64) {
	length, mean = 1, values[0]
	for length < len(values) && math.Abs(values[length]-mean) <= tolerance {
		mean += (values[length] - mean) / float64(length+1)
		length++
	}
	return length, mean
}

// appendStretch joins brief stretches to each other, and takes an edge or a glitch to belong to what follows it.
func appendStretch(all []Stretch, next Stretch, tolerance, edge float64) []Stretch {
	for len(all) > 0 {
		last := all[len(all)-1]
		switch length, nextLength := last.To-last.From, next.To-next.From; {
		case !last.Steady && next.Steady && length <= edge:
		case last.Steady == next.Steady && (!last.Steady || math.Abs(last.Current-next.Current) <= tolerance):
			next.Current = (last.Current*length + next.Current*nextLength) / (length + nextLength)
		default:
			return append(all, next)
		}
		next.From = last.From
		all = all[:len(all)-1]
	}
	return []Stretch{next}
}

// AreSteps reports whether the sweeps are a family of steps: a few levels in each, which last nine tenths of the time.
func AreSteps(sweeps []recording.Recording) bool {
	const mostLevels = 12 // In a sweep, on average.
	steady, total, levels := 0.0, 0.0, 0
	for _, s := range slices.Concat(Stretches(sweeps)...) {
		total += s.To - s.From
		if s.Steady {
			steady = steady + s.To - s.From
			levels++
		}
	}
	return steady >= 0.9*total && levels <= mostLevels*len(sweeps)
}

// MainSteps returns each sweep's step: the stretch whose current differs most among the sweeps of its length.
func MainSteps(sweeps []recording.Recording) []Stretch {
	stretches, steps := Stretches(sweeps), make([]Stretch, len(sweeps))
	for _, like := range byLength(sweeps) {
		var step Stretch
		best, weighed := -1.0, map[[2]float64]bool{}
		for _, k := range like {
			for _, s := range stretches[k] {
				place := [2]float64{s.From, s.To}
				if !s.Steady || weighed[place] {
					continue
				}
				weighed[place] = true
				if weight := variance(sweeps, like, s) * (s.To - s.From); weight > best {
					step, best = s, weight
				}
			}
		}
		for _, k := range like {
			steps[k] = step
			steps[k].Current = meanCurrent(sweeps[k], step)
		}
	}
	return steps
}

// Ascending returns the places of some steps, from the lowest current to the highest. Equal ones keep their order.
func Ascending(steps []Stretch) []int {
	order := make([]int, len(steps))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(steps[a].Current, steps[b].Current) })
	return order
}

// byLength lists the sweeps of each protocol. A file may hold several, which differ in length.
func byLength(sweeps []recording.Recording) map[int][]int {
	protocols := map[int][]int{}
	for k, sweep := range sweeps {
		protocols[sweep.Len()] = append(protocols[sweep.Len()], k)
	}
	return protocols
}

// variance returns that of some sweeps' currents during a stretch. A lone sweep is set beside its own start.
func variance(sweeps []recording.Recording, chosen []int, s Stretch) float64 {
	const most = 64 // Sweeps. More would take time and tell nothing new.
	var levels []float64
	if len(chosen) == 1 {
		levels = []float64{sweeps[chosen[0]].Current[0]}
	}
	for i := range min(len(chosen), most) {
		k := chosen[i*len(chosen)/min(len(chosen), most)]
		levels = append(levels, meanCurrent(sweeps[k], s))
	}
	return stat.PopVariance(levels, nil)
}

func meanCurrent(sweep recording.Recording, s Stretch) float64 {
	from := min(sweep.Samples(s.From), sweep.Len()-1)
	to := min(max(sweep.Samples(s.To), from+1), sweep.Len())
	return stat.Mean(sweep.Current[from:to], nil)
}

// Level places a sweep's step among those of its protocol, which are the sweeps of its length.
type Level struct {
	Rank, Of int // 0 is the lowest of so many. Repeats share a rank.
}

// Levels ranks the MainSteps of the sweeps.
func Levels(sweeps []recording.Recording) []Level {
	steps, levels := MainSteps(sweeps), make([]Level, len(sweeps))
	for _, order := range byLength(sweeps) {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(steps[a].Current, steps[b].Current) })
		span := steps[order[len(order)-1]].Current - steps[order[0]].Current
		alike := 0.25 * span / float64(len(order))
		rank := 0
		for i, k := range order {
			if i > 0 && steps[k].Current-steps[order[i-1]].Current > alike {
				rank++
			}
			levels[k].Rank = rank
		}
		for _, k := range order {
			levels[k].Of = rank + 1
		}
	}
	return levels
}
