package family

import (
	"math/rand/v2"

	"neurofit/lib/internal/numeric/filter"
	"neurofit/lib/neuron/population"
)

// The noisy current is white noise of this deviation, in µA/cm², passed forward
// and backward through a Butterworth low-pass of this order and corner, in Hz.
const (
	NoiseDeviation = 5.0
	noiseOrder     = 4
	noiseCorner    = 1000
)

// maxNoiseSpans bounds the noise that is made for one protocol, in recordings.
const maxNoiseSpans = 32

// WithNoise returns the family with another deviation of its noisy current, in µA/cm² before filtering.
func (f Family) WithNoise(deviation float64) Family {
	f.extraNoise = deviation - NoiseDeviation
	return f
}

// Protocol returns the family's simulation without input.
func (f Family) Protocol() population.Protocol {
	return population.Protocol{Duration: f.Duration, Transient: f.Transient}
}

// NoisyProtocol returns the family's simulation of n neurons under noisy
// current, which starts when the transient ends. Each neuron gets its own
// stretch of one long signal. Stretches may overlap, but at random lags that
// are almost surely far beyond the noise's correlation time of 0.5 ms.
func (f Family) NoisyProtocol(random *rand.Rand, n int) population.Protocol {
	span := int((f.Duration-f.Transient)/f.NoiseStep) + 2
	const margin = 1000 // Samples at each end in which the filter settles.
	noise := make([]float64, span*(min(n, maxNoiseSpans)+1)+2*margin)
	for i := range noise {
		noise[i] = (NoiseDeviation + f.extraNoise) * random.NormFloat64()
	}
	noise = filter.LowPass(noiseOrder, noiseCorner, f.NoiseStep).ZeroPhase(noise)
	noise = noise[margin : len(noise)-margin]

	p := f.Protocol()
	p.Currents = make([][]float64, n)
	p.CurrentStep = f.NoiseStep
	for i := range p.Currents {
		start := random.IntN(len(noise) - span)
		p.Currents[i] = noise[start : start+span]
	}
	return p
}
