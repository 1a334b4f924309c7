package iaf

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/progress"
)

// startMembrane makes a first guess at the membrane's weights, by two linear regressions on the
// measured voltage: one for dx/dt between spikes, and one for x after a spike.
func (f noiseFit) startMembrane(form *noiseForm) {
	slopes := newLeastSquares(featureCount)
	resets := newLeastSquares(resetCount)
	f.follow(form, pass{measured: true, before: func(s *state, c course, n int) {
		end := n + form.Refractory
		switch {
		case c.fires[n] && end < len(c.history):
			row := s.resetFeatures()
			resets.add(row[:], scaled(c.history[end]), 1)
		case c.quiet[n-1] && c.quiet[n] && s.wait == 0:
			slope := (scaled(c.history[n]) - s.x) / form.Step
			slopes.add(s.features[:], slope, 1)
		}
	}})

	// The weights are still 0, so each change is a first value. Where a regression
	// cannot be solved they stay 0, and refineMembrane starts from there.
	slopeWeights, resetWeights := form.Membrane[:featureCount], form.Membrane[featureCount:]
	if change, solved := slopes.solve(slopeWeights, 1e-4*float64(slopes.rows), 0); solved {
		copy(slopeWeights, change)
	}
	if change, solved := resets.solve(resetWeights, 0.1, 0); solved {
		copy(resetWeights, change)
	}
}

const (
	membraneRidge = 10  // The weight of the squared weights, beside the squared errors summed over steps.
	mostDamping   = 1e4 // At which the search for a better membrane gives up.
)

// refineMembrane fits the simulated voltage, by Levenberg and Marquardt's method, and returns its cost.
// Errors add up in a simulation, so the best weights for single steps are not the best for it.
func (f noiseFit) refineMembrane(ctx context.Context, form *noiseForm, report progress.Func) float64 {
	const (
		iterations = 20
		leastGain  = 1e-3 // In the second half of those, a step that gains a smaller share is the last.
	)
	cost := f.simulate(form, nil)
	damping := 1e-3
	for i := 0; i < iterations && damping < mostDamping && ctx.Err() == nil; i++ {
		before := cost
		cost, damping = f.improve(ctx, form, cost, damping)
		report.Report(progress.Step{Stage: "fitting the membrane", Done: i + 1, Total: iterations})
		if cost > before*(1-leastGain) && i > iterations/2 {
			break
		}
	}
	return cost
}

// improve takes one step, with the least damping that lowers the cost. It leaves form alone if none does.
func (f noiseFit) improve(ctx context.Context, form *noiseForm, cost, damping float64) (newCost, newDamping float64) {
	equations := newLeastSquares(membraneCount)
	f.simulate(form, equations)
	for ; damping < mostDamping && ctx.Err() == nil; damping *= 5 {
		change, solved := equations.solve(form.Membrane[:], membraneRidge, damping)
		if !solved {
			continue // More damping may make the equations solvable.
		}
		next := *form
		floats.Add(next.Membrane[:], change)
		if nextCost := f.simulate(&next, nil); nextCost < cost {
			*form = next
			return nextCost, damping / 8
		}
	}
	return cost, damping
}

// simulate returns the cost of the simulated voltage: its squared errors between spikes, plus the ridge,
// per sample. If equations is not nil, it gets a row for each error, with the derivatives of x.
func (f noiseFit) simulate(form *noiseForm, equations *leastSquares) float64 {
	var squares, count float64
	var d sensitivity
	var p pass
	if equations != nil {
		p.before = d.propagate
	}
	p.after = func(s *state, c course, n int, free bool) {
		if !free {
			clear(d.x[:]) // At a limit, no weight moves x.
		}
		if !c.quiet[n] || s.wait > 0 {
			return
		}
		miss := scaled(c.history[n]) - s.x
		squares += miss * miss
		count++
		if equations != nil {
			equations.add(d.x[:], miss, 1)
		}
	}
	f.follow(form, p)
	penalty := membraneRidge * floats.Dot(form.Membrane[:], form.Membrane[:])
	return (squares + penalty) / count
}

// sensitivity holds derivatives with respect to the membrane's weights.
//
// The features w depend on the past of x, and so have derivatives too. But dx/dt only needs their
// weighted sums, and the w of one filter all decay alike. So two sums for each filter are enough.
type sensitivity struct {
	x      [membraneCount]float64
	alone  [len(voltageTimes)][membraneCount]float64 // Of Σ weight·w, with the weights of w.
	timesX [len(voltageTimes)][membraneCount]float64 // Of Σ weight·w, with the weights of w·x.
}

// propagate carries the derivatives over the step that s is about to take, to sample n.
func (d *sensitivity) propagate(s *state, c course, n int) {
	const tiny = 1e-40 // Keeps a decaying derivative out of the subnormal numbers, which are slow.
	if n == 1 {
		*d = sensitivity{} // A course starts from a measured voltage.
	}
	var slopes [bases]float64 // ∂b/∂x.
	for k := range slopes {
		if k == 0 || s.x > s.Knots[k-1] {
			slopes[k] = 1
		}
	}

	// Each filter takes the step w += share·(b − w), and so do the derivatives of its sums.
	weights := s.Membrane[:]
	for i, share := range s.voltageShares {
		aloneByX := share * floats.Dot(slopes[:], weights[atW+i*bases:][:bases])
		timesXByX := share * floats.Dot(slopes[:], weights[atWX+i*bases:][:bases])
		for j, dx := range &d.x {
			d.alone[i][j] += aloneByX*dx - share*d.alone[i][j] + tiny
			d.timesX[i][j] += timesXByX*dx - share*d.timesX[i][j] + tiny
		}
	}

	switch {
	case c.fires[n]: // The reset forgets x.
		reset := s.resetFeatures()
		clear(d.x[:])
		copy(d.x[featureCount:], reset[:])
	case s.wait == 0:
		// x += Step·Σ weight·feature. A weight acts on that through the present x, which is
		// in b, h·x and w·x; through its own feature; and through the filters.
		throughB := floats.Dot(slopes[:], weights[atB:atW])
		throughHX := floats.Dot(s.features[atH:atHX], weights[atHX:atWX])
		throughWX := floats.Dot(s.features[atW:atH], weights[atWX:featureCount])
		floats.Scale(1+s.Step*(throughB+throughHX+throughWX), d.x[:])
		floats.AddScaled(d.x[:featureCount], s.Step, s.features[:])
		for i := range voltageTimes {
			floats.AddScaled(d.x[:], s.Step, d.alone[i][:])
			floats.AddScaled(d.x[:], s.Step*s.x, d.timesX[i][:])
		}
	}
}
