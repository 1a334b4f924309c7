package spike

import (
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// trace is a voltage in mV, sampled every step ms.
type trace struct {
	voltage []float64
	current []float64 // May be nil.
	step    float64
}

func traceOf(sweep recording.Recording) trace {
	return trace{voltage: sweep.Voltage, current: sweep.Current, step: sweep.Step}
}

// peak is one rise and fall of the voltage, by sample.
type peak struct {
	trough, top int
	cut         bool // The trace ends before the voltage has come down.
	spike       bool
}

func (t trace) samples(duration float64) int {
	return int(min(math.Ceil(duration/t.step), float64(len(t.voltage))))
}

// peaks follows the voltage up and down, turning only after a swing back that
// is too large to be noise.
func (t trace) peaks() []peak {
	const leastSwing, noiseSwings = 6, 5 // mV, and deviations of the change per sample.
	swing := max(leastSwing, noiseSwings*t.usualChange(1))
	var peaks []peak
	p, rising := peak{}, false
	for i, v := range t.voltage {
		switch {
		case !rising && v <= t.voltage[p.trough]:
			p.trough = i
		case !rising && v > t.voltage[p.trough]+swing:
			p.top, rising = i, true
		case rising && v > t.voltage[p.top]:
			p.top = i
		case rising && v < t.voltage[p.top]-swing:
			peaks = append(peaks, p)
			p, rising = peak{trough: i}, false
		}
	}
	if rising {
		p.cut = true
		peaks = append(peaks, p)
	}
	return peaks
}

// usualChange estimates the standard deviation of the change over lag samples
// from its median size, which the spikes hardly affect. It is 0 for a trace so
// short that one spike could fill it.
func (t trace) usualChange(lag int) float64 {
	const medianToDeviation, shortest = 1.4826, 20 // ms
	if len(t.voltage) <= max(lag, t.samples(shortest)) {
		return 0
	}
	var changes []float64
	for i := lag; i < len(t.voltage); i += len(t.voltage)/20_000 + 1 {
		changes = append(changes, math.Abs(t.voltage[i]-t.voltage[i-lag]))
	}
	return medianToDeviation * num.UpperMedian(changes)
}

// gain returns how much the voltage rose within a time before the top.
func (t trace) gain(p peak, within float64) float64 {
	return t.voltage[p.top] - slices.Min(t.voltage[max(p.top-t.samples(within), p.trough):p.top+1])
}

// loss returns how much the voltage fell within a time after the top.
func (t trace) loss(p peak, within float64) float64 {
	return t.voltage[p.top] - slices.Min(t.voltage[p.top:min(p.top+t.samples(within)+1, len(t.voltage))])
}

// baseline returns the usual voltage shortly before a peak.
func (t trace) baseline(p peak) float64 {
	return num.UpperMedian(t.voltage[max(p.top-t.samples(longestUpstroke), 0):p.top])
}

// crossing returns when the upstroke last rose through a level that lies
// between the trough and the top.
func (t trace) crossing(p peak, level float64) float64 {
	i := p.top
	for i-1 > p.trough && t.voltage[i-1] >= level {
		i--
	}
	return t.step * (float64(i-1) + (level-t.voltage[i-1])/(t.voltage[i]-t.voltage[i-1]))
}
