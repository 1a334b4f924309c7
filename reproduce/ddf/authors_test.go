package ddf

import (
	"slices"
	"testing"

	"neurofit/reproduce/scale"
)

// The authors' program pairs the step from sample (D − 1)τ with the current's sample 0.
func TestTheLagIsThatOfTheAuthorsProgram(t *testing.T) {
	plain := AuthorsSettings(scale.Standard).Plain
	first := (plain.Dimension - 1) * plain.Delay
	current := []float64{10, 11, 12, 13, 14, 15, 16, 17, 18}
	if got := lagged(current, AuthorsLag)[first:]; !slices.Equal(got, []float64{10, 11, 12}) {
		t.Errorf("the first steps get the currents %v, want 10, 11 and 12", got)
	}
}
