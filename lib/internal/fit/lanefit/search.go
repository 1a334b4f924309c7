// Package lanefit fits a model to the free run of a cell by CMA-ES, with its candidates side by side in vector lanes.
package lanefit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/numeric/evolve"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/model"
	"neurofit/lib/progress"
)

const members = 2 * formula.Lanes

// Settings tunes Search.
type Settings struct {
	model.Options
	Generations int
	Restarts    int // Further searches of as many generations, of which the best counts.
	Wandering   int // Further generations, spent on finding equally good fits.

	KeepFiring bool      // Also asks for spikes under Data.Beyond.
	From       []float64 // Searches near this point, and not the whole box.
}

// Result is the best point of the unit box that a search found.
type Result struct {
	X                 []float64
	Errors            Errors
	Loss              float64
	Candidates, Steps int         // How many were tried, and the time steps that each took.
	Equals            [][]float64 // Points whose loss is hardly higher.
}

// tolerated is the rise in loss that counts as equally good: that of 2% more spikes miscounted and 0.3 mV more error.
const tolerated = 0.3

type search struct {
	runner
	Settings
	best Result
	done int // Generations.
}

// Search starts from the middle of the box.
func Search(ctx context.Context, m Model, data Data, s Settings) (Result, error) {
	const haste = 3
	start, sigma := slices.Repeat([]float64{0.5}, len(m.Varied)), 0.2
	if s.From != nil {
		start, sigma = s.From, 0.05
	}
	f := search{runner: runner{Model: m, threshold: data.Threshold}, Settings: s, best: Result{Loss: math.Inf(1)}}
	f.stepper = formula.NewStepper[float32](m.Program, m.Step)
	for i := range data.episodes {
		f.courses = append(f.courses, m.plan(&data.episodes[i]))
	}
	for i := range data.between {
		f.between = append(f.between, m.plan(&data.between[i]))
	}
	if s.KeepFiring {
		f.beyond = data.Beyond
	}
	for _, b := range f.beyond {
		f.beyondCourses = append(f.beyondCourses, m.plan(b.episode(data.Threshold)))
	}
	var strategy *evolve.Strategy
	for attempt := range 1 + s.Restarts {
		strategy = evolve.NewStrategy(start, sigma, members, haste, s.Seed+uint64(attempt)<<32)
		for range s.Generations {
			losses, err := f.try(ctx, strategy.Ask())
			if err != nil {
				return Result{}, err
			}
			strategy.Tell(losses)
		}
	}
	if f.best.X == nil {
		const remedy = "check the units, and the model's ranges"
		return Result{}, errors.New("no candidate could be run through the data; " + remedy)
	}
	err := f.wander(ctx, strategy)
	f.best.Candidates = f.done * members
	for _, c := range slices.Concat(f.courses, f.between, f.beyondCourses) {
		f.best.Steps += len(slices.Concat(c.currents...))
	}
	return f.best, err
}

// try returns the loss of each point, and keeps the best.
func (f *search) try(ctx context.Context, points [][]float64) ([]float64, error) {
	all, losses := make([]Errors, len(points)), make([]float64, len(points))
	err := pool.Each(ctx, f.Workers, len(points)/formula.Lanes, func(_ context.Context, group int) error {
		copy(all[group*formula.Lanes:], f.judge(points[group*formula.Lanes:][:formula.Lanes]))
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i, e := range all {
		if losses[i] = e.loss(f.Shaped); losses[i] < f.best.Loss {
			f.best.X, f.best.Errors, f.best.Loss = points[i], e, losses[i]
		}
	}
	f.done++
	total := (1+f.Restarts)*f.Generations + f.Wandering
	note := fmt.Sprintf("loss %.2f", f.best.Loss)
	f.Progress.Report(progress.Step{Stage: "fitting the free run", Done: f.done, Total: total, Note: note})
	return losses, nil
}

// wander finds fits that are as good as the best. Walkers leave the best point by random steps,
// shaped as the search has learnt, and keep each step after which the fit is still as good.
func (f *search) wander(ctx context.Context, strategy *evolve.Strategy) error {
	walkers, spread := slices.Repeat([][]float64{f.best.X}, members), 1.0
	for range f.Wandering {
		points := make([][]float64, members)
		for i, x := range walkers {
			points[i] = strategy.Near(x, spread)
		}
		losses, err := f.try(ctx, points)
		if err != nil {
			return err
		}
		moved := 0.0
		for i, loss := range losses {
			if loss <= f.best.Loss+tolerated {
				walkers[i], moved = points[i], moved+1
			}
		}
		// A random walk gets furthest when a quarter of its steps succeed.
		spread *= math.Exp(2 * (moved/members - 0.25))
	}
	f.best.Equals = walkers
	return nil
}

// Range is the span of one parameter.
type Range struct {
	Low, High   float64
	Logarithmic bool
}

// At returns the value a share of the way along.
func (r Range) At(share float64) float64 {
	if r.Logarithmic {
		return min(max(r.Low*math.Pow(r.High/r.Low, share), min(r.Low, r.High)), max(r.Low, r.High))
	}
	return min(r.Low+share*(r.High-r.Low), r.High)
}
