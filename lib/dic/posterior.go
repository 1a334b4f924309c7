package dic

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/spike"
)

// Posterior is the network's belief about the neuron behind a spike train.
//
// A train longer than the recordings of the training set is covered by stretches
// of their length. Its posterior is the equal mixture of theirs, so it widens
// when the firing changes along the train.
type Posterior struct {
	// Firing is what the auxiliary heads expect of the neuron without input.
	Firing    spike.Firing
	Bursting  float64  // The probability behind Firing.Class.
	Stretches int      // How many the train took.
	Warnings  []string // Ways in which the train is unlike the training set.

	model    *Model
	readings []network.Reading
}

// Infer reads spike times in ms. They must pass CheckTimes.
func (m *Model) Infer(times []float64) (*Posterior, error) {
	if err := CheckTimes(times); err != nil {
		return nil, err
	}
	stretches := cover(times, maxSpikes, m.family.Duration-m.family.Transient)
	p := &Posterior{model: m, Stretches: len(stretches)}
	var windows [][]float64
	for _, stretch := range stretches {
		own := cover(stretch, m.network.Architecture.Window, math.Inf(1))
		reading := m.network.Read(own...)
		p.readings = append(p.readings, reading)
		windows = append(windows, own...)
		p.Bursting += reading.Bursting / float64(len(stretches))
	}
	p.Warnings = m.unfamiliar(windows)
	p.Firing.Class = spike.Spiking
	if p.Bursting > 0.5 {
		p.Firing.Class = spike.Bursting
	}
	p.Firing.Values = p.Descriptors(p.Firing.Class)
	return p, nil
}

// Descriptors returns what the descriptor head expects if the neuron is of the
// given class, indexed by spike.Descriptor.
func (p *Posterior) Descriptors(class spike.Class) (values [spike.NumDescriptors]float64) {
	for _, d := range class.Descriptors() {
		for _, reading := range p.readings {
			values[d] += reading.Descriptors[d] / float64(len(p.readings))
		}
	}
	return values
}

// Sample draws n independent targets.
func (p *Posterior) Sample(random *rand.Rand, n int) []family.Target {
	places := make([][]int, len(p.readings)) // Of the samples that each stretch gives.
	for i := range n {
		stretch := random.IntN(len(places))
		places[stretch] = append(places[stretch], i)
	}
	targets := make([]family.Target, max(n, 0))
	for stretch, reading := range p.readings {
		points := make([]network.Point, len(places[stretch]))
		for i := range points {
			points[i] = network.Point{random.NormFloat64(), random.NormFloat64()}
		}
		p.model.network.Sample(reading, points)
		for i, point := range points {
			targets[places[stretch][i]] = network.Box(p.model.family, point)
		}
	}
	return targets
}

// Density returns the posterior density at each target, per unit area of the
// (g_s, g_u) plane. It is zero outside the family's box.
func (p *Posterior) Density(targets []family.Target) []float64 {
	f := p.model.family
	points, density := make([]network.Point, len(targets)), make([]float64, len(targets))
	for i, target := range targets {
		points[i] = network.Unbox(f, target)
	}
	for _, reading := range p.readings {
		for i, ratio := range p.model.network.LogRatio(reading, points) {
			density[i] += math.Exp(ratio)
		}
	}
	// Each ratio is to the prior, whose density is one over the box's area. The stretches weigh equally.
	width, height := f.Slow.High-f.Slow.Low, f.UltraSlow.High-f.UltraSlow.Low
	floats.Scale(1/(float64(len(p.readings))*width*height), density)
	for i, target := range targets {
		slow, ultraSlow := f.Slow.Share(target.Slow), f.UltraSlow.Share(target.UltraSlow)
		if min(slow, ultraSlow) < 0 || max(slow, ultraSlow) > 1 {
			density[i] = 0
		}
	}
	return density
}
