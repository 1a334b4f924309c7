package ddf

import (
	"math"
	"testing"

	"neurofit/lib/recording"
)

func TestFitOnCentresFindsThePapersWeights(t *testing.T) {
	random := newRandom(1)
	sweep := randomSweep(random)
	p := Plain{Dimension: 2, Delay: 3, Basis: Basis{Shape: 0.01}, Ridge: 1}
	centres := [][]float64{{-50, -55}, {-70, -60}, {-60, -60}}
	m, err := FitOnCentres(t.Context(), []recording.Recording{sweep}, centres, p)
	if err != nil {
		t.Fatal(err)
	}
	if gap := largestGap(asPaperMap(p, m).Weights, papersWeights(t, sweep, p, centres)); !(gap <= rounding) {
		t.Errorf("the weights differ by %g", gap)
	}
}

func TestFitOnCentresRefusesBadInput(t *testing.T) {
	sweeps := []recording.Recording{randomSweep(newRandom(1))}
	given := Plain{Dimension: 2, Delay: 3, Basis: Basis{Shape: 0.01}, Ridge: 1}
	open := given
	open.Ridge = 0
	for name, c := range map[string]struct {
		sweeps  []recording.Recording
		centres [][]float64
		plain   Plain
	}{
		"no sweeps":       {nil, [][]float64{{0, 0}}, given},
		"no centres":      {sweeps, nil, given},
		"a short centre":  {sweeps, [][]float64{{0}}, given},
		"not a number":    {sweeps, [][]float64{{0, math.NaN()}}, given},
		"an open setting": {sweeps, [][]float64{{0, 0}}, open},
	} {
		if _, err := FitOnCentres(t.Context(), c.sweeps, c.centres, c.plain); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
