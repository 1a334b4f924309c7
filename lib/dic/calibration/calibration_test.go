package calibration_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/family"
)

// gaussian is a round normal posterior.
type gaussian struct {
	centre    family.Target
	deviation float64
}

func (g gaussian) Sample(random *rand.Rand, n int) []family.Target {
	targets := make([]family.Target, n)
	for i := range targets {
		targets[i].Slow = g.centre.Slow + g.deviation*random.NormFloat64()
		targets[i].UltraSlow = g.centre.UltraSlow + g.deviation*random.NormFloat64()
	}
	return targets
}

func (g gaussian) Density(targets []family.Target) []float64 {
	density := make([]float64, len(targets))
	for i, t := range targets {
		z := math.Hypot(t.Slow-g.centre.Slow, t.UltraSlow-g.centre.UltraSlow) / g.deviation
		density[i] = math.Exp(-z*z/2) / (2 * math.Pi * g.deviation * g.deviation)
	}
	return density
}

// statistics measures posteriors of the given width, where the right width is 1.
func statistics(width float64) (all [4][]float64) {
	random, f := rand.New(rand.NewPCG(1, 0)), family.STG()
	for range 3000 {
		centre := f.DrawTarget(random)
		truth := gaussian{centre, 1}.Sample(random, 1)[0]
		c := calibration.Measure(random, f, gaussian{centre, width}, truth, 200)
		for k, value := range []float64{c.Credibility, c.SlowRank, c.UltraSlowRank, c.TARP} {
			all[k] = append(all[k], value)
		}
	}
	return all
}

func TestEveryCheckTellsRightFromWrong(t *testing.T) {
	right, narrow, wide := statistics(1), statistics(0.5), statistics(2)
	for k := range right {
		a, b, c := calibration.Gap(right[k]), calibration.Gap(narrow[k]), calibration.Gap(wide[k])
		if !(a < 0.03 && b > 0.1 && c > 0.1) {
			t.Errorf("statistic %d: gaps %.3f when right, %.3f when narrow, %.3f when wide", k, a, b, c)
		}
	}
	// A round normal region of mass p, shrunk by a factor w, holds 1 − (1 − p)^(w²).
	got, want := calibration.Coverage(narrow[0], []float64{0.9})[0], 1-math.Pow(0.1, 0.25)
	if !(math.Abs(got-want) < 0.03) {
		t.Errorf("coverage %.3f, want %.3f", got, want)
	}
}

func Example() {
	credibility := []float64{0.2, 0.6, 0.95, 0.99} // Of four cases.
	fmt.Println(calibration.Coverage(credibility, []float64{0.5, 0.9}))
	fmt.Printf("%.2f\n", calibration.Gap(credibility))
	// Output:
	// [0.25 0.5]
	// 0.45
}
