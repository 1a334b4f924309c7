// Package notebook is what a notebook's cells call to show and record their
// figures, tables and claims.
//
// On an error its functions fail the cell with one line. Outside a notebook they panic.
package notebook

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"

	"neurofit/internal/kernelnote"
	"neurofit/lib/progress"
	"neurofit/reproduce/internal/cell"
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
func Check(err error) { cell.Check(err) }

// Path returns the whole path of a reader's file, which may begin with ~/ or lie beside the notebook.
func Path(file string) string { return cell.Path(file) }

// Scale returns the scale at which the notebook is being run.
func Scale() scale.Scale { return Must(scale.FromEnvironment()) }

// InCheckout returns the path of a file of the checkout, such as "figures/claims.csv", wherever the notebook lies.
func InCheckout(file string) string {
	return filepath.Join(Must(checkout.Root()), filepath.FromSlash(file))
}

// status is the line below the cell, which the kernel shows.
var status = progress.NewStatus(func(line string) { kernelnote.Progress.Write(line) })

// Context returns the context for a cell's experiments. Their progress goes to
// the terminal under `make reproduce`, and below the cell in JupyterLab.
func Context() context.Context {
	refuseStale()
	if !journal.Active() {
		return store.WithProgress(context.Background(), status.Report)
	}
	tellRunner := func(step progress.Step) { Check(journal.Record(journal.Event{Step: &step})) }
	return store.WithProgress(context.Background(), tellRunner)
}

// refuseStale fails the cell while the kernel holds declarations that the notebook
// no longer shows, since the results would be taken for those of the new ones.
func refuseStale() {
	if kernelnote.Stale.Read() != "" {
		Check(errors.New("nothing is computed or written until then"))
	}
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
		Check(fmt.Errorf("a solution gives %g, not %g ± %g", got, want, tolerance))
	}
}
