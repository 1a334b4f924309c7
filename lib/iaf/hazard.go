package iaf

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// hazardRidge is the weight of the squared weights, beside twice the negative log-likelihood.
const hazardRidge = 0.01

// chances holds each step in which the cell could have fired.
type chances struct {
	features [][hazardCount]float64
	fired    []float64 // 1 if it did, and 0 if not.
}

// fitHazard is a logistic regression of the spikes on the features of the simulated voltage, by Newton's method.
func (f noiseFit) fitHazard(ctx context.Context, form *noiseForm) {
	const (
		iterations = 40
		leastGain  = 1e-3
		leastShare = 1e-3 // Of a Newton step.
	)
	data := f.chances(form)
	weights := form.Hazard[:]
	// Start from a neuron that fires at the cell's mean rate, whatever happens.
	spikes := floats.Sum(data.fired)
	weights[atOne] = math.Log((spikes + 0.1) / float64(len(data.fired)))
	loss := data.loss(weights)
	next := make([]float64, hazardCount)
	for i := 0; i < iterations && ctx.Err() == nil; i++ {
		change, solved := data.newtonStep(weights)
		if !solved {
			return // The weights so far are the best that we have.
		}
		// Halve the step until it lowers the loss.
		nextLoss := math.Inf(1)
		for share := 1.0; !(nextLoss < loss) && share > leastShare; share /= 2 {
			floats.AddScaledTo(next, weights, share, change)
			nextLoss = data.loss(next)
		}
		if !(nextLoss < loss-leastGain) {
			return
		}
		copy(weights, next)
		loss = nextLoss
	}
}

// chances simulates the membrane, and collects the steps that are not refractory.
func (f noiseFit) chances(form *noiseForm) chances {
	var data chances
	f.follow(form, pass{before: func(s *state, c course, n int) {
		if s.wait > 0 {
			return
		}
		fired := 0.0
		if c.fires[n] {
			fired = 1
		}
		data.features = append(data.features, [hazardCount]float64(s.features[:]))
		data.fired = append(data.fired, fired)
	}})
	return data
}

// loss returns the negative log-likelihood of the spikes, with the ridge. With z = weights·features it is
//
//	Σ [log(1 + eᶻ) − fired·z] + (ridge/2)·|weights|².
func (c chances) loss(weights []float64) float64 {
	const negligible = -25 // Below this z, log(1 + eᶻ) is not worth computing.
	total := hazardRidge / 2 * floats.Dot(weights, weights)
	for i := range c.features {
		z := floats.Dot(weights, c.features[i][:])
		total -= c.fired[i] * z
		if z > negligible {
			total += max(z, 0) + math.Log1p(math.Exp(-math.Abs(z))) // log(1 + eᶻ), without overflow.
		}
	}
	return total
}

// newtonStep returns Newton's change to the weights. That is a weighted regression: with p the chance
// of a spike and v = p(1 − p) its variance, each step has the target (fired − p)/v and the weight √v.
func (c chances) newtonStep(weights []float64) (change []float64, solved bool) {
	const negligible, leastVariance = 1e-9, 1e-12
	equations := newLeastSquares(hazardCount)
	for i := range c.features {
		row := c.features[i][:]
		p := 1 / (1 + math.Exp(-floats.Dot(weights, row)))
		if p > negligible || c.fired[i] > 0 {
			variance := max(p*(1-p), leastVariance)
			equations.add(row, (c.fired[i]-p)/variance, math.Sqrt(variance))
		}
	}
	return equations.solve(weights, hazardRidge, 0)
}
