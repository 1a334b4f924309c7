package rpda

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

func TestNormalEquationsMatchFiniteDifferences(t *testing.T) {
	d, err := compartment.Named("rvlm")
	if err != nil {
		t.Fatal(err)
	}
	wave := func(phase float64) recording.Recording {
		r := recording.Recording{Step: 0.02}
		for i := range 101 {
			r.Voltage = append(r.Voltage, -70+5*math.Sin(phase+float64(i)/20))
			r.Current = append(r.Current, phase)
		}
		return r
	}
	p := newProblem(d, []recording.Recording{wave(0), wave(2)}, Settings{ControlPieces: 2})
	p.block = 6
	x := slices.Repeat([]float64{0.3}, len(p.scales))
	jacobian := mat.NewDense(p.Len(), len(x), nil)
	fd.Jacobian(jacobian, func(dst, x []float64) { p.Residuals(dst, x) }, x, &fd.JacobianSettings{Formula: fd.Central})

	residuals := make([]float64, p.Len())
	gram := mat.NewSymDense(len(x), nil)
	gradient := make([]float64, len(x))
	p.Linearize(residuals, x, gram)
	p.Gradient(gradient, residuals)
	var wantGram, wantGradient mat.Dense
	wantGram.Mul(jacobian.T(), jacobian)
	wantGradient.Mul(jacobian.T(), mat.NewVecDense(len(residuals), residuals))
	if !mat.EqualApprox(gram, &wantGram, 2e-3) {
		t.Error("JᵀJ differs from that of the finite differences")
	}
	if !mat.EqualApprox(mat.NewVecDense(len(x), gradient), &wantGradient, 2e-3) {
		t.Errorf("gradient = %v, want %v", gradient, wantGradient.RawMatrix().Data)
	}
}

func TestScalesInvertAndStayInRange(t *testing.T) {
	d, err := compartment.Named("ca1")
	if err != nil {
		t.Fatal(err)
	}
	property.Check(t, func(t *rapid.T) {
		p := rapid.SampledFrom(d.Parameters()).Draw(t, "parameter")
		x := rapid.Float64Range(0, 1).Draw(t, "x")
		s := scaleOf(p)
		if value := s.value(x); value < p.Min || value > p.Max || !(math.Abs(s.position(value)-x) < 1e-12) {
			t.Fatalf("%s at %g is %g, which maps back to %g", p.Name, x, value, s.position(value))
		}
	})
}

func TestNoiseLevelSeesCoarseRounding(t *testing.T) {
	// Rounding to a unit q adds noise of q/√12, even where it leaves a slow voltage flat.
	r := recording.Recording{Current: make([]float64, 2000)}
	for i := range r.Current {
		r.Voltage = append(r.Voltage, math.Round(10*math.Sin(float64(i)/500))/10)
	}
	if got, want := noiseLevel([]recording.Recording{r}), 0.1/math.Sqrt(12); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("noise = %g mV, want %g", got, want)
	}
}
