// Package check tells a student whether a function is right, and if not, why.
//
// An Exercise runs one Trial several times on the student's function and, with the same random numbers, on ours.
// The first difference is reported with its input. If the student's results are those of a known Mistake,
// or differ from ours by a sign, a factor or a shift, the message says so.
//
// A failed check ends its cell normally, so that Run All goes on. Under nbgrader it fails the cell,
// since that is what nbgrader counts.
package check

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"sync/atomic"
)

// NotWritten is what the stub of an exercise panics with.
var NotWritten = errors.New("not written yet") //nolint:revive,staticcheck // Students read panic(check.NotWritten).

// Spec describes an exercise whose function has the type F.
type Spec[F any] struct {
	// Call is the function as the lesson names it, with its parameters: "embed(voltage, n, dimension, delay)".
	Call string
	// Ours is the right function: that of a paper.go, or a closed form.
	Ours F
	// Trial draws one input, calls f, and reports both to t.
	Trial func(t *Trial, f F)
	// Tolerance is the largest error, as a share of the largest value in a result; 0 means 1e-7.
	Tolerance float64
	// Mistakes are the usual wrong answers.
	Mistakes []Mistake[F]
	// Hint is shown after a failure that is not one of the Mistakes.
	Hint string
	// Uses names the student's earlier functions that this one is meant to call.
	Uses []string
}

// Mistake is a wrong function, and what to tell a student whose results are the same as its results.
type Mistake[F any] struct {
	Says string
	Func F
}

// Exercise is a function for the student to write.
type Exercise[F any] struct {
	spec     Spec[F]
	borrowed atomic.Bool
}

// New returns the exercise that spec describes.
func New[F any](spec Spec[F]) *Exercise[F] { return &Exercise[F]{spec: spec} }

// Borrow returns our function, for a student who is stuck to call from theirs.
// That exercise then earns no points, but those that use it still can.
func (e *Exercise[F]) Borrow() F {
	e.borrowed.Store(true)
	return e.spec.Ours
}

// Check tries f, and prints the verdict.
func (e *Exercise[F]) Check(f F) {
	stdout := os.Stdout
	verdict := e.Judge(f, Inputs{Unseen: isMarking(), Seed: markingSeed()})
	fmt.Fprintln(stdout, verdict.Message)
	switch {
	case verdict.Outcome != Right && isStrict():
		os.Exit(1)
	case verdict.Outcome == Endless: // Nothing else can stop the student's loop.
		os.Exit(0)
	}
}

// Inputs says on which inputs to judge. The zero value selects those that students see.
type Inputs struct {
	Unseen bool   // Add further inputs,
	Seed   uint64 // drawn from this seed.
}

// How many inputs a student's check tries, and how many more marking adds.
const seenRounds, unseenRounds = 6, 18

func (in Inputs) trials() []*Trial {
	const seenStream, unseenStream = 0, 1 << 32 // No seed makes an unseen input a seen one.
	var trials []*Trial
	for round := range seenRounds {
		trials = append(trials, newTrial(round, 0, seenStream+uint64(round)))
	}
	for i := 0; in.Unseen && i < unseenRounds; i++ {
		trials = append(trials, newTrial(i%seenRounds, in.Seed, unseenStream+uint64(i)))
	}
	return trials
}

// nbgrader sets this variable to "autograde" while it marks, and to "validate" while it tries a notebook.
const nbgraderVariable = "NBGRADER_EXECUTION"

func isStrict() bool  { return os.Getenv(nbgraderVariable) != "" }
func isMarking() bool { return os.Getenv(nbgraderVariable) == "autograde" }

// markingSeed is random unless `make grade` has chosen one for the whole class.
func markingSeed() uint64 {
	if seed, err := strconv.ParseUint(os.Getenv("NEUROFIT_MARKING_SEED"), 10, 64); err == nil {
		return seed
	}
	return rand.Uint64()
}
