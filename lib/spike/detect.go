package spike

import (
	"math"
	"slices"

	"neurofit/lib/recording"
)

// What makes a peak of the voltage a spike. Voltages are in mV, times in ms.
const (
	// A tall spike peaks above tallPeak. It gains tallRise within tallTime, and
	// loses half of that within as long.
	tallPeak, tallRise, tallTime = -10, 20, 50

	// A fast spike peaks above lowestPeak. It gains leastRise within riseTime,
	// and loses half of that within fallTime.
	lowestPeak, leastRise, riseTime, fallTime = -50, 8, 2, 4

	// The rise of a fast spike must also pass this many standard deviations of
	// the trace's usual change, and this share of the largest spike's rise.
	noiseFactor, shareOfLargest = 8, 0.25

	// A crossing times a spike only in this upper share of its last rise.
	upstroke, longestUpstroke = 0.9, 10

	usualThreshold = -20
)

// Detection holds the spikes of one trace.
type Detection struct {
	// Times are in ms after the first sample, interpolated to where each spike
	// crosses Threshold or, if it does not, half of its own height.
	Times []float64
	// Threshold is the level, in mV, that best separates the spikes from the rest.
	Threshold float64
}

// In finds the spikes of a sweep without a given threshold. It goes by the height and speed of each peak, so it also
// finds small spikes, and those that ride on a plateau. A peak that the current explains, such as a passive swing or
// the electrode's transient, is none. A spike counts if its upstroke lies within the sweep.
func In(sweep recording.Recording) Detection {
	t := traceOf(sweep)
	peaks := t.judgedPeaks()
	threshold := t.separatingLevel(peaks)
	return Detection{Times: t.times(peaks, threshold), Threshold: threshold}
}

// Detect is In for a voltage in mV, sampled every step ms, whose current is not known.
func Detect(voltage []float64, step float64) Detection {
	return In(recording.Recording{Step: step, Voltage: voltage})
}

// Times returns the spikes that In finds, timed at a threshold that was chosen for all the sweeps of a cell.
func Times(sweep recording.Recording, threshold float64) []float64 {
	t := traceOf(sweep)
	return t.times(t.judgedPeaks(), threshold)
}

// InForecast is Times for a forecast of a sweep. A peak below the threshold counts only if the cell's own spikes are
// as low, so that a model earns nothing for a spike that it begins and does not finish.
func InForecast(sweep recording.Recording, forecast []float64, threshold float64) []float64 {
	const slack = 3 // mV.
	t := trace{voltage: forecast, current: sweep.Current, step: sweep.Step}
	peaks, lowest := t.judgedPeaks(), threshold
	isLow := func(p peak) bool { return p.spike && forecast[p.top] < lowest }
	if slices.ContainsFunc(peaks, isLow) {
		for _, p := range traceOf(sweep).judgedPeaks() {
			if p.spike && !p.cut {
				lowest = min(lowest, sweep.Voltage[p.top]-slack)
			}
		}
	}
	return t.times(slices.DeleteFunc(peaks, isLow), threshold)
}

func (t trace) judgedPeaks() []peak {
	if len(t.voltage) < 2 || !(t.step > 0) {
		return nil
	}
	peaks := t.peaks()
	t.markSpikes(peaks)
	t.unmarkDriven(peaks)
	return peaks
}

func (t trace) times(peaks []peak, threshold float64) (times []float64) {
	for _, p := range peaks {
		if !p.spike {
			continue
		}
		top, level := t.voltage[p.top], threshold
		crosses := level <= top && top-level < upstroke*t.gain(p, longestUpstroke)
		if !crosses {
			if p.cut || p.trough == 0 && t.voltage[0] >= level {
				continue
			}
			level = top - t.gain(p, riseTime)/2
		}
		times = append(times, t.crossing(p, level))
	}
	return times
}

// Threshold returns a level for Crossings that separates the spikes of voltage
// from the rest, in mV. It is Detect's threshold for a caller without the time
// step, and takes the tallest peak to be about 1 ms wide.
func Threshold(voltage []float64) float64 {
	if len(voltage) == 0 {
		return usualThreshold
	}
	top := max(slices.Index(voltage, slices.Max(voltage)), 0)
	half := (voltage[top] + slices.Min(voltage[max(top-200, 0):top+1])) / 2
	width := 1
	for top+width < len(voltage) && voltage[top+width] > half {
		width++
	}
	return Detect(voltage, min(max(0.5/float64(width), 0.01), 0.2)).Threshold
}

// markSpikes decides which peaks are spikes.
func (t trace) markSpikes(peaks []peak) {
	needed := max(leastRise, noiseFactor*t.usualChange(t.samples(riseTime)))
	for _, p := range peaks {
		if t.voltage[p.top] > lowestPeak && t.loss(p, fallTime) >= leastRise {
			needed = max(needed, shareOfLargest*t.gain(p, riseTime))
		}
	}
	for i, p := range peaks {
		top := t.voltage[p.top]
		tall := top > tallPeak && t.gain(p, tallTime) >= tallRise
		if p.cut { // Its fall lies past the end.
			atEnd := len(t.voltage)-p.top <= t.samples(fallTime)
			peaks[i].spike = atEnd && (tall || t.gain(p, riseTime) >= leastRise)
			continue
		}
		fast := top > lowestPeak && t.gain(p, riseTime) >= needed && t.loss(p, fallTime) >= needed/2
		// The rebound from an artefact's dip is fast too, but gets nowhere.
		peaks[i].spike = fast && top-t.baseline(p) >= needed || tall && t.loss(p, tallTime) >= tallRise/2
	}
}

// separatingLevel returns a whole number of mV at which Crossings would miss
// and add the fewest spikes. Within the widest range of such levels, it is the
// nearest to the usual threshold that leaves room on both sides.
func (t trace) separatingLevel(peaks []peak) float64 {
	const lowest, highest, room = lowestPeak - 10, 40, 5
	var mistakes [highest - lowest + 1]int
	for i := range mistakes {
		level := float64(lowest + i)
		for k, p := range peaks {
			base := t.voltage[p.trough]
			crosses := t.voltage[p.top] >= level && base < level
			rearmed := k == 0 || base < level-rearm
			isMissed := p.spike && (!crosses || !rearmed)
			isAdded := !p.spike && crosses
			if !p.cut && (isMissed || isAdded) {
				mistakes[i]++
			}
		}
	}
	if !slices.ContainsFunc(peaks, func(p peak) bool { return p.spike && !p.cut }) {
		return t.levelAboveSwings(peaks, room)
	}
	fewest := slices.Min(mistakes[:])
	around := mistakes[usualThreshold-room-lowest : usualThreshold+room-lowest+1]
	if slices.Max(around) == fewest {
		return usualThreshold
	}
	end, widest, run := 0, 0, 0
	for i, count := range mistakes {
		run++
		if count != fewest {
			run = 0
		}
		if run >= widest {
			end, widest = lowest+i, run
		}
	}
	margin := min(room, (widest-1)/2)
	return float64(min(max(usualThreshold, end-widest+1+margin), end-margin))
}

// levelAboveSwings is the threshold of a trace without spikes: the usual one,
// unless the current drives the voltage past it.
func (t trace) levelAboveSwings(peaks []peak, room float64) float64 {
	endsInSpike := len(peaks) > 0 && peaks[len(peaks)-1].spike
	if len(peaks) == 0 || t.current == nil || endsInSpike || slices.Min(t.voltage) > usualThreshold {
		return usualThreshold
	}
	return max(usualThreshold, math.Ceil(slices.Max(t.voltage))+room)
}
