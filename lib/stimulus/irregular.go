package stimulus

import (
	"cmp"
	"fmt"
	"math"

	"neurofit/lib/recording"
)

// IrregularSteps is a train of depolarising and hyperpolarising steps of 3 to
// 42 ms, between −6 and 7 nA, made to expose every channel of the RVLM neuron.
// It stands in for the protocol of Wells et al. (2024), which is only drawn.
//
// Lengths and levels follow the fractional parts of multiples of √2 and of the
// golden ratio, so the train never repeats and needs no seed. Each step opens
// with a ramp of 0.2 ms.
type IrregularSteps struct {
	First int     // Index of the first step; other values give other trains.
	Scale float64 // Multiplies the current; 0 means 1.
}

// irregularCycle gives, for eight steps in turn, the least length and its
// spread in ms, and the first level and its spread in nA.
var irregularCycle = [8]struct{ length, lengthSpread, level, levelSpread float64 }{
	{6, 8, 1.5, 3.5}, {3, 6, -3, 3}, {5, 8, 2, 5}, {20, 22, -3, -3},
	{8, 10, -1.5, 2}, {4, 6, 1.5, 3}, {5, 8, -1, -5}, {4, 6, 2, 4},
}

func irregularStep(k int) (length, level float64) {
	kind := irregularCycle[k%len(irregularCycle)]
	_, forLength := math.Modf(float64(k+1) * math.Sqrt2)
	_, forLevel := math.Modf(float64(k+1) * (math.Phi - 1))
	length = kind.length + math.Floor(kind.lengthSpread*forLength)       // Whole ms.
	level = math.Round(100*(kind.level+kind.levelSpread*forLevel)) / 100 // Hundredths of a nA.
	return length, level
}

// Stimulus samples the current every step ms from 0 to duration ms.
func (s IrregularSteps) Stimulus(duration, step float64) (recording.Stimulus, error) {
	const ramp, most = 0.2, 1e9 // ms; samples or ms.
	if !(step > 0 && duration >= step && max(duration, duration/step) <= most) || s.First < 0 {
		const need = "irregular steps need 1 to %g samples and a first step of 0 or more; " +
			"got %g ms in steps of %g ms from step %d"
		return recording.Stimulus{}, fmt.Errorf(need, most, duration, step, s.First)
	}
	current := make([]float64, int(math.Round(duration/step))+1)
	k := s.First
	onset, before := 0.0, 0.0 // When step k begins, and the level from which it ramps.
	length, level := irregularStep(k)
	for i := range current {
		now := float64(i) * step
		for now > onset+length {
			k++
			onset += length
			before = level
			length, level = irregularStep(k)
		}
		risen := min((now-onset)/ramp, 1)
		current[i] = cmp.Or(s.Scale, 1) * (before + (level-before)*risen)
	}
	return checked("irregular steps", step, current, recording.Nanoampere)
}
