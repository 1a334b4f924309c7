package rmm

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/rmm/internal/core"
)

// Membrane is the small-signal view of one cell's intrinsic and leak currents.
// With currents in nA, conductances are in µS and the capacitance in nF.
type Membrane struct {
	Capacitance float64
	Step        float64 // δ, ms.
	// Current is the outward current after a long time at v mV (Eq. 9).
	Current func(v float64) float64
	// Admittance is Y(v, ω) of Eq. 11, for ω in rad/ms. Its real part is the
	// frequency-dependent conductance; where that is negative the cell is excitable.
	Admittance func(v, omega float64) complex128
}

// Membrane returns that of a cell, counted from 0. It means little at voltages
// that the cell did not dwell at in training.
func (m *Model) Membrane(cell int) Membrane {
	bank := m.layout.Filters[cell].Bank
	return Membrane{
		Capacitance: 1 / m.own(cell, core.Elastance),
		Step:        m.Step(),
		Current: func(v float64) float64 {
			current, _ := m.linearise(cell, v)
			return current
		},
		Admittance: func(v, omega float64) complex128 {
			// Y = ∂h/∂v + ∂h/∂x·(e^{jωδ}I − A)⁻¹B.
			_, slopes := m.linearise(cell, v)
			y := complex(slopes[0], 0)
			for k, response := range bank.Response(omega * m.Step()) {
				y += complex(slopes[1+k], 0) * response
			}
			return y
		},
	}
}

// linearise returns the steady current at v, and its derivatives by the voltage and by each state.
func (m *Model) linearise(cell int, v float64) (current float64, slopes []float64) {
	steady := m.layout.Filters[cell].Bank.Steady(v)
	inputs, ranges := append([]float64{v}, steady...), m.layout.Ranges[cell]
	for k, r := range ranges {
		inputs[k] = r.Normalise(inputs[k])
	}
	current, slopes = m.leak(cell, v), make([]float64, len(inputs))
	for _, n := range m.layout.Networks {
		if n.Cell == cell && n.Synapse < 0 {
			output, gradient := perceptron(n.Layers, m.weights, inputs)
			current += output
			floats.Add(slopes, gradient)
		}
	}
	for k, r := range ranges {
		slopes[k] /= r.Half()
	}
	slopes[0] += m.own(cell, core.Leak)
	return current, slopes
}

// perceptron returns a network's output and its gradient by the inputs, in double precision.
func perceptron(layers []core.Layer, weights []float32, inputs []float64) (output float64, gradient []float64) {
	layer, w := layers[0], layers[0].Of(weights)
	sums := make([]float64, layer.Out)
	for o := range sums {
		sums[o] = float64(w[o*layer.In])
		for i, x := range inputs {
			sums[o] += float64(w[o*layer.In+1+i]) * x
		}
	}
	output, bySum := sums[0], []float64{1}
	if len(layers) > 1 {
		for o, sum := range sums {
			sums[o] = math.Tanh(sum)
		}
		output, bySum = perceptron(layers[1:], weights, sums)
		for o, y := range sums {
			bySum[o] *= 1 - y*y
		}
	}
	gradient = make([]float64, len(inputs))
	for o, g := range bySum {
		for i := range gradient {
			gradient[i] += g * float64(w[o*layer.In+1+i])
		}
	}
	return output, gradient
}

// Bifurcation is a root of Eq. 30: a steady state with an eigenvalue on the
// unit circle. That is necessary for a bifurcation, but not sufficient.
type Bifurcation struct {
	Voltage   float64 `json:"voltage_mV"`
	Frequency float64 `json:"frequency_rad_per_ms"` // 0 at a fold, positive at a Neimark–Sacker point.
	Current   float64 `json:"current"`              // The injected current that holds the cell there.
}

// Fold reports whether b is a fold (saddle-node) rather than a Neimark–Sacker (Hopf) point.
func (b Bifurcation) Fold() bool { return b.Frequency == 0 }

// Bifurcations returns the roots of C(e^{jωδ} − 1) + δ·Y(v, ω) = 0 between two
// voltages, in order of voltage. Newton's method starts from a grid, so a root can be missed.
func (mb Membrane) Bifurcations(low, high float64) []Bifurcation {
	var found []Bifurcation
	for _, start := range floats.Span(make([]float64, 41), low, high) {
		for _, frequency := range []float64{0, 0.001, 0.01, 0.1, 1} {
			v, omega, ok := mb.solve(start, frequency)
			same := func(b Bifurcation) bool {
				return math.Hypot(b.Voltage-v, b.Frequency-omega) < 1e-3 && b.Fold() == (omega == 0)
			}
			if ok && v >= low && v <= high && !slices.ContainsFunc(found, same) {
				found = append(found, Bifurcation{Voltage: v, Frequency: omega, Current: mb.Current(v)})
			}
		}
	}
	slices.SortFunc(found, func(a, b Bifurcation) int { return cmp.Compare(a.Voltage, b.Voltage) })
	return found
}

// solve is Newton's method for Eq. 30, whose real and imaginary parts are two equations in v and ω.
// It reports whether it found a root below the highest frequency that the time step can hold.
func (mb Membrane) solve(v, omega float64) (float64, float64, bool) {
	// Eq. 30 divided by C·δ: (e^{jωδ} − 1)/δ + Y/C.
	residual := func(v, omega float64) complex128 {
		capacitive := (cmplx.Rect(1, omega*mb.Step) - 1) / complex(mb.Step, 0)
		return capacitive + mb.Admittance(v, omega)/complex(mb.Capacitance, 0)
	}
	// cross is the determinant of two complex numbers, taken as columns of a 2×2 matrix.
	cross := func(a, b complex128) float64 { return imag(cmplx.Conj(a) * b) }
	const dv, dOmega, longestMove = 1e-4, 1e-7, 5 // mV, rad/ms, mV.
	for range 40 {
		f := residual(v, omega)
		byV := (residual(v+dv, omega) - f) / dv
		byOmega := (residual(v, omega+dOmega) - f) / dOmega

		// Cramer's rule solves byV·moveV + byOmega·moveOmega = f.
		determinant := cross(byV, byOmega)
		moveV := cross(f, byOmega) / determinant
		moveOmega := cross(byV, f) / determinant
		if !(math.Abs(moveV) < math.Inf(1)) {
			break
		}
		damping := min(1, longestMove/math.Abs(moveV))
		v, omega = v-damping*moveV, math.Abs(omega-damping*moveOmega)
		if math.Abs(moveV) < 1e-6 && math.Abs(moveOmega) < 1e-8 {
			if omega < 1e-6 {
				omega = 0
			}
			return v, omega, omega*mb.Step <= math.Pi
		}
	}
	return 0, 0, false
}
