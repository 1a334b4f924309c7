package bifurcation_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/bifurcation"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

func Example() {
	ctx := context.Background()
	cell := neuron.NewMorrisLecar()
	branch, err := bifurcation.Follow(ctx, cell, bifurcation.Voltages{From: -70, To: 0})
	if err != nil {
		log.Fatal(err)
	}
	cycles, err := bifurcation.Cycles(ctx, cell, []float64{30, 50}, bifurcation.Integration{Step: 0.05, Limit: 2000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rest vanishes at %.3f µA/cm²\n", branch.Folds[0].Current)
	for _, c := range cycles {
		fmt.Printf("%.0f Hz at %g µA/cm²\n", c.Frequency(), c.Current)
	}
	// Output:
	// rest vanishes at 39.963 µA/cm²
	// 13 Hz at 50 µA/cm²
}

func follow(t rapid.TB, m neuron.Model, from, to float64) bifurcation.Branch {
	t.Helper()
	branch, err := bifurcation.Follow(context.Background(), m, bifurcation.Voltages{From: from, To: to, Points: 100})
	if err != nil {
		t.Fatal(err)
	}
	return branch
}

func currents(points []bifurcation.Equilibrium) []float64 {
	out := make([]float64, len(points))
	for i, p := range points {
		out[i] = p.Current
	}
	return out
}

// The values are printed in Fisco-Compte et al. (2024), Appendix A.
func TestPublishedBifurcations(t *testing.T) {
	morrisLecar, wang := follow(t, neuron.NewMorrisLecar(), -70, 0), follow(t, neuron.NewWang(), -80, -10)
	if len(morrisLecar.Folds) != 2 || len(morrisLecar.Hopfs) != 0 {
		t.Fatalf("Morris–Lecar: folds %v, Hopfs %v", currents(morrisLecar.Folds), currents(morrisLecar.Hopfs))
	}
	if len(wang.Folds) != 2 || len(wang.Hopfs) != 1 {
		t.Fatalf("Wang: folds %v, Hopfs %v", currents(wang.Folds), currents(wang.Hopfs))
	}
	got := fmt.Sprintf("%.4f %.6f %.4f", morrisLecar.Folds[0].Current, wang.Folds[0].Current, wang.Hopfs[0].Current)
	if want := "39.9632 0.225653 108.2843"; got != want {
		t.Errorf("bifurcations at %s, want %s", got, want)
	}
	for _, e := range wang.Equilibria {
		if want := e.State[0] < wang.Folds[0].State[0] || e.State[0] > wang.Hopfs[0].State[0]; e.Stable() != want {
			t.Errorf("at %.1f mV: stable = %t, want %t", e.State[0], e.Stable(), want)
		}
	}
}

// hopfCurrents solves trace J = 0 for FitzHugh-Nagumo: f′(v) = −εγ, I = f(v) + v/γ.
func hopfCurrents(m *neuron.FitzHughNagumo) []float64 {
	root := math.Sqrt((1+m.A)*(1+m.A) - 3*(m.A+m.Epsilon*m.Gamma))
	hold := func(v float64) float64 { return v*(v-1)*(v-m.A) + v/m.Gamma }
	return []float64{hold((1 + m.A - root) / 3), hold((1 + m.A + root) / 3)}
}

func TestHopfPointsMatchTheClosedForm(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m := &neuron.FitzHughNagumo{
			A:       rapid.Float64Range(0.05, 0.3).Draw(t, "a"),
			Gamma:   rapid.Float64Range(1, 2.5).Draw(t, "gamma"),
			Epsilon: rapid.Float64Range(0.01, 0.08).Draw(t, "epsilon"),
		}
		got := currents(follow(t, m, -0.2, 1).Hopfs)
		if want := hopfCurrents(m); !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("Hopf points at %v, want %v", got, want)
		}
	})
}

func TestHopfCurvesMatchTheClosedFormAndEndWhereTheyMeet(t *testing.T) {
	at := func(epsilon float64) *neuron.FitzHughNagumo {
		return &neuron.FitzHughNagumo{A: 0.14, Gamma: 2.54, Epsilon: epsilon}
	}
	// The two points merge at ε = 0.1154.
	curves, err := bifurcation.HopfCurves(t.Context(), func(p float64) neuron.Model { return at(p) },
		[]float64{0.02, 0.06, 0.1, 0.14}, bifurcation.Voltages{From: 0, To: 1, Points: 50})
	if err != nil || len(curves) != 2 || len(curves[0]) != 3 || len(curves[1]) != 3 {
		t.Fatalf("curves %v, error %v; want two of three points", curves, err)
	}
	for i, curve := range curves {
		for _, p := range curve {
			if want := hopfCurrents(at(p.Parameter))[i]; !(math.Abs(p.Current-want) < 1e-9) {
				t.Errorf("curve %d at ε = %g: I = %g, want %g", i, p.Parameter, p.Current, want)
			}
		}
	}
}

// normalForm has a cycle of radius √I and period 2π for I > 0, and rests otherwise.
type normalForm struct{}

func (normalForm) States() []string                   { return []string{"x", "y"} }
func (normalForm) Initial() []float64                 { return []float64{0.1, 0} }
func (normalForm) CurrentUnit() recording.CurrentUnit { return recording.MicroamperePerCm2 }
func (normalForm) Derivative(dst, s []float64, current float64) {
	growth := current - s[0]*s[0] - s[1]*s[1]
	dst[0], dst[1] = growth*s[0]-s[1], growth*s[1]+s[0]
}

func TestCyclesOfTheHopfNormalForm(t *testing.T) {
	with := bifurcation.Integration{Step: 0.01, Limit: 1000}
	cycles, err := bifurcation.Cycles(t.Context(), normalForm{}, []float64{-0.5, 0.04, 4, -0.01}, with)
	if err != nil || len(cycles) != 2 {
		t.Fatalf("cycles %v, error %v; want two", cycles, err)
	}
	for _, c := range cycles {
		radius := math.Sqrt(c.Current)
		got := []float64{c.Min, c.Max, c.Period}
		if want := []float64{-radius, radius, 2 * math.Pi}; !floats.EqualApprox(got, want, 1e-4) {
			t.Errorf("I = %g: minimum, maximum and period = %v, want %v", c.Current, got, want)
		}
	}
}

func TestImpossibleRequestsAreErrors(t *testing.T) {
	ctx, wang := t.Context(), neuron.NewWang()
	for _, over := range []bifurcation.Voltages{{}, {To: math.Inf(1)}, {To: 1, Points: 1}, {From: -1e6}} {
		if _, err := bifurcation.Follow(ctx, wang, over); err == nil {
			t.Errorf("%+v was accepted", over)
		}
	}
	for _, with := range []bifurcation.Integration{{}, {Step: 1, Limit: 100}} {
		if _, err := bifurcation.Cycles(ctx, wang, []float64{5}, with); err == nil {
			t.Errorf("%+v was accepted", with)
		}
	}
	stopped, stop := context.WithCancel(ctx)
	stop()
	if _, err := bifurcation.Follow(stopped, wang, bifurcation.Voltages{From: -70}); !errors.Is(err, context.Canceled) {
		t.Errorf("error after cancelling = %v", err)
	}
}
