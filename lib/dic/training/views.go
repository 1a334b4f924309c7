package training

import (
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/dic"
)

// view returns the example's spike times as one draw shows them.
func (e example) view(random *rand.Rand, views Views, window int) []float64 {
	times := e.noisy
	switch draw := random.Float64(); {
	case draw < views.Clean:
		times = roughen(random, e.clean)
	case draw >= views.Clean+views.Noisy:
		times = Augment(random, e.noisy)
	}
	return crop(random, times, window+1)
}

// roughen is ours, as are clean views. It leaves most clean trains as they are.
// It jitters a quarter by 0.02 to
// 2 ms and shortens a tenth, so that the network does not come to rely on the
// simulator's exact timing or on the length of its recordings.
func roughen(random *rand.Rand, times []float64) []float64 {
	if random.Float64() < 0.25 {
		times = jitter(random, times, 0.02*math.Pow(100, random.Float64()))
	}
	if random.Float64() < 0.1 {
		times = crop(random, times, dic.MinSpikes+random.IntN(len(times)))
	}
	return times
}

// Augment is the paper's augmentation: 2 ms of jitter, the loss of 5% of the
// spikes, and a random run of at least half of what is left. Jitter may leave two spikes out of order.
func Augment(random *rand.Rand, times []float64) []float64 {
	times = jitter(random, times, 2)
	lost := func(float64) bool { return random.Float64() < 0.05 }
	if kept := slices.DeleteFunc(slices.Clone(times), lost); len(kept) >= 5 {
		times = kept
	}
	if n := len(times); n > 10 {
		times = crop(random, times, n/2+random.IntN(n-n/2))
	}
	return times
}

func jitter(random *rand.Rand, times []float64, deviation float64) []float64 {
	moved := make([]float64, len(times))
	for i, time := range times {
		moved[i] = time + deviation*random.NormFloat64()
	}
	return moved
}

// crop returns a random run of n spikes, or all if there are no more.
func crop(random *rand.Rand, times []float64, n int) []float64 {
	if len(times) <= n {
		return times
	}
	start := random.IntN(len(times) - n + 1)
	return times[start : start+n]
}
