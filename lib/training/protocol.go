package training

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// Stretch is a part of a sweep, in ms from its first sample.
type Stretch struct {
	From, To float64
	Current  float64 // Its mean.
	Steady   bool    // The current is constant throughout.
}

// Stretches cuts each sweep where its current changes.
func Stretches(sweeps []recording.Recording) [][]Stretch {
	const block, shortest = 2, 20 // ms: over which noise is averaged, and of a steady stretch.
	levels := make([][]float64, len(sweeps))
	var jitters []float64
	for k, sweep := range sweeps {
		for part := range slices.Chunk(sweep.Current, max(sweep.Samples(block), 1)) {
			if levels[k] = append(levels[k], stat.Mean(part, nil)); len(levels[k]) > 1 {
				jitters = append(jitters, math.Abs(levels[k][len(levels[k])-1]-levels[k][len(levels[k])-2]))
			}
		}
	}
	all := slices.Concat(levels...)
	span := slices.Max(all) - slices.Min(all)
	tolerance := min(max(8*num.Median(append(jitters, 0)), 0.005*span), 0.04*span) // Above the rig's noise, and below a stimulus's.
	stretches := make([][]Stretch, len(sweeps))
	for k, sweep := range sweeps {
		width := float64(max(sweep.Samples(block), 1)) * sweep.Step
		for from, to := 0, 0; from < len(levels[k]); from = to {
			mean := levels[k][from]
			for to = from + 1; to < len(levels[k]) && math.Abs(levels[k][to]-mean) <= tolerance; to++ {
				mean += (levels[k][to] - mean) / float64(to-from+1)
			}
			next := Stretch{float64(from) * width, min(float64(to)*width, sweep.Duration()), mean, float64(to-from)*width >= shortest}
			stretches[k] = appendStretch(stretches[k], next, tolerance, 2.5*width)
		}
	}
	return stretches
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
		next.From, all = last.From, all[:len(all)-1]
	}
	return []Stretch{next}
}

// AreSteps reports whether the sweeps are a family of steps: a few levels in each, which last nine tenths of the time.
func AreSteps(sweeps []recording.Recording) bool {
	const mostLevels = 12 // In a sweep, on average.
	steady, total, levels := 0.0, 0.0, 0
	for _, s := range slices.Concat(Stretches(sweeps)...) {
		if total += s.To - s.From; s.Steady {
			steady, levels = steady+s.To-s.From, levels+1
		}
	}
	return steady >= 0.9*total && levels <= mostLevels*len(sweeps)
}

// MainSteps returns each sweep's step: the stretch whose current differs most among the sweeps.
func MainSteps(sweeps []recording.Recording) []Stretch {
	stretches := Stretches(sweeps)
	meanCurrent := func(sweep recording.Recording, s Stretch) float64 {
		from := min(sweep.Samples(s.From), sweep.Len()-1)
		return stat.Mean(sweep.Current[from:min(max(sweep.Samples(s.To), from+1), sweep.Len())], nil)
	}
	steps := make([]Stretch, len(sweeps))
	for k, sweep := range sweeps {
		var like []int // A file may hold several protocols, which differ in length.
		for j, other := range sweeps {
			if other.Len() == sweep.Len() {
				like = append(like, j)
			}
		}
		if like[0] < k {
			steps[k] = steps[like[0]]
		} else {
			best := -1.0
			for _, j := range like {
				for _, s := range stretches[j] {
					levels := []float64{sweep.Current[0]}[:max(2-len(like), 0)]
					for _, i := range like {
						levels = append(levels, meanCurrent(sweeps[i], s))
					}
					if weight := stat.PopVariance(levels, nil) * (s.To - s.From); s.Steady && weight > best {
						steps[k], best = s, weight
					}
				}
			}
		}
		steps[k].Current = meanCurrent(sweep, steps[k])
	}
	return steps
}

// Level places a sweep's step among those of its protocol, which are the sweeps of its length.
type Level struct {
	Rank, Of int // 0 is the lowest of so many. Repeats share a rank.
}

// Levels ranks the MainSteps of the sweeps.
func Levels(sweeps []recording.Recording) []Level {
	steps, levels, protocols := MainSteps(sweeps), make([]Level, len(sweeps)), map[int][]int{}
	for k, sweep := range sweeps {
		protocols[sweep.Len()] = append(protocols[sweep.Len()], k)
	}
	for _, order := range protocols {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(steps[a].Current, steps[b].Current) })
		span := steps[order[len(order)-1]].Current - steps[order[0]].Current
		alike := 0.25 * span / float64(len(order))
		for i := 1; i < len(order); i++ {
			if levels[order[i]].Rank = levels[order[i-1]].Rank; steps[order[i]].Current-steps[order[i-1]].Current > alike {
				levels[order[i]].Rank++
			}
		}
		for _, k := range order {
			levels[k].Of = levels[order[len(order)-1]].Rank + 1
		}
	}
	return levels
}
