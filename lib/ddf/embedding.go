package ddf

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// maxDelay, in samples, bounds the past that a forecast keeps.
const maxDelay = 1 << 20

// Embedding builds the proxy state S(n) from the past of one signal: first its
// present value V(n), then V(n − d) for each of Delays, then one fading average
// for each of Memories. The paper uses delays only.
type Embedding struct {
	Delays []int `json:"delays,omitempty"` // Samples.
	// Memories are time constants T, in ms, of x(n+1) = x(n) + (1 − exp(−h/T)) (V(n) − x(n)).
	// Each x is a weighted mean of all delays, which averages noise away.
	Memories []float64 `json:"memories_ms,omitempty"`
}

// evenDelays returns the paper's embedding: V(n), V(n−τ), … V(n−(D−1)τ).
func evenDelays(dimension, delay int) Embedding {
	var e Embedding
	for k := 1; k < dimension; k++ {
		e.Delays = append(e.Delays, k*delay)
	}
	return e
}

// Dimension returns the number of coordinates.
func (e Embedding) Dimension() int { return 1 + len(e.Delays) + len(e.Memories) }

// reach returns the longest delay.
func (e Embedding) reach() int {
	longest := 0
	for _, delay := range e.Delays {
		longest = max(longest, delay)
	}
	return longest
}

// rates returns 1 − exp(−h/T) for each memory: the share of its gap to the signal that it closes in a step.
func (e Embedding) rates(step float64) []float64 {
	var rates []float64
	for _, memory := range e.Memories {
		rates = append(rates, -math.Expm1(-step/memory))
	}
	return rates
}

func (e Embedding) check() error {
	if slices.ContainsFunc(e.Delays, func(d int) bool { return d < 1 || d > maxDelay }) {
		return fmt.Errorf("the delays are %v; each must be from 1 to %d samples", e.Delays, maxDelay)
	}
	if slices.ContainsFunc(e.Memories, func(t float64) bool { return !(t > 0) }) {
		return fmt.Errorf("the memories are %v ms; each must be positive", e.Memories)
	}
	return nil
}

// tracker keeps the state of an Embedding up to date, sample by sample.
type tracker struct {
	state  []float64 // S(n).
	delays []int
	rates  []float64 // Of the memories, per step.
	past   []float64 // A ring of the latest samples. Its length is a power of two, so that a mask wraps an index.
	now    int       // n.
}

// track returns the state at the end of history, which is sampled every step
// ms. Before history the signal is taken to have stood at its first value.
func (e Embedding) track(history []float64, step float64) *tracker {
	ring := 1 << bits.Len(uint(e.reach())) // The least power of two above the longest delay.
	t := &tracker{
		state:  slices.Repeat(history[:1], e.Dimension()),
		delays: e.Delays,
		rates:  e.rates(step),
		past:   slices.Repeat(history[:1], ring),
	}
	for _, v := range history[1:] {
		t.push(v)
	}
	return t
}

// push moves on to the next sample, whose value is v.
func (t *tracker) push(v float64) {
	averages := t.state[1+len(t.delays):]
	for k, rate := range t.rates {
		averages[k] += rate * (t.state[0] - averages[k])
	}
	t.now++
	mask := len(t.past) - 1
	t.state[0] = v
	t.past[t.now&mask] = v
	for k, delay := range t.delays {
		t.state[1+k] = t.past[(t.now-delay)&mask]
	}
}
