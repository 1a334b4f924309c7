package rmm

import (
	"strconv"
	"testing"
)

// The ledger takes these as limits. The values are those of the paper's Figs 2, 3 and 5.
func TestScoresAreNumbers(t *testing.T) {
	for name, want := range map[string]float64{
		"teacher forcing score": 0.73, "multiple shooting score": 0.8, "teacher forcing score with the prior": 0.75,
	} {
		if got, err := strconv.ParseFloat(Published(name), 64); err != nil || got != want {
			t.Errorf("%s = %g (%v), want %g", name, got, err, want)
		}
	}
}
