package ddf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"
	"gonum.org/v1/gonum/stat"
)

// MutualInformation returns the average mutual information, in bits, between
// V(n) and V(n−τ) for τ = 0 … longest samples (Fraser and Swinney 1986), from
// a histogram of 32 equal bins. The voltage must be finite. The result ends
// early if the voltage does.
func MutualInformation(voltage []float64, longest int) []float64 {
	const bins = 32
	if len(voltage) == 0 {
		return nil
	}
	low, high := slices.Min(voltage), slices.Max(voltage)
	bin := make([]int, len(voltage))
	for n, v := range voltage {
		if high > low {
			bin[n] = min(int(bins*(v-low)/(high-low)), bins-1)
		}
	}
	var bits []float64
	for delay := range min(longest+1, len(voltage)) {
		var joint [bins * bins]float64
		var now, before [bins]float64
		share := 1 / float64(len(voltage)-delay)
		for n := delay; n < len(voltage); n++ {
			joint[bin[n]*bins+bin[n-delay]] += share
			now[bin[n]] += share
			before[bin[n-delay]] += share
		}
		// I(X; Y) = H(X) + H(Y) − H(X, Y).
		nats := stat.Entropy(now[:]) + stat.Entropy(before[:]) - stat.Entropy(joint[:])
		bits = append(bits, nats/math.Ln2)
	}
	return bits
}

// FirstMinimum returns the index of the first local minimum of values, which
// is the usual choice of delay, and whether there is one.
func FirstMinimum(values []float64) (int, bool) {
	for i := 1; i+1 < len(values); i++ {
		if values[i] < values[i-1] && values[i] <= values[i+1] {
			return i, true
		}
	}
	return 0, false
}

// The criteria of Kennel, Brown and Abarbanel (1992), and our sampling.
const (
	falseStretch    = 15 // A false pair moves apart by more than this factor,
	falseSpread     = 2  // or ends up more than this many standard deviations apart.
	neighbourStride = 5  // Every fifth sample is tested.
	neighbourGap    = 50 // Samples within this many of each other are one passage, not neighbours.
)

// FalseNeighbours returns, for D = 1 … dimensions, the fraction of nearest
// neighbours in D delay coordinates that fly apart when one more is added.
// Once it stops falling, D is large enough. The delay is in samples, and the
// voltage must be finite. The result ends early if the voltage is too short.
func FalseNeighbours(voltage []float64, delay, dimensions int) []float64 {
	if delay <= 0 {
		return nil
	}
	var fractions []float64
	for d := 1; d <= dimensions && d*delay+4*neighbourGap < len(voltage); d++ {
		fractions = append(fractions, falseFraction(voltage, delay, d))
	}
	return fractions
}

// falseFraction returns the fraction of false neighbours in one dimension.
func falseFraction(voltage []float64, delay, dimension int) float64 {
	// The tree hands back bare points, so each is known by the address of its first element.
	var points kdtree.Points
	sampleOf := map[*float64]int{}
	for n := dimension * delay; n < len(voltage); n += neighbourStride {
		point := PaperEmbed(voltage, n, dimension, delay)
		points = append(points, point)
		sampleOf[&point[0]] = n
	}
	tree := kdtree.New(slices.Clone(points), false)
	spread := stat.StdDev(voltage, nil)

	count := 0.0
	for _, point := range points {
		// One more than a passage can hold, so that one lies outside it.
		nearest := kdtree.NewNKeeper(2*neighbourGap/neighbourStride + 2)
		tree.NearestSet(nearest, point)
		n := sampleOf[&point[0]]
		neighbour, squared := 0, math.Inf(1) // Its sample, and its squared distance.
		for _, found := range nearest.Heap {
			other := sampleOf[&found.Comparable.(kdtree.Point)[0]]
			if max(other-n, n-other) > neighbourGap && found.Dist < squared {
				neighbour, squared = other, found.Dist
			}
		}
		// The pair's gap in the coordinate that one more dimension would add.
		added := math.Abs(voltage[n-dimension*delay] - voltage[neighbour-dimension*delay])
		stretched := added > falseStretch*math.Sqrt(squared)
		farApart := math.Sqrt(squared+added*added) > falseSpread*spread
		if stretched || farApart {
			count++
		}
	}
	return count / float64(len(points))
}
