// Package calibration checks whether posteriors are as sure as they should be.
//
// Each check reduces a case whose true target is known to one number between 0
// and 1. Over cases drawn from the prior, those numbers are uniform if the
// posteriors are right.
package calibration

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"neurofit/lib/dic/family"
)

// Posterior is a density over targets, such as a *dic.Posterior.
type Posterior interface {
	Sample(random *rand.Rand, n int) []family.Target
	Density(targets []family.Target) []float64
}

// Case holds the statistics of one posterior and its true target.
type Case struct {
	// The shares of samples below the truth: simulation-based calibration
	// (Talts et al., 2018). Their histograms should be flat.
	SlowRank, UltraSlowRank float64
	// Credibility is the mass of the smallest highest-density region that holds
	// the truth. Its distribution function is the expected coverage.
	Credibility float64
	// TARP is the share of samples nearer than the truth to a random point of
	// the box (Lemos et al., 2023), with the box scaled to a square.
	TARP float64
}

// Measure ranks the truth among n samples of the posterior.
func Measure(random *rand.Rand, f family.Family, p Posterior, truth family.Target, n int) Case {
	points := append(p.Sample(random, n), truth) // The truth is at place n.
	density := p.Density(points)
	reference := f.DrawTarget(random)
	distance := func(i int) float64 {
		slow := f.Slow.Share(points[i].Slow) - f.Slow.Share(reference.Slow)
		ultraSlow := f.UltraSlow.Share(points[i].UltraSlow) - f.UltraSlow.Share(reference.UltraSlow)
		return math.Hypot(slow, ultraSlow)
	}
	// A uniform fraction of a place is added, so that ranks are continuous.
	rank := func(value func(i int) float64) float64 {
		below := 0
		for i := range n {
			if value(i) < value(n) {
				below++
			}
		}
		return (float64(below) + random.Float64()) / float64(n+1)
	}
	return Case{
		SlowRank:      rank(func(i int) float64 { return points[i].Slow }),
		UltraSlowRank: rank(func(i int) float64 { return points[i].UltraSlow }),
		Credibility:   rank(func(i int) float64 { return -density[i] }),
		TARP:          rank(distance),
	}
}

// Coverage returns, for each nominal level, the share of the statistics below
// it. Less than the level means that the posteriors are too sure.
func Coverage(statistics, levels []float64) []float64 {
	sorted := slices.Sorted(slices.Values(statistics))
	shares := make([]float64, len(levels))
	for i, level := range levels {
		shares[i] = float64(sort.SearchFloat64s(sorted, level)) / float64(len(sorted))
	}
	return shares
}

// Gap returns the largest distance between coverage and its nominal level, over
// all levels. Chance alone keeps it under 1.36/√cases nineteen times in twenty.
func Gap(statistics []float64) float64 {
	if len(statistics) == 0 {
		return math.NaN()
	}
	gap, n := 0.0, float64(len(statistics))
	for i, level := range slices.Sorted(slices.Values(statistics)) {
		gap = max(gap, level-float64(i)/n, float64(i+1)/n-level)
	}
	return gap
}
