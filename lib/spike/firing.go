package spike

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Class is a kind of firing.
type Class int

// The classes of Brandoit et al.
const (
	Silent   Class = iota // Fewer than three spikes.
	Spiking               // Intervals vary by at most 15% of their mean.
	Bursting              // Anything less regular.
)

const maxSpikingVariation = 0.15

// String returns the class's name in lower case.
func (c Class) String() string { return [...]string{"silent", "spiking", "bursting"}[c] }

// Descriptor is one measure of a spike train.
type Descriptor int

// The descriptors, in the order of Table 1 of Brandoit et al.
const (
	SpikingRate    Descriptor = iota // Mean of 1000/interval, Hz.
	IntraBurstRate                   // Mean of 1000·spikes/duration over bursts, Hz.
	InterBurstRate                   // 1000 over the mean time between burst onsets, Hz.
	BurstDuration                    // Mean time from a burst's first spike to its last, ms.
	SpikesPerBurst
	NumDescriptors
)

// String returns the descriptor's name.
func (d Descriptor) String() string {
	return [...]string{"spiking rate", "intra-burst rate", "inter-burst rate", "burst duration", "spikes per burst"}[d]
}

// Label returns the descriptor's name with its unit.
func (d Descriptor) Label() string {
	return d.String() + [...]string{" (Hz)", " (Hz)", " (Hz)", " (ms)", ""}[d]
}

// Descriptors returns the descriptors that apply to the class.
func (c Class) Descriptors() []Descriptor {
	return [...][]Descriptor{nil, {SpikingRate}, {IntraBurstRate, InterBurstRate, BurstDuration, SpikesPerBurst}}[c]
}

// Firing summarises a spike train.
type Firing struct {
	Class Class
	// Values is indexed by Descriptor. Those of another class are 0; those
	// that need more whole bursts than the train has are NaN.
	Values [NumDescriptors]float64
}

// Complete reports whether the train fires and has all of its class's descriptors.
func (f Firing) Complete() bool { return f.Class != Silent && !floats.HasNaN(f.Values[:]) }

// Describe classifies and measures increasing spike times, in ms. The first
// and last burst are left out, since the recording may have cut them.
func Describe(times []float64) Firing {
	switch Classify(times) {
	case Silent:
		return Firing{}
	case Spiking:
		f := Firing{Class: Spiking}
		for _, interval := range Intervals(times) {
			f.Values[SpikingRate] += 1000 / interval / float64(len(times)-1)
		}
		return f
	}
	f := Firing{Class: Bursting}
	var bursts [][]float64 // Those that are surely whole.
	if all := splitBursts(times); len(all) > 2 {
		bursts = all[1 : len(all)-1]
	}
	for _, burst := range bursts {
		duration := burst[len(burst)-1] - burst[0]
		f.Values[IntraBurstRate] += 1000 * float64(len(burst)) / duration
		f.Values[BurstDuration] += duration
		f.Values[SpikesPerBurst] += float64(len(burst))
	}
	for _, d := range Bursting.Descriptors() {
		f.Values[d] /= float64(len(bursts)) // NaN without a whole burst.
	}
	f.Values[InterBurstRate] = math.NaN()
	if last := len(bursts) - 1; last > 0 {
		f.Values[InterBurstRate] = 1000 * float64(last) / (bursts[last][0] - bursts[0][0])
	}
	return f
}

// Classify returns the class that Describe gives, at less cost.
func Classify(times []float64) Class {
	switch {
	case len(times) < 3:
		return Silent
	case Variation(times) <= maxSpikingVariation:
		return Spiking
	}
	return Bursting
}

// Intervals returns the times between successive spikes.
func Intervals(times []float64) []float64 {
	if len(times) < 2 {
		return nil
	}
	return floats.SubTo(make([]float64, len(times)-1), times[1:], times[:len(times)-1])
}

// Variation returns the intervals' standard deviation (dividing by their
// number) over their mean, or NaN for fewer than two spikes.
func Variation(times []float64) float64 {
	mean, deviation := stat.PopMeanStdDev(Intervals(times), nil)
	return deviation / mean
}

// splitBursts cuts a train wherever an interval exceeds the mean of the shortest and
// the longest, and returns the groups of at least two spikes. They share the
// storage of times.
func splitBursts(times []float64) [][]float64 {
	intervals := Intervals(times)
	if len(intervals) == 0 {
		return nil
	}
	gap := burstGap(intervals)
	var bursts [][]float64
	start := 0
	for i := range times {
		if i < len(intervals) && intervals[i] <= gap {
			continue
		}
		if i > start {
			bursts = append(bursts, times[start:i+1:i+1])
		}
		start = i + 1
	}
	return bursts
}

// burstGap is the longest interval that counts as within a burst.
func burstGap(intervals []float64) float64 {
	return (floats.Min(intervals) + floats.Max(intervals)) / 2
}
