package project

// The exercises on choosing a model, and on how sure a comparison is.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/reproduce/course/check"
)

type chooseFunc = func(scores []float64) int

// choose returns the first of the largest scores that beat floor. No NaN beats anything.
func choose(scores []float64, floor float64) int {
	best := -1
	for i, s := range scores {
		if s > floor {
			best, floor = i, s
		}
	}
	return best
}

// Choose is the exercise on picking a setting.
var Choose = check.New(check.Spec[chooseFunc]{
	Call: "choose(scores)",
	Ours: func(scores []float64) int { return choose(scores, math.Inf(-1)) },
	Trial: func(t *check.Trial, choose chooseFunc) {
		scores := t.Numbers(4+t.Round, 0.1, 0.6)
		switch best := 1 + t.IntN(2); t.Round {
		case 0:
			scores[best] = 0.7
		case 1: // A tie.
			scores[best], scores[4] = 0.7, 0.7
		case 2:
			scores[0], scores[3+best] = math.NaN(), math.NaN()
		case 3: // All are worse than chance.
			floats.AddConst(-0.7, scores)
		case 4:
			scores = slices.Repeat([]float64{math.NaN()}, 1+best)
		case 5:
			scores[0] = 0.7
		}
		t.Given("scores", scores)
		t.Got("best", choose(scores))
	},
	Mistakes: []check.Mistake[chooseFunc]{{
		Says: "the search starts from a best score of 0, but Γ can be negative.",
		Func: func(scores []float64) int { return choose(scores, 0) },
	}, {
		Says: "a tie goes to the last of the equal scores, and should go to the first.",
		Func: func(scores []float64) int {
			if fromEnd := choose(backwards(scores), math.Inf(-1)); fromEnd >= 0 {
				return len(scores) - 1 - fromEnd
			}
			return -1
		},
	}, {
		Says: "the search starts from scores[0]. If that is NaN, nothing beats it: every comparison with NaN is false.",
		Func: func(scores []float64) int { return max(0, choose(scores, scores[0])) },
	}},
	Hint: "remember the index of the best so far, and start from one that means \"none yet\".",
})

func backwards(values []float64) []float64 {
	reversed := slices.Clone(values)
	slices.Reverse(reversed)
	return reversed
}

type spliceFunc = func(spikes []float64, length float64, picks []int) []float64

func splice(spikes []float64, length float64, picks []int) []float64 {
	return move(spikes, length, picks, func(place, _ int) int { return place })
}

// move takes the spikes of each picked segment to the place that to gives it.
func move(spikes []float64, length float64, picks []int, to func(place, pick int) int) (moved []float64) {
	for place, pick := range picks {
		for _, time := range spikes {
			if within := time - float64(pick)*length; 0 <= within && within < length {
				moved = append(moved, float64(to(place, pick))*length+within)
			}
		}
	}
	return moved
}

// train draws sorted spike times, two in each of so many segments.
func train(t *check.Trial, segments int, length float64) (spikes []float64) {
	for half := range 2 * segments {
		spikes = append(spikes, float64(half)*length/2+math.Round(t.Number(10, length/2-15)))
	}
	return spikes
}

// Splice is the exercise on making a new spike train from segments.
var Splice = check.New(check.Spec[spliceFunc]{
	Call: "splice(spikes, length, picks)",
	Ours: splice,
	Trial: func(t *check.Trial, splice spliceFunc) {
		segments, length := 3+t.Round, []float64{100, 250, 500}[t.Round%3]
		spikes, picks := train(t, segments, length), []int{2, 0, 2}
		for len(picks) < segments {
			picks = append(picks, t.IntN(segments))
		}
		switch t.Round {
		case 2: // A spike on the border between segments 0 and 1, and another between 1 and 2.
			spikes[2], spikes[4] = length, 2*length
		case 3: // Segment 0 is silent.
			spikes = spikes[2:]
		}
		t.Given("spikes", spikes)
		t.Given("length", length)
		t.Given("picks", picks)
		t.Got("spliced", splice(spikes, length, picks))
	},
	Mistakes: []check.Mistake[spliceFunc]{{
		Says: "the spikes keep their old times. Each must move with its segment.",
		Func: func(spikes []float64, length float64, picks []int) []float64 {
			return move(spikes, length, picks, func(_, pick int) int { return pick })
		},
	}, {
		Says: "every segment is moved to time 0. The segments should lie end to end.",
		Func: func(spikes []float64, length float64, picks []int) []float64 {
			return move(spikes, length, picks, func(_, _ int) int { return 0 })
		},
	}},
	Hint: "a segment has an old start and a new one. A spike on a border belongs to the later segment only.",
})

type leadsFunc = func(truth, a, b []float64, length float64, draws [][]int) []float64

func pairedLeads(truth, a, b []float64, length float64, draws [][]int) (leads []float64) {
	for _, picks := range draws {
		duration, cell := length*float64(len(picks)), splice(truth, length, picks)
		gamma := func(model []float64) float64 { return Coincidence(cell, splice(model, length, picks), duration) }
		leads = append(leads, gamma(a)-gamma(b))
	}
	return leads
}

// PairedLeads is the exercise on the paired bootstrap.
var PairedLeads = check.New(check.Spec[leadsFunc]{
	Call: "pairedLeads(truth, a, b, length, draws)",
	Ours: pairedLeads,
	Trial: func(t *check.Trial, pairedLeads leadsFunc) {
		segments, length := 2+t.Round, []float64{100, 250, 500}[t.Round%3]
		truth := train(t, segments, length)
		var a, b []float64 // Some spikes are missed and some are late, and none is at the edge of the precision.
		for i, time := range truth {
			if i%4 != 3 {
				a = append(a, time+float64(t.IntN(3)))
			}
			b = append(b, time+[]float64{9, -3, 6}[i%3])
		}
		draws := [][]int{slices.Repeat([]int{1}, segments)}
		draws = append(draws, Draws(2+2*t.Round, segments, t.IntN(1000))...)
		t.Given("truth", truth)
		t.Given("a", a)
		t.Given("b", b)
		t.Given("length", length)
		t.Given("draws", draws)
		t.Got("leads", pairedLeads(truth, a, b, length, draws))
	},
	Mistakes: []check.Mistake[leadsFunc]{{
		Says: "a sign. The lead is a's score minus b's.",
		Func: func(truth, a, b []float64, length float64, draws [][]int) []float64 {
			return pairedLeads(truth, b, a, length, draws)
		},
	}, {
		Says: "the cell and the model have changed places. Coincidence takes the cell's spikes first.",
		Func: func(truth, a, b []float64, length float64, draws [][]int) []float64 {
			leads := pairedLeads(a, truth, nil, length, draws) // A model without spikes scores 0.
			floats.Sub(leads, pairedLeads(b, truth, nil, length, draws))
			return leads
		},
	}},
	Hint: "splice all three trains with the same picks. A spliced train lasts as long as its segments together.",
	Uses: []string{"splice"},
})

type intervalFunc = func(values []float64, level float64) (low, high float64)

func interval(values []float64, level float64) (low, high float64) {
	return trim(slices.Sorted(slices.Values(values)), math.Round((1-level)/2*float64(len(values))))
}

// trim returns the first and last values that are left when so many are dropped from each end.
func trim(values []float64, dropped float64) (first, last float64) {
	return values[int(dropped)], values[len(values)-1-int(dropped)]
}

// Interval is the exercise on the percentile interval.
var Interval = check.New(check.Spec[intervalFunc]{
	Call: "interval(values, level)",
	Ours: interval,
	Trial: func(t *check.Trial, interval intervalFunc) {
		count, level := []int{8, 11, 20, 44, 200, 9}[t.Round], []float64{0.5, 0.8, 0.9, 0.8, 0.95, 0.99}[t.Round]
		values := make([]float64, count) // No two are equal.
		for i, rank := range t.Perm(count) {
			values[i] = float64(10*rank+t.IntN(9)-30) / 100
		}
		t.Given("values", values)
		t.Given("level", level)
		low, high := interval(values, level)
		t.Got("low", low)
		t.Got("high", high)
	},
	Mistakes: []check.Mistake[intervalFunc]{{
		Says: "the whole share 1 − level is dropped from each end. The two ends have half of it each.",
		Func: func(values []float64, level float64) (_, _ float64) { return interval(values, 2*level-1) },
	}, {
		Says: "k is rounded down, as int does. Round it to the nearest whole number first.",
		Func: func(values []float64, level float64) (_, _ float64) {
			return trim(slices.Sorted(slices.Values(values)), (1-level)/2*float64(len(values)))
		},
	}, {
		Says: "the values are not sorted.",
		Func: func(values []float64, level float64) (_, _ float64) {
			return trim(values, math.Round((1-level)/2*float64(len(values))))
		},
	}},
	Hint: "with k = 0 you should get the smallest value and the largest. What are their indices after sorting?",
})
