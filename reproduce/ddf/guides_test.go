package ddf

import (
	"math"
	"slices"
	"testing"

	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// The curve is a V with its foot at 300, a ripple at 100, and a deeper trough at 500.
func TestFirstTroughPassesOverRipples(t *testing.T) {
	curve := make([]float64, longestDelay+1)
	for i := range curve {
		curve[i] = math.Abs(float64(i - 300))
	}
	curve[100] -= 5
	curve[500] = -1
	if got := firstTrough(curve); got != 300 {
		t.Errorf("the first trough is at %d, want 300", got)
	}
	if got := firstTrough(curve[:200]); got != 199 {
		t.Errorf("a curve that only falls gives %d, want its end", got)
	}
}

// A trough has higher ground after it. Under these two stimuli the curve still falls at 600 samples.
func TestTheGuidesDelayIsATroughAndNotTheEndOfTheCurve(t *testing.T) {
	t.Setenv(seed.Variable, "")
	for _, repeat := range []int{7, 17} {
		train, err := GuidedJobs(scale.Standard)[repeat].Train.Load(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		d := Diagnose(train)
		after := d.Information[d.Delay+1:]
		if len(after) < ripple || slices.Min(after[:ripple]) < d.Information[d.Delay] {
			t.Errorf("repeat %d: the delay %d is no trough of a curve of %d", repeat, d.Delay, len(d.Information))
		}
	}
}
