package recfile

import (
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
)

// quantile returns a quantile of at most about 10,000 finite values spread
// over the slice, or NaN if there are none.
func quantile(values []float64, p float64) float64 {
	var sample []float64
	for i := 0; i < len(values); i += len(values)/10_000 + 1 {
		if num.Finite(values[i]) {
			sample = append(sample, values[i])
		}
	}
	if len(sample) == 0 {
		return math.NaN()
	}
	slices.Sort(sample)
	return sample[int(p*float64(len(sample)-1))]
}

// extent returns the least and greatest finite values, or +Inf and -Inf.
func extent(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < low && !math.IsInf(v, 0) {
			low = v
		}
		if v > high && !math.IsInf(v, 0) {
			high = v
		}
	}
	return low, high
}

// restsLikeMembrane reports whether values, times scale, could be a membrane
// potential in mV: well below zero for much of the time, and seldom extreme.
func restsLikeMembrane(values []float64, scale float64) bool {
	lower := quantile(values, 0.25) * scale
	return lower < -15 && lower > -200 && quantile(values, 0.99)*scale < 150
}

// voltageUnitOf returns the unit in which values are a membrane potential.
func voltageUnitOf(values []float64) (raw.Unit, bool) {
	for _, symbol := range []string{"mV", "V", "uV"} {
		if unit, _ := raw.ParseUnit(symbol); restsLikeMembrane(values, unit.Scale) {
			return unit, true
		}
	}
	return raw.Unit{}, false
}

func looksLikeVoltage(values []float64) bool {
	_, ok := voltageUnitOf(values)
	return ok
}

// isStepped reports whether values hold a few exact levels, as a command does.
func isStepped(values []float64) bool {
	changes := 0
	for i := 1; i < len(values) && changes <= len(values)/100; i++ {
		if values[i] != values[i-1] {
			changes++
		}
	}
	return changes <= len(values)/100
}

// The largest current of an experiment lies between these bounds, in nA. They
// span a little over a factor of 1000, so a wrong prefix nearly always shows.
const (
	weakestCurrent   = 0.004
	strongestCurrent = 15
)

func isPlausibleCurrent(peak float64) bool { return peak >= weakestCurrent && peak <= strongestCurrent }

// warnAboutCurrent reports a current that is zero throughout, or of a size
// that suggests another unit than the one it was read in.
func (src *source) warnAboutCurrent(recordings []recording.Recording, unit raw.Unit) {
	peak := math.Inf(-1)
	for _, r := range recordings {
		low, high := extent(r.Current)
		peak = max(peak, -low, high)
	}
	switch {
	case peak == 0:
		src.warnf("the current is zero throughout; if one was injected, give it with %s or %s",
			src.option("CurrentFile"), src.option("CurrentChannel"))
	case peak < 0 || unit.Density || isPlausibleCurrent(peak):
	default:
		stored := peak / unit.Scale // As the file has it.
		advice := "set " + src.option("CurrentUnit") + " if that unit is wrong"
		for _, symbol := range []string{"nA", "pA", "A", "uA"} {
			other, _ := raw.ParseUnit(symbol)
			if isPlausibleCurrent(stored * other.Scale) {
				advice = "if it is really in " + symbol + ", use " + src.option("CurrentUnit") + " " + symbol
				break
			}
		}
		if src.StepTimes != nil {
			advice = "check the unit of the levels"
		}
		src.warnf("the current peaks at %.3g %s, which is implausible for a neuron; %s", stored, unit.Symbol, advice)
	}
}
