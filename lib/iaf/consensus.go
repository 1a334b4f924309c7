package iaf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// consensus marks the steps at which most trials agree on a spike. It takes the window of ±4 ms
// that has the most unclaimed spikes, and claims one of them from each trial. It repeats that until
// it has as many spikes as a trial has on average. The refractory period is in steps.
func consensus(trials [][]float64, step float64, steps, refractory int) []bool {
	b := newBallot(trials, step, steps)
	fires := make([]bool, steps)
	meanCount := float64(b.total) / float64(len(trials))
	for range int(math.Round(meanCount)) {
		best := floats.MaxIdx(b.support)
		if !(b.support[best] > 1e-6) {
			break // Only rounding error is left.
		}
		fires[best] = true
		b.claim(best)
		from, to := b.around(best, refractory)
		floats.AddConst(math.Inf(-1), b.support[from:to])
	}
	return fires
}

// ballot counts the spikes of many trials as votes for the steps near them.
type ballot struct {
	reach     int       // Of a window, in steps to either side.
	total     int       // The number of spikes in all trials.
	unclaimed [][]int   // For each step, the trials whose spike there still has its vote.
	support   []float64 // For each step, the votes in its window.
}

func newBallot(trials [][]float64, step float64, steps int) *ballot {
	const reach = 3.5 // ms. With the width of a step, the window stays within ±4 ms.
	b := &ballot{reach: int(reach / step), unclaimed: make([][]int, steps), support: make([]float64, steps)}
	for k, crossings := range trials {
		for _, crossing := range crossings {
			onset := crossing - spikeLead
			n := int(onset/step) + 1
			b.unclaimed[n] = append(b.unclaimed[n], k)
		}
		b.total += len(crossings)
	}
	for n, voters := range b.unclaimed {
		b.vote(n, float64(len(voters)))
	}
	return b
}

// around returns the range of the steps within reach of step n.
func (b *ballot) around(n, reach int) (from, to int) {
	return max(n-reach, 0), min(n+reach+1, len(b.support))
}

// vote adds count spikes at step n to each window that holds it. A spike counts
// a little less towards a window's edge, which centres the best window on its spikes.
func (b *ballot) vote(n int, count float64) {
	from, to := b.around(n, b.reach)
	for i := from; i < to; i++ {
		offset := float64(i-n) / float64(b.reach+1)
		b.support[i] += count * (1 - 0.3*offset*offset)
	}
}

// claim withdraws the vote of each trial's first spike in the window around a step.
func (b *ballot) claim(centre int) {
	claimed := map[int]bool{}
	isFirst := func(trial int) bool {
		first := !claimed[trial]
		claimed[trial] = true
		return first
	}
	from, to := b.around(centre, b.reach)
	for n := from; n < to; n++ {
		before := len(b.unclaimed[n])
		b.unclaimed[n] = slices.DeleteFunc(b.unclaimed[n], isFirst)
		b.vote(n, float64(len(b.unclaimed[n])-before))
	}
}
