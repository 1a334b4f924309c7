package iaf

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

const unknowns = featureCount + resetCount

// noiseFit holds the training data at the model's step.
type noiseFit struct {
	ctx     context.Context
	courses []course // Each has a history throughout.
	steps   int
}

// fitNoise returns the model, and the RMS error of its voltage between the recorded spikes, in mV.
func fitNoise(ctx context.Context, sweeps []recording.Recording, threshold float64, s Settings) (*noiseForm, float64, error) {
	const longest, iterations = 120_000, 20 // ms of data.
	sweeps = training.Excerpt(sweeps, longest)
	form, f := &noiseForm{Step: 0.5}, noiseFit{ctx: ctx}
	refractory := 8.0 // ms.
	for _, sweep := range sweeps {
		for _, interval := range spike.Intervals(spike.Times(sweep, threshold)) {
			refractory = max(min(refractory, 0.8*interval), 2)
		}
	}
	form.Refractory = int(refractory / form.Step)
	for _, sweep := range sweeps {
		c := newCourse(sweep.Voltage, spike.Times(sweep, threshold), sweep.Stimulus(), form.Step, threshold, spikeLead, refractory)
		f.courses, f.steps = append(f.courses, c), f.steps+len(c.current)
	}
	if err := f.setScales(form); err != nil {
		return nil, 0, err
	}
	f.regress(form)
	cost, damping := f.simulate(form, nil), 1e-3
	for i := 0; i < iterations && damping < 1e4 && ctx.Err() == nil; i++ {
		before := cost
		cost, damping = f.improve(form, cost, damping)
		s.Progress.Report(progress.Step{Stage: "fitting the membrane", Done: i + 1, Total: iterations})
		if cost > before*(1-1e-3) && i > iterations/2 {
			break
		}
	}
	f.fitHazard(form)
	return form, 20 * math.Sqrt(cost), ctx.Err()
}

func (f noiseFit) setScales(form *noiseForm) error {
	var currents, between []float64
	for _, c := range f.courses {
		currents = append(currents, c.current...)
		for n, v := range c.history {
			if c.quiet[n] {
				between = append(between, scaled(v))
			}
		}
	}
	if form.Centre, form.Size = stat.MeanStdDev(currents, nil); len(between) < 3*unknowns || !(form.Size > 1e-9) {
		return errors.New("a fit needs a current that changes, and 100 ms or more between spikes; give a longer recording")
	}
	slices.Sort(between)
	for k := range form.Knots {
		form.Knots[k] = stat.Quantile(0.1+0.2*float64(k), stat.Empirical, between, nil)
	}
	form.Low, form.High = between[0]-2, between[len(between)-1]+0.5
	var most [traces]float64
	floats.AddConst(math.Inf(1), form.MostTrace[:])
	f.follow(form, true, func(s *state, _ course, _ int) {
		for i, h := range s.traces {
			most[i] = max(most[i], 1.25*h, 1)
		}
	}, nil)
	form.MostTrace = most
	return nil
}

// follow takes a neuron through the data with the recorded spikes forced, and with the recorded voltage if measured is set.
// It calls before ahead of the step to sample n, and after when that is taken.
func (f noiseFit) follow(form *noiseForm, measured bool, before func(s *state, c course, n int), after func(s *state, c course, n int, free bool)) {
	done := 0
	for _, c := range f.courses {
		s := form.start(c.history[0], c.current[0])
		for n := 1; n < len(c.current); n++ {
			done++
			if s.sense(c.current[n-1], float64(done)/float64(f.steps)-1); before != nil {
				before(&s, c, n)
			}
			if free := s.advance(c.fires[n]); after != nil {
				after(&s, c, n, free)
			}
			if measured && s.wait == 0 && !c.fires[n] {
				s.x = min(max(scaled(c.history[n]), form.Low), form.High)
			} else if measured && c.fires[n] {
				s.x = min(max(scaled(c.history[min(n+form.Refractory, len(c.history)-1)]), form.Low), form.High)
			}
		}
	}
}

// gram gathers the products of rows, whose last entry is the target.
type gram struct {
	sums, block vec.Matrix
	rows        int
}

func newGram(columns int) *gram {
	return &gram{sums: vec.NewMatrix(columns+1, columns+1), block: vec.NewMatrix(256, columns+1)}
}

func (g *gram) add(row []float64, target, weight float64) {
	dst := vec.Row(g.block, g.rows%g.block.Rows)
	floats.ScaleTo(dst[:len(row)], weight, row)
	if dst[len(row)], g.rows = weight*target, g.rows+1; g.rows%g.block.Rows == 0 {
		g.flush()
	}
}

func (g *gram) flush() {
	_ = vec.AddGram(context.Background(), 1, g.sums, g.block) // It fails only when cancelled.
	clear(g.block.Data)
}

// solve minimises the squares, plus ridge·|x + from|², plus damping times the diagonal's share of |x|². It returns zeros if it cannot.
func (g *gram) solve(from []float64, ridge, damping float64) []float64 {
	g.flush()
	n := g.sums.Rows - 1
	matrix, x := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		row := vec.Row(g.sums, i)
		for j := i; j < n; j++ {
			matrix.SetSym(i, j, row[j])
		}
		matrix.SetSym(i, i, row[i]*(1+damping)+ridge)
		x.SetVec(i, row[n]-ridge*from[i])
	}
	var factor mat.Cholesky
	if !factor.Factorize(matrix) {
		return make([]float64, n)
	}
	_ = factor.SolveVecTo(x, x) // A poor condition is no reason to stop: the step is judged by its cost.
	return x.RawVector().Data
}

// regress starts the membrane from single steps of the measured voltage.
func (f noiseFit) regress(form *noiseForm) {
	slopes, resets := newGram(featureCount), newGram(resetCount)
	f.follow(form, true, func(s *state, c course, n int) {
		if end := n + form.Refractory; c.fires[n] && end < len(c.history) {
			row := s.resetFeatures()
			resets.add(row[:], scaled(c.history[end]), 1)
		} else if c.quiet[n-1] && c.quiet[n] && s.wait == 0 {
			slopes.add(s.features[:], (scaled(c.history[n])-s.x)/form.Step, 1)
		}
	}, nil)
	none := make([]float64, unknowns)
	copy(form.Membrane[:], slopes.solve(none, 1e-4*float64(slopes.rows), 0))
	copy(form.Membrane[featureCount:], resets.solve(none, 0.1, 0))
}

// membraneRidge is the weight of the squared weights, beside the squared errors summed over steps.
const membraneRidge = 10

// simulate returns the mean squared error of the simulated voltage, with the ridge. If g is not nil it gets the error's derivatives.
func (f noiseFit) simulate(form *noiseForm, g *gram) float64 {
	var squares, count float64
	var d sensitivity
	before := d.propagate
	if g == nil {
		before = nil
	}
	f.follow(form, false, before, func(s *state, c course, n int, free bool) {
		if !free {
			clear(d.x[:])
		}
		if miss := scaled(c.history[n]) - s.x; c.quiet[n] && s.wait == 0 {
			if squares, count = squares+miss*miss, count+1; g != nil {
				g.add(d.x[:], miss, 1)
			}
		}
	})
	return (squares + membraneRidge*floats.Dot(form.Membrane[:], form.Membrane[:])) / count
}

// improve takes a step of Levenberg and Marquardt's method.
func (f noiseFit) improve(form *noiseForm, cost, damping float64) (newCost, newDamping float64) {
	g := newGram(unknowns)
	f.simulate(form, g)
	for ; damping < 1e4 && f.ctx.Err() == nil; damping *= 5 {
		next := *form
		floats.Add(next.Membrane[:], g.solve(form.Membrane[:], membraneRidge, damping))
		if nextCost := f.simulate(&next, nil); nextCost < cost {
			*form = next
			return nextCost, damping / 8
		}
	}
	return cost, damping
}

// sensitivity holds derivatives with respect to the membrane's weights: of x, and of each
// filter's w summed with their weights in dx/dt, alone and as factors of x.
type sensitivity struct {
	x             [unknowns]float64
	alone, timesX [len(voltageTimes)][unknowns]float64
}

// propagate carries the derivatives over the step that s is about to take.
func (d *sensitivity) propagate(s *state, c course, n int) {
	if n == 1 {
		*d = sensitivity{}
	}
	var slopes [bases]float64 // ∂b/∂x.
	for k := range slopes {
		if k == 0 || s.x > s.Knots[k-1] {
			slopes[k] = 1
		}
	}
	weights := s.Membrane[:]
	for i, share := range s.voltageShares {
		alone, timesX := share*floats.Dot(slopes[:], weights[atW+i*bases:][:bases]), share*floats.Dot(slopes[:], weights[atWX+i*bases:][:bases])
		for j, dx := range &d.x {
			d.alone[i][j] += alone*dx - share*d.alone[i][j] + 1e-40
			d.timesX[i][j] += timesX*dx - share*d.timesX[i][j] + 1e-40
		}
	}
	switch {
	case c.fires[n]:
		reset := s.resetFeatures()
		clear(d.x[:])
		copy(d.x[featureCount:], reset[:])
	case s.wait == 0:
		byX := floats.Dot(slopes[:], weights[atB:atW]) + floats.Dot(s.features[atH:atHX], weights[atHX:atWX]) +
			floats.Dot(s.features[atW:atH], weights[atWX:featureCount])
		floats.Scale(1+s.Step*byX, d.x[:])
		floats.AddScaled(d.x[:featureCount], s.Step, s.features[:])
		for i := range voltageTimes {
			floats.AddScaled(d.x[:], s.Step, d.alone[i][:])
			floats.AddScaled(d.x[:], s.Step*s.x, d.timesX[i][:])
		}
	}
}

// fitHazard is a logistic regression of the spikes on the features of the simulated voltage, by Newton's method.
func (f noiseFit) fitHazard(form *noiseForm) {
	const ridge, iterations = 0.01, 40
	var rows [][atWX]float64
	var fired []float64
	f.follow(form, false, func(s *state, c course, n int) {
		if s.wait == 0 {
			rows, fired = append(rows, [atWX]float64(s.features[:])), append(fired, map[bool]float64{true: 1}[c.fires[n]])
		}
	}, nil)
	loss := func(weights []float64) float64 {
		total := ridge / 2 * floats.Dot(weights, weights)
		for i := range rows {
			z := floats.Dot(weights, rows[i][:])
			if total -= fired[i] * z; z > -25 {
				total += max(z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
			}
		}
		return total
	}
	weights := form.Hazard[:]
	weights[atOne] = math.Log((floats.Sum(fired) + 0.1) / float64(len(fired)))
	for i, last := 0, loss(weights); i < iterations && f.ctx.Err() == nil; i++ {
		g := newGram(atWX)
		for k := range rows {
			p := 1 / (1 + math.Exp(-floats.Dot(weights, rows[k][:])))
			if variance := max(p*(1-p), 1e-12); p > 1e-9 || fired[k] > 0 {
				g.add(rows[k][:], (fired[k]-p)/variance, math.Sqrt(variance))
			}
		}
		step, next, now := g.solve(weights, ridge, 0), make([]float64, atWX), math.Inf(1)
		for size := 1.0; !(now < last) && size > 1e-3; size /= 2 {
			now = loss(floats.AddScaledTo(next, weights, size, step))
		}
		if !(now < last-1e-3) {
			return
		}
		copy(weights, next)
		last = now
	}
}
