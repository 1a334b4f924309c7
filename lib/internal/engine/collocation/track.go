package collocation

import (
	"math"

	"neurofit/lib/recording"
)

// Where the voltage is calm, a thinned track steps over samples.
const (
	calmSpacing = 0.2  // The furthest apart that nodes get, ms.
	calmSwing   = 2    // The most that the voltage may move in a step, mV.
	calmBend    = 0.01 // The furthest it may lie from a parabola, noise aside, mV.
)

// Track is a recording, with an odd number of samples, cut into steps.
type Track struct {
	legs      []leg
	samples   int
	residuals int

	// Tolerance is the correction, in mV, at which Newton's method stops.
	Tolerance float64
}

// leg is what one step needs of the data.
type leg struct {
	spacing  float64 // Between its nodes, ms.
	injected pair    // Integral of the current, which is linear between samples.
	measured trio    // Interpolated at nodes between samples.
	weight   pair    // Of each node's residual: √(samples that it stands for).
	sample   int     // The last one reached.
}

// Residuals returns the number of nodes that fall on samples.
func (t Track) Residuals() int { return t.residuals }

// Steps returns the number of steps.
func (t Track) Steps() int { return len(t.legs) }

// NewTrack lays stride nodes on each sampling interval.
func NewTrack(data recording.Recording, stride int) Track {
	t := Track{
		legs:      make([]leg, 0, data.Len()/2*stride),
		samples:   data.Len(),
		residuals: 1,
		Tolerance: fineTolerance,
	}
	for first := 0; first+2 < data.Len(); first += 2 {
		t.subdivide(data, first, stride)
	}
	return t
}

// NewThinnedTrack is NewTrack with longer steps wherever the voltage, whose
// noise is given in mV, is calm. It is several times shorter, and good to about
// 0.01 mV for a model that stays near the data.
func NewThinnedTrack(data recording.Recording, stride int, noise float64) Track {
	t := Track{samples: data.Len(), residuals: 1, Tolerance: roughTolerance}
	for first := 0; first+2 < data.Len(); {
		gap := widestCalmGap(data, first, noise)
		if gap == 0 {
			t.subdivide(data, first, stride)
		} else {
			t.span(data, first, gap)
		}
		first += 2 * max(gap, 1)
	}
	return t
}

// widestCalmGap returns how many samples apart the nodes of a step from first may be: a power
// of two, or 0 if the voltage is not calm there. A step begins at a multiple of its own length.
func widestCalmGap(data recording.Recording, first int, noise float64) int {
	widest := 0
	for gap := 1; float64(gap)*data.Step <= calmSpacing; gap *= 2 {
		last := first + 2*gap
		if first%(2*gap) != 0 || last >= data.Len() {
			break
		}
		if isCalm(data.Voltage[first:last+1], noise) {
			widest = gap
		}
	}
	return widest
}

// isCalm reports whether one step can stand for these voltages.
func isCalm(voltage []float64, noise float64) bool {
	gap := len(voltage) / 2
	start, mid, end := voltage[0], voltage[gap], voltage[2*gap]
	for i, v := range voltage {
		x := float64(i-gap) / float64(gap)
		parabola := mid + x*(end-start)/2 + x*x*(start-2*mid+end)/2
		if math.Abs(v-start) > calmSwing || math.Abs(v-parabola) > calmBend+4*noise {
			return false
		}
	}
	return true
}

// span adds one step whose nodes are gap samples apart.
func (t *Track) span(data recording.Recording, first, gap int) {
	charge := func(from int) (sum float64) {
		for i := from; i < from+gap; i++ {
			sum += data.Step * (data.Current[i] + data.Current[i+1]) / 2
		}
		return sum
	}
	weight := math.Sqrt(float64(gap))
	t.legs = append(t.legs, leg{
		spacing:  float64(gap) * data.Step,
		injected: pair{charge(first), charge(first) + charge(first+gap)},
		measured: trio{data.Voltage[first], data.Voltage[first+gap], data.Voltage[first+2*gap]},
		weight:   pair{weight, weight},
		sample:   first + 2*gap,
	})
	t.residuals += 2
}

// subdivide covers two sampling intervals with stride steps.
func (t *Track) subdivide(data recording.Recording, first, stride int) {
	at := func(samples []float64, node int) float64 {
		i, past := first+node/stride, node%stride
		if past == 0 {
			return samples[i]
		}
		return samples[i] + (samples[i+1]-samples[i])*float64(past)/float64(stride)
	}
	weight := func(node int) float64 {
		if node%stride == 0 {
			return 1
		}
		return 0
	}
	h := data.Step / float64(stride)
	for mid := 1; mid < 2*stride; mid += 2 {
		early := h * (at(data.Current, mid-1) + at(data.Current, mid)) / 2
		late := h * (at(data.Current, mid) + at(data.Current, mid+1)) / 2
		t.legs = append(t.legs, leg{
			spacing:  h,
			injected: pair{early, early + late},
			measured: trio{at(data.Voltage, mid-1), at(data.Voltage, mid), at(data.Voltage, mid+1)},
			weight:   pair{weight(mid), weight(mid + 1)},
			sample:   first + (mid+1)/stride,
		})
	}
	t.residuals += 2
}
