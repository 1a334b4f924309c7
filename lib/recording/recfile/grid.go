package recfile

import (
	"math"
	"slices"
	"strconv"

	"neurofit/lib/recording"
)

// evenStep returns the step of the even grid through the first and last time,
// and how far the times stray from that grid.
func evenStep(times []float64) (step, stray float64) {
	intervals := float64(len(times) - 1)
	step = (times[len(times)-1] - times[0]) / intervals
	for i, t := range times {
		if off := math.Abs(t - times[0] - float64(i)*step); off > stray {
			stray = off
		}
	}
	return roundStep(step, max(min(stray, step)/intervals, 1e-12*step)), stray
}

// roundingOf returns how far even times may stray for having been stored in
// single precision or printed with few decimals. It is too little to hide a
// missing sample, which puts some time half a step off.
func roundingOf(times []float64, step float64) float64 {
	allowed := 0.0
	if !slices.ContainsFunc(times, func(t float64) bool { return float64(float32(t)) != t }) {
		allowed = max(math.Abs(times[0]), math.Abs(times[len(times)-1])) / (1 << 23)
	}
	digit := math.Pow(10, math.Floor(math.Log10(step/2.5)))
	isWhole := func(v float64) bool { return math.Abs(v-math.Round(v)) < 1e-3 }
	last := times[max(len(times)-100, 0):] // Where a fixed count of digits leaves the fewest decimals.
	if !isWhole(step/digit) && !slices.ContainsFunc(last, func(t float64) bool { return !isWhole(t / digit) }) {
		allowed = max(allowed, digit)
	}
	return min(allowed, 0.4*step)
}

// resolution returns the place of the last digit that some times keep, or of their last bit in single precision.
func resolution(times []float64) float64 {
	last := times[max(len(times)-1000, 0):] // Where a fixed count of digits leaves the fewest decimals.
	largest := max(math.Abs(times[0]), math.Abs(times[len(times)-1]))
	for digit := math.Pow(10, math.Floor(math.Log10(largest))); digit > 1e-9*largest; digit /= 10 {
		if !slices.ContainsFunc(last, func(t float64) bool { return math.Abs(t/digit-math.Round(t/digit)) > 1e-4 }) {
			return digit
		}
	}
	if slices.ContainsFunc(last, func(t float64) bool { return float64(float32(t)) != t }) {
		return 0
	}
	return float64(math.Nextafter32(float32(largest), math.MaxFloat32) - float32(largest))
}

// roundsTo reports whether times are an even grid of a step, rounded to a
// resolution. A step of whole digits is not rounded, so there a stray time is a gap.
func roundsTo(times []float64, step, resolution float64) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for i, t := range times {
		low, high = min(low, t-float64(i)*step), max(high, t-float64(i)*step)
	}
	digits := step / resolution
	return (digits < 0.9 || math.Abs(digits-math.Round(digits)) > 0.1) && high-low <= resolution*(1+1e-6)
}

// roundStep returns the step within tolerance that has the fewest digits, or
// whose rate has: 30 kHz is a rounder choice than 0.03333 ms.
func roundStep(step, tolerance float64) float64 {
	for digits := 1; digits < 17; digits++ {
		for _, rounded := range []float64{round(step, digits), 1 / round(1/step, digits)} {
			if math.Abs(rounded-step) <= tolerance {
				return rounded
			}
		}
	}
	return step
}

func round(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // It parses whatever it prints.
	return rounded
}

// tidy undoes the rounding error of a change of unit.
func tidy(v float64) float64 { return round(v, 14) }

// interpolate returns values, taken at times, on the even grid of rec.
func interpolate(times, values []float64, grid recording.Recording, n int) []float64 {
	if values == nil {
		return nil
	}
	out := make([]float64, n)
	k := 0
	for i := range out {
		t := grid.Time(i)
		for k+2 < len(times) && times[k+1] <= t {
			k++
		}
		share := 1.0 // Of two values at one time, the later holds from then on.
		if times[k+1] > times[k] {
			share = min(max((t-times[k])/(times[k+1]-times[k]), 0), 1)
		}
		out[i] = values[k] + share*(values[k+1]-values[k])
	}
	return out
}
