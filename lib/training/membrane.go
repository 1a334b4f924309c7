package training

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// Membrane is a passive cell, in mV, ms and the unit of the current:
//
//	dV/dt = Drift − Rate·V + Elastance·I + Electrode·dI/dt
type Membrane struct {
	Drift, Rate, Elastance, Electrode float64
	MeanVoltage                       float64 // Of the samples that were fitted.
}

// Regression tunes FitMembrane.
type Regression struct {
	Threshold     float64 // Of a spike, mV.
	Before, After float64 // What is left out around one, ms.
	Span          int     // Samples over which each change is taken, to rise above noise; 0 means 1.
	Electrode     bool    // Fits an instant voltage drop too.
	HeldCurrent   bool    // Takes the current to be constant over a step, as Euler's rule does, and not linear.

	Used func(sweep, sample int) bool // nil means all.
}

// FitMembrane regresses the voltage's change on the voltage and the current, away from spikes.
// A constant current gets no weight.
func FitMembrane(sweeps []recording.Recording, r Regression) Membrane {
	const fewest, ridge = 10, 1e-12
	rows, weights := r.rows(sweeps)
	if len(weights) < fewest {
		return Membrane{}
	}
	data := mat.NewDense(len(weights), terms+1, rows)
	floats.Scale(float64(len(weights)+1)/floats.Sum(weights), weights) // gonum divides by their sum less one.
	means := make([]float64, terms+1)
	for j := range means {
		means[j] = stat.Mean(mat.Col(nil, j, data), weights)
	}

	// The slopes solve Cov(x, x)·slopes = Cov(x, dV/dt), for the terms x.
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, data, weights)
	target := mat.NewVecDense(terms, mat.Col(nil, terms, &covariance)[:terms])
	gram := mat.NewDense(terms, terms, nil)
	gram.Copy(&covariance)
	for j := range terms {
		meanSquare := gram.At(j, j) + means[j]*means[j]
		gram.Set(j, j, gram.At(j, j)+ridge*meanSquare+1e-30)
	}
	var slopes mat.VecDense
	_ = slopes.SolveVec(gram, target) // The ridge keeps it solvable; the error would only tell of the unequal scales.
	drift := means[terms] - floats.Dot(slopes.RawVector().Data, means[:terms])
	return Membrane{drift, -slopes.AtVec(0), slopes.AtVec(1), slopes.AtVec(2), means[0]}
}

// terms counts what dV/dt is regressed on: V, I and dI/dt.
const terms = 3

// rows returns the terms and then dV/dt for each span of the sweeps, one row after another, and a weight for each.
func (r Regression) rows(sweeps []recording.Recording) (rows, weights []float64) {
	const nearSpike = 1e-6 // A weight above zero, so that a cell that never rests still has a solution.
	span := max(r.Span, 1)
	duration := float64(span) * sweeps[0].Step
	for k, sweep := range sweeps {
		quiet := Quiet(sweep, r.Threshold, r.Before, r.After)
		v, c := sweep.Voltage, sweep.Current
		for i, end := 0, span; end < sweep.Len(); i, end = end, end+span {
			if r.Used != nil && !r.Used(k, i) {
				continue
			}
			current := stat.Mean(c[i:end], nil)
			if !r.HeldCurrent {
				current += (c[end] - c[i]) / float64(2*span)
			}
			currentSlope := 0.0
			if r.Electrode {
				currentSlope = (c[end] - c[i]) / duration
			}
			voltageSlope := (v[end] - v[i]) / duration
			rows = append(rows, stat.Mean(v[i:end], nil), current, currentSlope, voltageSlope)

			weight := nearSpike
			if quiet[i] && quiet[end-1] {
				weight = 1
			}
			weights = append(weights, weight)
		}
	}
	return rows, weights
}

// Within keeps the time constant between two values, in ms, without changing the slope at the mean voltage.
func (m Membrane) Within(fastest, slowest float64) Membrane {
	rate := min(max(m.Rate, 1/slowest), 1/fastest)
	m.Drift, m.Rate = m.Drift+(rate-m.Rate)*m.MeanVoltage, rate
	return m
}
