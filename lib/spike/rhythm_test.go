package spike

import (
	"math/rand/v2"
	"testing"
)

// The trains are regular, bursting or Poisson by construction.
func TestIrregular(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	train := func(n int, interval func(i int) float64) []float64 {
		times := make([]float64, n)
		for i := 1; i < n; i++ {
			times[i] = times[i-1] + interval(i)
		}
		return times
	}
	jitter := func() float64 { return 1 + 0.08*random.NormFloat64() }
	missed := 0
	for trial := range 200 {
		size := 2 + trial%30
		bursts := train(size*(4+trial%7), func(i int) float64 {
			if i%size == 0 {
				return 400 * jitter()
			}
			return (10 + float64(i%size)) * jitter()
		})
		if Irregular(bursts) || Irregular(train(40, func(int) float64 { return 100 * jitter() })) {
			t.Errorf("trial %d: a rhythmic train is called irregular", trial)
		}
		if !Irregular(train(50+5*trial, func(int) float64 { return 100 * random.ExpFloat64() })) {
			missed++
		}
	}
	if missed > 10 {
		t.Errorf("%d of 200 Poisson trains pass for bursts", missed)
	}
	onePause := train(100, func(i int) float64 {
		if i == 40 {
			return 2000
		}
		return 100
	})
	if !Irregular(onePause) {
		t.Error("a single pause passes for a rhythm")
	}
}
