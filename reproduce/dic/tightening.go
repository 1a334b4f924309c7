package dic

import (
	"context"
	"errors"
	"math/rand/v2"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// IteratedTarget is a random target, the size of the populations made for it, and the iterations that are tried.
type IteratedTarget struct{ Size, Iterations, Repeat int }

// Compensated holds those populations.
type Compensated struct {
	// The same random conductances, after the linear method, those iterations and fifty.
	Linear, Iterated, Converged []dataset.Row
	// Other random conductances, after the linear method.
	Redrawn []dataset.Row
}

// IteratedTargets simulates such populations without noise. As in Iteration, a target counts only if none of its
// neurons needs a negative conductance.
var IteratedTargets = store.Experiment[IteratedTarget, Compensated]{
	Name: "dic/iterated-targets",
	Run:  runIteratedTarget,
}

func runIteratedTarget(ctx context.Context, job IteratedTarget) (Compensated, error) {
	random := seed.Random("dic/iterated populations", job.Repeat)
	rows, err := job.draw(random)
	for errors.Is(err, family.ErrUnreachable) {
		rows, err = job.draw(random)
	}
	if err != nil {
		return Compensated{}, err
	}
	part := func(i int) []dataset.Row { return rows[i*job.Size : (i+1)*job.Size] }
	c := Compensated{Linear: part(0), Iterated: part(1), Converged: part(2), Redrawn: part(3)}
	return c, fire(ctx, family.STG(), rows, nil)
}

// draw returns the populations of a new target, one after another in the order of Compensated.
func (job IteratedTarget) draw(random *rand.Rand) (rows []dataset.Row, err error) {
	target := iterated(0).DrawTarget(random)
	for _, counts := range [][]int{{0, job.Iterations, 50}, {0}} {
		s, err := drawStarts(random, job.Size)
		if err != nil {
			return nil, err
		}
		for _, iterations := range counts {
			neurons, err := s.compensated(target, iterations)
			if err != nil {
				return nil, err
			}
			rows = append(rows, rowsAt(target, neurons)...)
		}
	}
	return rows, nil
}
