package ddf

import (
	"slices"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/reproduce/internal/each"
)

// NaKL is silent without a current, and fires faster the more it gets.
func TestHoldOutTestsASweepWithSpikes(t *testing.T) {
	const samples = 6000
	rest := []float64{-64.6, 0.036, 0.65, 0.34} // V, m, h and n.
	step := func(current float64) recording.Recording {
		drive := recording.Stimulus{Step: Step, Unit: recording.MicroamperePerCm2, Current: make([]float64, samples)}
		copy(drive.Current[1000:], slices.Repeat([]float64{current}, samples))
		run, err := neuron.Simulate(t.Context(), neuron.NaKL{}, drive, neuron.Options{Start: rest})
		if err != nil {
			t.Fatal(err)
		}
		return run.Recording()
	}
	for _, c := range []struct {
		currents []float64
		tested   float64
		trained  []int // The length of each training sweep.
	}{
		{[]float64{0, 0, 10, 20, 40}, 20, []int{samples, samples, samples, samples}},
		{[]float64{0, 20}, 20, []int{samples, 2 * samples / 3}},
		{[]float64{0}, 0, []int{2 * samples / 3}},
	} {
		train, test, known := HoldOut(each.Of(c.currents, step))
		lengths := each.Of(train, recording.Recording.Len)
		if got := slices.Max(test.Current); got != c.tested || !slices.Equal(lengths, c.trained) || known < 1 {
			t.Errorf("steps of %v: the test has %g and %d known samples, and the training %v; want %g and %v",
				c.currents, got, known, lengths, c.tested, c.trained)
		}
	}
}
