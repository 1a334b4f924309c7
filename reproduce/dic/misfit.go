package dic

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/family"
	"neurofit/reproduce/internal/each"
)

// misfitTruth draws a truth for which the posterior is a quarter too narrow, and too low by a quarter of its
// standard deviation. It starts from the posterior's own sample, so no error of the network can cancel those two.
func misfitTruth(random *rand.Rand, p calibration.Posterior) family.Target {
	const narrowing, shift = 0.75, 0.25
	samples := p.Sample(random, 32)
	moved := func(coordinate func(family.Target) float64) float64 {
		values := each.Of(samples, coordinate)
		mean, deviation := stat.MeanStdDev(values[1:], nil)
		return mean + (values[0]-mean)/narrowing + shift*deviation
	}
	return family.Target{
		Slow:      moved(func(t family.Target) float64 { return t.Slow }),
		UltraSlow: moved(func(t family.Target) float64 { return t.UltraSlow }),
	}
}
