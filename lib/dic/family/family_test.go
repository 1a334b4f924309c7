package family_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/dic/family"
)

// The target is the fixed point of iterative compensation. The paper's five
// iterations stop short of it where the solved calcium conductance is large.
func TestNeuronsReachTheirTarget(t *testing.T) {
	converged := family.STG()
	converged.Iterations = 40
	for _, c := range []struct {
		family    family.Family
		tolerance float64
	}{{converged, 1e-9}, {family.DA(), 1e-9}, {family.STG(), 0.01}} {
		f := c.family
		generator, err := f.Generator()
		if err != nil {
			t.Fatal(err)
		}
		property.Check(t, func(t *rapid.T) {
			target := family.Target{
				Slow:      f.Slow.At(rapid.Float64Range(0, 1).Draw(t, "g_s")),
				UltraSlow: rapid.Float64Range(2, 20).Draw(t, "g_u"),
			}
			g, err := generator.Neuron(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), target)
			if err = errors.Join(err, f.Model.CheckConductances(g)); err != nil {
				t.Fatal(err)
			}
			got := generator.DIC(g)
			if !(math.Hypot(got.Slow-target.Slow, got.UltraSlow-target.UltraSlow) < c.tolerance) {
				t.Fatalf("%s: DICs %+v, want %+v", f.Model.Name, got, target)
			}
		})
	}
}

func TestLeakHasTheMomentsOfItsRange(t *testing.T) {
	neurons, err := family.STG().Population(rand.New(rand.NewPCG(1, 0)), family.Target{Slow: 5, UltraSlow: 5}, 4000)
	if err != nil {
		t.Fatal(err)
	}
	var leaks []float64
	for _, g := range neurons {
		leaks = append(leaks, g[len(g)-1])
	}
	// Those of a uniform law on [0.007, 0.014].
	const wantMean = 0.0105
	wantDeviation := 0.007 / math.Sqrt(12)
	mean, deviation := stat.MeanStdDev(leaks, nil)
	if !(math.Abs(mean/wantMean-1) < 0.01 && math.Abs(deviation/wantDeviation-1) < 0.04) {
		t.Errorf("the leak is %g ± %g", mean, deviation)
	}
}

func TestUnreachableTarget(t *testing.T) {
	_, err := family.DA().Population(rand.New(rand.NewPCG(1, 0)), family.Target{Slow: 5, UltraSlow: -50}, 1)
	if !errors.Is(err, family.ErrUnreachable) {
		t.Errorf("got %v", err)
	}
}

func TestNoiseMatchesSciPy(t *testing.T) {
	// The deviation of N(0, 5²) after scipy.signal.filtfilt with butter(4, 1000 Hz), at each step.
	for name, want := range map[string]float64{"stg": 2.12, "da": 1.50} {
		f, err := family.ByName(name)
		if err != nil {
			t.Fatal(err)
		}
		currents := f.NoisyProtocol(rand.New(rand.NewPCG(1, 0)), 2).Currents
		if got := stat.StdDev(slices.Concat(currents...), nil); !(math.Abs(got/want-1) < 0.02) {
			t.Errorf("%s: deviation %g, want %g", name, got, want)
		}
		if shared := stat.Correlation(currents[0], currents[1], nil); !(math.Abs(shared) < 0.05) {
			t.Errorf("%s: two neurons' currents have correlation %g", name, shared)
		}
	}
}

// The filter is linear, so the same draws give a current in proportion to the deviation.
func TestWithNoiseScalesTheCurrent(t *testing.T) {
	current := func(f family.Family) float64 { return f.NoisyProtocol(rand.New(rand.NewPCG(1, 0)), 1).Currents[0][0] }
	for _, factor := range []float64{0, 1, 2} {
		got, want := current(family.STG().WithNoise(factor*family.NoiseDeviation)), factor*current(family.STG())
		if !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%g times the noise gives %g µA/cm², want %g", factor, got, want)
		}
	}
}

func Example() {
	stg := family.STG()
	generator, err := stg.Generator()
	if err != nil {
		log.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 0))
	for range 2 {
		g, err := generator.Neuron(random, family.Target{Slow: -8, UltraSlow: 10})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("g_Na %.0f, g_s %.2f\n", g[stg.Model.Index("Na")], generator.DIC(g).Slow)
	}
	// Output:
	// g_Na 6017, g_s -8.00
	// g_Na 7900, g_s -8.00
}
