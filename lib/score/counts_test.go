package score_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"neurofit/lib/score"
)

func ExampleCountError() {
	truth := []float64{0, 4, 6}
	fmt.Println(score.CountError(truth, []float64{1, 3, 6}), score.CountError(truth, []float64{0, 0, 0}))
	// Output: 0.2 1
}

// Of n far-apart events each fires with probability p. A model that does the same has Md* → 1,
// and one that always fires has 2p/(p² + 1), by the definition.
func TestMdStarOfBernoulliTrains(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(trains int, p float64) [][]float64 {
		all := make([][]float64, trains)
		for k := range all {
			for event := range 2000 {
				if random.Float64() < p {
					all[k] = append(all[k], 50*float64(event)+3*random.Float64())
				}
			}
		}
		return all
	}
	cell := draw(5, 0.5)
	for name, c := range map[string]struct {
		model [][]float64
		want  float64
	}{"alike": {draw(200, 0.5), 1}, "always": {draw(1, 1), 0.8}, "never": {draw(1, 0), 0}} {
		if got := score.MdStar(cell, c.model, 4); !(math.Abs(got-c.want) <= 0.02) {
			t.Errorf("%s: Md* is %g, want %g", name, got, c.want)
		}
	}
}
