package evolve

import (
	"math"
	"slices"
	"testing"
)

// A tilted ellipsoid whose axes differ a thousandfold has its least value, 0, at 0.3 in every
// coordinate but the last, which the box holds at 1.
func TestStrategyLearnsANarrowValley(t *testing.T) {
	const n = 10
	cost := func(x []float64) (total float64) {
		sum := 0.0
		for i, value := range x[:n-1] {
			sum += value - 0.3
			total += math.Pow(1e-6, float64(i)/(n-2)) * sum * sum
		}
		return total + 0.1*(1-x[n-1])
	}
	s := NewStrategy(slices.Repeat([]float64{0.5}, n), 0.2, 32, 3, 1)
	var x []float64
	for range 200 {
		var costs []float64
		for _, x = range s.Ask() {
			costs = append(costs, cost(x))
		}
		s.Tell(costs)
	}
	if !(math.Abs(x[n-2]-0.3) < 0.01 && x[n-1] > 0.999) {
		t.Errorf("it ended at %.4f", x)
	}
}
