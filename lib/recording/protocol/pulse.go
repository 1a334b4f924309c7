package protocol

import (
	"math"
	"slices"

	"neurofit/internal/num"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Pulse reports whether a few ms of current hold one square pulse and nothing else, and returns the samples at which
// it starts and ends. That tells a brief stimulus from the copy of a spike and from a clamp's charging current, which
// have no flat top.
func Pulse(current []float64, step float64) (start, end int, ok bool) {
	const (
		rounding  = 0.25 // ms on either side of an edge, where a filter rounds it.
		leastFlat = 0.6  // The width at 85% of the height, over that at 30%. A bell has 0.37.
	)
	shape := slices.Clone(current) // From 0 at the baseline to 1 at the top, whatever the pulse's sign.
	floats.AddConst(-current[0], shape)
	peak := floats.Max(shape)
	if trough := floats.Min(shape); -trough > peak {
		peak = trough
	}
	if peak == 0 {
		return 0, 0, false
	}
	floats.Scale(1/peak, shape)
	widthAt := func(height float64) int { return floats.Count(func(x float64) bool { return x > height }, shape) }
	topWidth := widthAt(0.85)
	isFlat := topWidth >= 2 && float64(topWidth) >= leastFlat*float64(widthAt(0.3))
	if !isFlat || topWidth == 2 && widthAt(0.1) > 2 { // Two samples are a top only between upright edges.
		return 0, 0, false
	}

	start = slices.IndexFunc(shape, func(x float64) bool { return x > 0.5 })
	end = start + widthAt(0.5)
	edge := int(math.Ceil(rounding / step))
	if start-edge < 3 {
		return 0, 0, false // No baseline to take the noise from.
	}
	baseline, noise := stat.MeanStdDev(shape[:start-edge], nil)
	top := num.Median(shape[start:min(end, len(shape))])
	var misses []float64
	for i := start + edge; i < len(shape); i++ {
		if i < end-edge {
			misses = append(misses, shape[i]-top)
		} else if i >= end+edge {
			misses = append(misses, shape[i]-baseline)
		}
	}
	typicalMiss := floats.Norm(misses, 2) / math.Sqrt(float64(max(len(misses), 1)))
	return start, end, typicalMiss < 2*noise+0.03
}
