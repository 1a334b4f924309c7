package ddf

// Data-driven forecasting, from top to bottom, after Clark, Fuller, Platt and Abarbanel (2022),
// "Reduced-dimension, biophysical neuron models constructed from observed data", Neural Computation.
//
// A membrane obeys C dV/dt = F + I, where I is the injected current and F the sum of the cell's own,
// which we do not know. Over one sample of length h, with the trapezoid rule for I (section 4.4),
//
//	V(n+1) = V(n) + f(S(n)) + (h/C) (I(n) + I(n+1))/2.
//
// The paper's idea is to learn f from a recording, and so to need no model of the channels.
//
//	V(n), I(n)   voltage[n], current[n]   mV; any unit of current
//	S(n)         state                    the voltage now and a little earlier, mV
//	D_E, τ       Dimension, Delay         how many voltages S holds, and how many samples lie between them
//	u_c(q), N_c  Centres[q], Centres      the states at which the Gaussians stand, and their number
//	R            Shape                    1/σ² of each Gaussian, mV⁻²
//	w_q, h/C     Weights                  one for each Gaussian, and a last one for the current
//	β            Ridge                    the penalty on large weights
//
// This file is for reading, and checks no input. Fit does the same far faster, and is tested against it.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// PaperEmbed returns the state at sample n (section 5), which must be at least (D_E − 1)τ:
//
//	S(n) = (V(n), V(n − τ), …, V(n − (D_E − 1)τ)).
//
// The gates cannot be seen, but the recent voltage has set them, so it can stand in for them.
func PaperEmbed(voltage []float64, n, dimension, delay int) []float64 {
	state := make([]float64, dimension)
	for a := range state {
		state[a] = voltage[n-a*delay]
	}
	return state
}

// PaperKMeans moves centres from start to where the states are (appendix A.3). In each round,
// every state joins its nearest centre, and every centre moves to the mean of those that joined it.
func PaperKMeans(states, start [][]float64, rounds int) [][]float64 {
	centres := slices.Clone(start)
	distances := make([]float64, len(centres))
	for range rounds {
		clusters := make([][][]float64, len(centres))
		for _, state := range states {
			for q, centre := range centres {
				distances[q] = squaredDistance(state, centre)
			}
			nearest := floats.MinIdx(distances)
			clusters[nearest] = append(clusters[nearest], state)
		}
		for q, cluster := range clusters {
			if len(cluster) > 0 { // A centre that nobody joined stays where it is.
				centres[q] = meanState(cluster)
			}
		}
	}
	return centres
}

// PaperRow returns what the weights multiply in one step: a Gaussian for each centre (section 3),
//
//	ψ_q = exp(−R |S − u_c(q)|²),
//
// and then the mean current over the step. The weighted sum of this row is V(n+1) − V(n).
// So f = Σ w_q ψ_q, which is Eq. 3.1 without its polynomials.
func PaperRow(state []float64, centres [][]float64, shape, meanCurrent float64) []float64 {
	row := make([]float64, len(centres), len(centres)+1)
	for q, centre := range centres {
		row[q] = math.Exp(-shape * squaredDistance(state, centre))
	}
	return append(row, meanCurrent)
}

// PaperRidge returns the weights w that minimise |Φw − y|² + β|w|² (appendix A.1). Φ has a PaperRow for each
// step of the recording, and y holds that step's V(n+1) − V(n). The weights solve
//
//	(ΦᵀΦ + βI) w = Φᵀy,
//
// where I is the identity. Neighbouring Gaussians are nearly alike, so without β the weights would
// grow huge and cancel. The error is gonum's, for a β so small that the matrix is singular.
func PaperRidge(phi mat.Matrix, y mat.Vector, ridge float64) ([]float64, error) {
	var left mat.Dense
	left.Mul(phi.T(), phi)
	unknowns, _ := left.Dims()
	for q := range unknowns {
		left.Set(q, q, left.At(q, q)+ridge)
	}
	var right, weights mat.VecDense
	right.MulVec(phi.T(), y)
	err := weights.SolveVec(&left, &right)
	return weights.RawVector().Data, err
}

// PaperMap is a fitted neuron: the rule that takes V(n) to V(n+1).
type PaperMap struct {
	Dimension, Delay int
	Shape            float64
	Centres          [][]float64
	Weights          []float64
}

// Next returns V(n+1), given the voltage up to sample n and the current up to n+1 (Eq. 5.3).
// That equation forecasts every coordinate of S. As in the authors' program, only the first is
// forecast here, since the others are its own past.
func (m PaperMap) Next(voltage, current []float64, n int) float64 {
	state := PaperEmbed(voltage, n, m.Dimension, m.Delay)
	row := PaperRow(state, m.Centres, m.Shape, (current[n]+current[n+1])/2)
	return voltage[n] + floats.Dot(m.Weights, row)
}

// Forecast continues a measured history, of more than (D_E − 1)τ samples, to the length of current.
// This is a free run: each step reads the map's own earlier output, and no more measured voltage.
func (m PaperMap) Forecast(history, current []float64) []float64 {
	voltage := slices.Clone(history)
	for n := len(history) - 1; n+1 < len(current); n++ {
		voltage = append(voltage, m.Next(voltage, current, n))
	}
	return voltage
}

// PaperGapJunction returns V₁(n+1) and V₂(n+1) of two cells that a gap junction joins (Eqs. 8.2 and 8.3).
// now holds their voltages at sample n, and alone what Next gives for each without the junction.
// conductance holds g₁ and g₂, and currentWeight is h/C, the last of the Weights. Cell 1 receives the current
// g₁(V₂ − V₁), and cell 2 likewise. With a = (h/C) g/2, the trapezoid rule gives
//
//	V₁(n+1) = alone₁ + a₁ (V₂(n) − V₁(n)) + a₁ (V₂(n+1) − V₁(n+1))
//
// and the same with 1 and 2 swapped: two linear equations for the two new voltages.
func PaperGapJunction(now, alone, conductance [2]float64, currentWeight float64) [2]float64 {
	a1, a2 := currentWeight*conductance[0]/2, currentWeight*conductance[1]/2
	known1 := alone[0] + a1*(now[1]-now[0])
	known2 := alone[1] + a2*(now[0]-now[1])
	gap := (known2 - known1) / (1 + a1 + a2) // V₂(n+1) − V₁(n+1), from subtracting the equations.
	return [2]float64{known1 + a1*gap, known2 - a2*gap}
}

// PaperSettings holds what the regression cannot find: N_c, and the four of appendix A.5.
type PaperSettings struct {
	Centres          int
	Dimension, Delay int
	Shape, Ridge     float64
}

// PaperFit trains a map on one recording (appendix A.1): it embeds, places the centres, builds Φ, and solves.
func PaperFit(voltage, current []float64, s PaperSettings) (PaperMap, error) {
	first := (s.Dimension - 1) * s.Delay // The first sample that has a whole state.
	var states [][]float64
	for n := first; n+1 < len(voltage); n++ {
		states = append(states, PaperEmbed(voltage, n, s.Dimension, s.Delay))
	}

	// The paper says neither where k-means starts nor when it stops. We start from states evenly spaced in time.
	const rounds = 50
	start := make([][]float64, s.Centres)
	for q := range start {
		start[q] = states[q*len(states)/s.Centres]
	}
	centres := PaperKMeans(states, start, rounds)

	// Each step of the recording gives one row of Φ, and its change of voltage in y.
	phi := mat.NewDense(len(states), len(centres)+1, nil)
	y := mat.NewVecDense(len(states), nil)
	for i, state := range states {
		n := first + i
		phi.SetRow(i, PaperRow(state, centres, s.Shape, (current[n]+current[n+1])/2))
		y.SetVec(i, voltage[n+1]-voltage[n])
	}
	weights, err := PaperRidge(phi, y, s.Ridge)
	return PaperMap{Dimension: s.Dimension, Delay: s.Delay, Shape: s.Shape, Centres: centres, Weights: weights}, err
}

func squaredDistance(a, b []float64) float64 {
	sum := 0.0
	for k, x := range a {
		sum += (x - b[k]) * (x - b[k])
	}
	return sum
}

func meanState(states [][]float64) []float64 {
	mean := make([]float64, len(states[0]))
	for _, state := range states {
		floats.AddScaled(mean, 1/float64(len(states)), state)
	}
	return mean
}
