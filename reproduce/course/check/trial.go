package check

import (
	"math"
	"math/rand/v2"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"time"
)

// Trial is one call of a function: its random input, and what came of it.
//
// Draw the whole input, and name it with Given, before the call.
type Trial struct {
	*rand.Rand
	// Round counts from 0 to 5. The first failure is the one shown, so keep round 0 small enough to do by hand.
	Round int

	inputs  []input
	results []result
	broken  string // The first property that did not hold.
	crash   *crash
	endless string // Why the call was given up.
}

type input struct {
	name   string
	value  any // The argument itself, which the call may change.
	before value
}

type result struct {
	name string
	value
}

func newTrial(round int, seed, stream uint64) *Trial {
	return &Trial{Rand: rand.New(rand.NewPCG(seed, stream)), Round: round}
}

// Number draws a value between low and high. It has about three digits, so that a message shows it exactly.
func (t *Trial) Number(low, high float64) float64 {
	perUnit := math.Pow(10, 2-math.Floor(math.Log10(high-low)))
	drawn := low + (high-low)*t.Float64()
	return min(max(math.Round(drawn*perUnit)/perUnit, low), high)
}

// Numbers draws n values as Number does.
func (t *Trial) Numbers(n int, low, high float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = t.Number(low, high)
	}
	return values
}

// Rows draws a table of values as Number does.
func (t *Trial) Rows(rows, columns int, low, high float64) [][]float64 {
	table := make([][]float64, rows)
	for i := range table {
		table[i] = t.Numbers(columns, low, high)
	}
	return table
}

// Given names an argument, for the message. The check fails if the call changes it.
// It may be a number, a gonum matrix, or slices and structs of those. Describe a function by a string.
func (t *Trial) Given(name string, argument any) {
	t.inputs = append(t.inputs, input{name: name, value: argument, before: valueOf(argument)})
}

// Got names a result, which must be the same as that of our function.
func (t *Trial) Got(name string, returned any) {
	t.results = append(t.results, result{name: name, value: valueOf(returned)})
}

// Require states a property of the result. complaint says what came and what was expected, if it does not hold.
func (t *Trial) Require(holds bool, complaint string) {
	if !holds && t.broken == "" {
		t.broken = complaint
	}
}

// changedInput returns the name of an argument that the call changed, or "".
func (t *Trial) changedInput() string {
	for _, in := range t.inputs {
		sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
		if !slices.EqualFunc(in.before.numbers, valueOf(in.value).numbers, sameBits) {
			return in.name
		}
	}
	return ""
}

// A right answer takes milliseconds, so a call that passes these limits will not end.
var (
	timeLimit          = 10 * time.Second
	memoryLimit uint64 = 512 << 20
)

// run calls body, and notes a panic or an endless loop in t. Go cannot stop such a loop, only leave it behind.
func (t *Trial) run(body func(*Trial)) {
	ended := make(chan *crash, 1)
	go func() {
		var stopped *crash
		defer func() {
			if reason := recover(); reason != nil {
				stopped = newCrash(reason, string(debug.Stack()))
			}
			ended <- stopped
		}()
		body(t)
	}()
	deadline, heapAtStart := time.After(timeLimit), heapSize()
	for {
		select {
		case t.crash = <-ended:
			return
		case <-deadline:
			t.endless = "had not returned after " + timeLimit.String()
			return
		case <-time.After(20 * time.Millisecond):
			if heapSize() > heapAtStart+memoryLimit {
				t.endless = "went on taking memory without returning"
				return
			}
		}
	}
}

func heapSize() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
