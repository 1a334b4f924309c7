package limit_test

import (
	"math"
	"testing"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// The sizes lie at the documented limits, or just past them.
func TestBudget(t *testing.T) {
	var budget limit.Budget
	if err := budget.Spend(2, limit.Values/2); err != nil {
		t.Errorf("the limit itself was refused: %v", err)
	}
	for name, err := range map[string]error{
		"one value more":           budget.Spend(1, 1),
		"a product that overflows": limit.Check(4, math.MaxInt64/2),
		"one signal too many":      limit.Check(raw.MaxSignals+1, 0),
		"a negative length":        limit.Check(1, -1),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
