package compare_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
)

func TestStepsOfOtherHeightsAreNoRepeats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	step := func(height float64) recording.Recording {
		r := pulses("step", 90, 2)
		for i := range r.Current {
			r.Current[i] = 0.002 * random.NormFloat64()
			if i > 500 && i < 2500 {
				r.Current[i] += height
			}
		}
		return r
	}
	for second, want := range map[float64]bool{0.5: true, 0.52: false, 0.48: false} {
		train := []recording.Recording{step(0.1)}
		problem, err := compare.NewProblem(train, []recording.Recording{step(0.5), step(second)}, 100)
		if err != nil {
			t.Fatal(err)
		}
		if _, got := problem.Repeatability(); got != want {
			t.Errorf("steps of 0.5 and %g nA are repeats: %t", second, got)
		}
	}
}

func TestTheLeadHasAnInterval(t *testing.T) {
	// Lags of 2 and 3 ms both fall within ±4 ms of every spike, and one of 20 ms of none.
	methods := []compare.Method{
		fixed("base", echo{lag: 20}),
		fixed("exact", echo{lag: 2}),
		fixed("near", echo{lag: 3}),
	}
	result := run(t, compare.Settings{Methods: methods, Seeds: 1}, pulses("test", 90, 2))
	base := slices.IndexFunc(result.Leads, func(l compare.Lead) bool { return l.Over == "base" })
	tied := strings.Contains(result.Resolution, "cannot tell exact apart from near;")
	if base < 0 || !(result.Leads[base].Low > 0.9) || !tied {
		t.Errorf("leads %v: %s", result.Leads, result.Resolution)
	}
}
