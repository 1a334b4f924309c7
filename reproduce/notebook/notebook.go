// Package notebook is what a notebook's cells call to show and record their
// figures, tables and claims.
//
// Its functions panic on an error, because a panic is what fails a cell.
package notebook

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"

	"neurofit/lib/progress"
	"neurofit/reproduce/internal/checkout"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// ballast spares a short cell the many collections of a heap that starts at 4 MB.
// It is never touched, and lets at most its own size in garbage wait.
var ballast = make([]byte, 96<<20)

func init() { runtime.KeepAlive(ballast) }

// Must returns value, or fails the cell with err.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check fails the cell if err is not nil.
func Check(err error) {
	if err != nil {
		panic(err)
	}
}

// Scale returns the scale at which the notebook is being run.
func Scale() scale.Scale { return Must(scale.FromEnvironment()) }

// InCheckout returns the path of a file of the checkout, such as "figures/claims.csv", wherever the notebook lies.
func InCheckout(file string) string {
	return filepath.Join(Must(checkout.Root()), filepath.FromSlash(file))
}

// Context returns the context for a cell's experiments. Their progress goes to
// the terminal under `make reproduce`, and below the cell in JupyterLab.
func Context() context.Context {
	if !journal.Active() {
		return store.WithProgress(context.Background(), progress.NewDisplay(os.Stderr).Report)
	}
	tellRunner := func(step progress.Step) { Check(journal.Record(journal.Event{Step: &step})) }
	return store.WithProgress(context.Background(), tellRunner)
}

// Answer tells a learner whether got lies within tolerance of want. A wrong
// answer prints the hint; under `make reproduce`, which runs the solutions, it
// also fails the cell.
func Answer(got, want, tolerance float64, hint string) {
	if math.Abs(got-want) <= tolerance {
		fmt.Printf("Correct: %.4g.\n", got)
		return
	}
	fmt.Printf("Not yet: you have %.4g. %s\n", got, hint)
	if journal.Active() {
		panic(fmt.Sprintf("a solution gives %g, not %g ± %g", got, want, tolerance))
	}
}
