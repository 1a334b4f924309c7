package ddf

import (
	"math"
	"testing"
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
