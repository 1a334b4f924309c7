package rmm

import (
	"math/cmplx"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron"
	"neurofit/lib/rmm"
)

// TrueMembrane returns the admittance of a simulated cell with its h-current,
// from the Jacobian of its Euler step. Each gate depends on itself and the voltage only.
func TrueMembrane(cell int) rmm.Membrane {
	c := neuron.NewHalfCentre()[cell]
	rates := func(dst, state []float64) { c.Derivative(dst, state, 0) }
	steady := func(v float64) []float64 { // A gate's rate is linear in the gate.
		closed, open := make([]float64, 4), make([]float64, 4)
		rates(closed, []float64{v, 0, 0, 0})
		rates(open, []float64{v, 1, 1, 1})
		state := []float64{v}
		for k := 1; k < 4; k++ {
			state = append(state, closed[k]/(closed[k]-open[k]))
		}
		return state
	}
	return rmm.Membrane{
		Capacitance: 1,
		Step:        step,
		Current: func(v float64) float64 {
			dst := make([]float64, 4)
			rates(dst, steady(v))
			return -dst[0]
		},
		Admittance: func(v, omega float64) complex128 {
			j := mat.NewDense(4, 4, nil)
			fd.Jacobian(j, rates, steady(v), &fd.JacobianSettings{Formula: fd.Central, Step: 1e-3})
			// Y = −J₀₀ − Σ J₀ₖ·Jₖ₀/(s − Jₖₖ) over the gates k, where s = (e^{jωδ} − 1)/δ.
			s := (cmplx.Rect(1, omega*step) - 1) / step
			y := complex(-j.At(0, 0), 0)
			for k := 1; k < 4; k++ {
				y -= complex(j.At(0, k)*j.At(k, 0), 0) / (s - complex(j.At(k, k), 0))
			}
			return y
		},
	}
}
