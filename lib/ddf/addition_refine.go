package ddf

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// A map that is fitted to single steps can lean on the recent slope of the
// voltage instead of on the current, and drifts once it runs freely. The
// refiner therefore fits the error of a run that is only nudged towards the
// data. As the nudge's time constant grows, that run approaches a forecast.

// refiner improves a guarded model's weights by Levenberg-Marquardt steps. The
// unknowns are the field's weights and then the weight of the current.
type refiner struct {
	recipe
	data    stretches
	metric  vec.Matrix // The single-step ΦᵀΦ + β; a damped step changes the map little in this norm.
	penalty float64    // On the squared weights of the field.
	damping float64
}

// refine takes a few steps for each of the nudge's time constants, in ms.
func (r *refiner) refine(ctx context.Context, m *Model, horizons ...float64) (*Model, error) {
	steps := 4
	if r.clean {
		steps = 8 // There is no noise to overfit.
	}
	for _, horizon := range horizons {
		for range steps {
			better, err := r.step(ctx, m, horizon)
			if err != nil {
				return nil, err
			}
			if better == nil {
				break
			}
			m = better
		}
	}
	return m, nil
}

// step returns a model of lower cost, or nil if it finds none.
func (r *refiner) step(ctx context.Context, m *Model, horizon float64) (*Model, error) {
	const attempts, mostDamping = 6, 100
	slopes := newSensitivity(m)
	cost, err := r.cost(ctx, m, horizon, slopes)
	if err != nil {
		return nil, err
	}
	for range attempts {
		if trial := r.propose(ctx, m, slopes.gram); trial != nil {
			lower, err := r.cost(ctx, trial, horizon, nil)
			if err != nil {
				return nil, err
			}
			if lower < cost {
				r.damping /= 4
				return trial, nil
			}
		}
		r.damping *= 8
	}
	r.damping = min(r.damping, mostDamping)
	return nil, ctx.Err()
}

// propose solves the damped normal equations in gram, whose last column is
// the right-hand side. It returns nil if they are singular.
func (r *refiner) propose(ctx context.Context, m *Model, gram vec.Matrix) *Model {
	terms := len(m.Field.Weights)
	system, change := vec.NewMatrix(terms+1, terms+1), vec.NewMatrix(terms+1, 1)
	for i := range terms + 1 {
		floats.AddScaledTo(vec.Row(system, i), vec.Row(gram, i)[:terms+1], r.damping, vec.Row(r.metric, i)[:terms+1])
		change.Data[i] = vec.Row(gram, i)[terms+1]
	}
	for i, weight := range m.Field.Weights {
		vec.Row(system, i)[i] += r.penalty
		change.Data[i] -= r.penalty * weight
	}
	if r.clean { // Leave the current's weight out of the unknowns.
		system, change = vec.Sub(system, 0, 0, terms, terms), vec.Sub(change, 0, 0, terms, 1)
	}
	if vec.Cholesky(ctx, 1, system) != nil {
		return nil
	}
	vec.SolveCholesky(system, change)
	trial := m.clone()
	floats.Add(trial.Field.Weights, change.Data[:terms])
	if !r.clean {
		trial.CurrentWeight += change.Data[terms]
	}
	return trial
}

// stride returns after how many steps an error is counted. Errors that are
// closer in time than a quarter of a ms add work but little information.
func stride(step float64) int { return max(2, int(math.Round(0.25/step))) }

// cost returns the penalised error of the nudged run. If slopes is not nil, it
// also gathers the Gauss-Newton equations there.
func (r *refiner) cost(ctx context.Context, m *Model, horizon float64, slopes *sensitivity) (float64, error) {
	nudge, every := -math.Expm1(-m.Step/horizon), stride(m.Step)
	scale := nudge * math.Sqrt(float64(every)) // Puts the errors on the scale of single steps.
	cost := r.penalty * floats.Dot(m.Field.Weights, m.Field.Weights)
	for _, s := range r.data {
		c := m.start(s.history())
		slopes.restart()
		for n := s.start; n+1 < len(s.voltage); n++ {
			speed := (s.voltage[n+1] - s.voltage[n]) / m.Step
			keep := (1 - nudge) / (1 + r.stiffness*speed*speed*m.Step)
			var forecast float64
			if slopes == nil {
				forecast = c.confine(c.intrinsic() + m.CurrentWeight*s.meanCurrent(n))
			} else {
				forecast = slopes.advance(c, s.meanCurrent(n), keep)
			}
			miss := s.voltage[n+1] - forecast
			if (n+1-s.start)%every == 0 {
				excess := 1 + miss*miss/(r.outlier*r.outlier)
				cost += scale * scale * r.outlier * r.outlier * math.Log(excess)
				if err := slopes.record(ctx, miss, scale/math.Sqrt(excess)); err != nil {
					return 0, err
				}
			}
			c.push(s.voltage[n+1] - keep*miss)
		}
	}
	return cost, slopes.flush(ctx)
}

// calibrate returns m with the bias current that gives the best free run over
// data. Least squares alone leaves a noisy cell firing too much or too little.
// spread is the standard deviation of the current.
func calibrate(ctx context.Context, m *Model, data stretches, spread, threshold float64) (*Model, Score, error) {
	var models []*Model
	var scores []Score
	var costs []float64
	for _, bias := range []float64{0, -0.02, 0.02, -0.05, 0.05, -0.1, 0.1, -0.17, 0.17, -0.25, 0.25, -0.4, 0.4} {
		trial := m.clone()
		trial.Guard.Offset += bias * spread * m.CurrentWeight
		result, err := data.score(ctx, trial, threshold)
		if err != nil {
			return nil, Score{}, err
		}
		models, scores, costs = append(models, trial), append(scores, result), append(costs, result.Cost)
	}
	best := slices.Index(costs, slices.Min(costs))
	return models[best], scores[best], nil
}
