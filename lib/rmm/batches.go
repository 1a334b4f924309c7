package rmm

import (
	"math/rand/v2"
	"slices"

	"neurofit/lib/rmm/internal/core"
)

const (
	thinningRun   = 8       // Shots are thinned in runs of so many, so that most stay linked.
	maxStagedRows = 500_000 // Bounds the memory of a Staged fit.
)

// starts lists the samples at which the rows of a training table lie.
type starts struct {
	times []int32
	room  []int32 // Samples from each to the end of its span.
}

// newStarts places a start every shot samples, or at every sample for teacher
// forcing and Staged, and keeps one in thinning.
func newStarts(train []span, s Settings) starts {
	stride, run, thinning := 1, 1, s.Thinning
	switch s.Training {
	case Staged:
		total := 0
		for _, part := range train {
			total += part.len()
		}
		thinning = total/maxStagedRows + 1
	case MultipleShooting, GeneralisedForcing:
		stride, run = s.Shot, thinningRun
	}
	if s.Redraw {
		thinning = 1
	}
	var placed starts
	for _, part := range train {
		for k := 0; (k+1)*stride < part.len(); k++ {
			if k/run%thinning == 0 {
				t := part.from + k*stride
				placed.times = append(placed.times, int32(t))
				placed.room = append(placed.room, int32(part.to-t))
			}
		}
	}
	return placed
}

// fitting returns the rows from which a shot of the given length stays in its span.
func (s starts) fitting(shot int) []int32 {
	var rows []int32
	for row, room := range s.room {
		if int(room) > shot {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

// visits returns how often a start has been trained on by the end of an epoch that uses it.
func (s Settings) visits(epoch int) int {
	if s.Redraw {
		epoch /= s.Thinning
	}
	return epoch + 1
}

// redraw returns this epoch's share of the rows, in order. They are cut into
// groups of Thinning runs, each of which takes one turn in a cycle of epochs.
// Every cycle cuts elsewhere, so that any two neighbouring shots can be linked.
func (t *trainer) redraw(st stage, rows []int32) []int32 {
	run, turns := 1, t.settings.Thinning
	if st.shot > 0 {
		run = thinningRun
	}
	groups := len(rows) / (run * turns)
	if groups == 0 || turns == 1 {
		return rows
	}
	random := t.random(-1 - t.settings.visits(t.Epoch))
	kept := make([]int32, 0, groups*run)
	shift := random.IntN(run)
	for group := range groups {
		turn := (random.IntN(turns) + t.Epoch) % turns
		first := shift + run*(group*turns+turn)
		for k := range run {
			kept = append(kept, rows[(first+k)%len(rows)])
		}
	}
	return kept
}

// batches returns the rows of each batch of an epoch. The rows beyond a
// multiple of count are left out.
func (st stage) batches(rows []int32, count int, ordered bool, random *rand.Rand) [][]int32 {
	if st.draws > 0 {
		return st.draw(rows, random)
	}
	size := max(len(rows)/max(count, 1), 1)
	if st.shot == 0 && !ordered { // Shots stay in order within a batch, so that they are linked.
		rows = dealt(rows, size, random)
	}
	used := rows[:min(count*size, len(rows))]
	batches := slices.Collect(slices.Chunk(used, size))
	random.Shuffle(len(batches), func(i, j int) { batches[i], batches[j] = batches[j], batches[i] })
	return batches
}

// dealt shares the rows out at random into hands of a size, and returns the hands end to end.
// Each keeps the rows' order. That changes no gradient, and memory is read faster in one direction.
func dealt(rows []int32, size int, random *rand.Rand) []int32 {
	handOf := make([]int32, len(rows))
	for place, index := range permutation(len(rows), random) {
		handOf[index] = int32(place / size)
	}
	hands, held := make([]int32, len(rows)), make([]int, len(rows)/size+1)
	for index, hand := range handOf {
		hands[int(hand)*size+held[hand]] = rows[index]
		held[hand]++
	}
	return hands
}

// permutation is Fisher and Yates's shuffle of 0 to n − 1. It draws a run of places before it
// visits any, so that the processor can wait for many cache misses at once.
func permutation(n int, random *rand.Rand) []int32 {
	rows := make([]int32, n)
	for k := range rows {
		rows[k] = int32(k)
	}
	var places [256]int
	for last := len(rows) - 1; last > 0; last -= len(places) {
		run := places[:min(len(places), last)]
		for k := range run {
			run[k] = random.IntN(last - k + 1)
		}
		for k, place := range run {
			rows[last-k], rows[place] = rows[place], rows[last-k]
		}
	}
	return rows
}

// continuity returns, by column, the weight of a squared gap between shots in
// Eq. 7, and the size of one of the paper's units of state. A gap is measured
// in mV: a filter's state is divided by its steady gain.
func continuity(l *core.Layout) (weights, units []float32) {
	weights, units = make([]float32, l.Width), make([]float32, l.Width)
	share := paperContinuity / (l.Step * l.Step * float64(l.Cells()))
	add := func(column int, r core.Range, gain, part float64) {
		weights[column] += float32(share * part * r.Half() * r.Half() / (gain * gain))
		units[column] = float32(1 / r.Half())
	}
	for cell, block := range l.Blocks {
		add(block+core.Voltage, l.VoltageRange(cell), 1, 1)
	}
	for _, n := range l.Networks { // Each adds the mean over the states that it reads.
		f := l.Filters[l.FilterOf(n)]
		for k := range n.States() {
			add(n.Source+k, f.Ranges[k], f.Bank[k].Gain(), 1/float64(n.States()))
		}
	}
	return weights, units
}
