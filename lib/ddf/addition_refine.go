package ddf

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// A map that is fitted to single steps can lean on the recent slope of the
// voltage instead of on the current, and drifts once it runs freely. The
// refiner therefore fits the error of a run that is only nudged towards the
// data. As the nudge's time constant, the horizon, grows, that run approaches
// a forecast.

// refiner improves a guarded model's weights by Levenberg-Marquardt steps. The
// unknowns are the field's weights and then the weight of the current.
type refiner struct {
	recipe
	data    stretches
	metric  vec.Matrix // The single-step ΦᵀΦ + β; a damped step changes the map little in this norm.
	penalty float64    // On the squared weights of the field.
	damping float64    // Multiplies the metric. It falls after a good step, and rises after a bad one.
}

// refine takes a few steps for each of the horizons, in ms.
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

// propose returns m after the change δ of its weights w that solves
//
//	(JᵀJ + damping·metric + penalty·I) δ = Jᵀe − penalty·w,
//
// where e holds the run's errors and J the derivatives of its voltage. gram is [J e]ᵀ[J e].
// The current's weight has no penalty. It returns nil if the equations are singular.
func (r *refiner) propose(ctx context.Context, m *Model, gram vec.Matrix) *Model {
	terms := len(m.Field.Weights)
	unknowns := terms + 1
	system := vec.NewMatrix(unknowns, unknowns)
	change := vec.NewMatrix(unknowns, 1) // The right-hand side, until the solver turns it into δ.
	for i := range unknowns {
		products, metric := vec.Row(gram, i), vec.Row(r.metric, i)
		floats.AddScaledTo(vec.Row(system, i), products[:unknowns], r.damping, metric[:unknowns])
		change.Data[i] = products[unknowns]
	}
	for i, weight := range m.Field.Weights {
		vec.Row(system, i)[i] += r.penalty
		change.Data[i] -= r.penalty * weight
	}
	if r.clean { // Leave the current's weight out of the unknowns.
		system = vec.Sub(system, 0, 0, terms, terms)
		change = vec.Sub(change, 0, 0, terms, 1)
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

// errorSpacing returns after how many steps an error is counted. Errors that are
// closer in time than a quarter of a ms add work but little information.
func errorSpacing(step float64) int { return max(2, int(math.Round(0.25/step))) }

// keptShare returns how much of its error the run keeps after a step of h ms, in which the
// measured voltage moves at a speed in mV/ms. Two pulls draw the run towards the data:
//
//	kept = (1 − nudge) / (1 + stiffness·speed²·h).
//
// The first is steady, and removes the share nudge = 1 − exp(−h/horizon). The second has the rate
// stiffness·speed², per ms, so it acts within spikes. It is taken as an implicit Euler step, which
// stays between 0 and 1 at any rate.
func (r recipe) keptShare(nudge, speed, h float64) float64 {
	spikeRate := r.stiffness * speed * speed
	return (1 - nudge) / (1 + spikeRate*h)
}

// cost returns the penalised error of the nudged run,
//
//	penalty·|w|² + Σ scale²·outlier²·log(1 + miss²/outlier²),
//
// which is least squares for misses well below the outlier's size, and forgives larger ones.
// If slopes is not nil, it also gathers the Gauss-Newton equations there.
func (r *refiner) cost(ctx context.Context, m *Model, horizon float64, slopes *sensitivity) (float64, error) {
	nudge := -math.Expm1(-m.Step / horizon)
	spacing := errorSpacing(m.Step)
	scale := nudge * math.Sqrt(float64(spacing)) // Puts the errors on the scale of single steps.
	cost := r.penalty * floats.Dot(m.Field.Weights, m.Field.Weights)
	for _, s := range r.data {
		c := m.start(s.history())
		slopes.restart()
		for n := s.start; n+1 < len(s.voltage); n++ {
			measured := s.voltage[n+1]
			speed := (measured - s.voltage[n]) / m.Step
			kept := r.keptShare(nudge, speed, m.Step)
			var forecast float64
			if slopes == nil {
				forecast = c.confine(c.intrinsic() + m.CurrentWeight*s.meanCurrent(n))
			} else {
				forecast = slopes.advance(c, s.meanCurrent(n), kept)
			}
			miss := measured - forecast
			if (n+1-s.start)%spacing == 0 {
				excess := 1 + miss*miss/(r.outlier*r.outlier)
				cost += scale * scale * r.outlier * r.outlier * math.Log(excess)
				// With this weight, the squared miss has the same gradient as that term.
				weight := scale / math.Sqrt(excess)
				if err := slopes.record(ctx, miss, weight); err != nil {
					return 0, err
				}
			}
			c.push(measured - kept*miss)
		}
	}
	return cost, slopes.flush(ctx)
}
