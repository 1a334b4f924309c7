package report

import (
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	paper "neurofit/reproduce/rmm"
)

// ForcingSettings are those of Fig. 2.
type ForcingSettings struct {
	Batches     []int   // K, in an epoch.
	Regulariser float64 // ρ.
	Noise       float64 // In the simulated training data, mV.
}

// ShootingSettings are those of Fig. 3.
type ShootingSettings struct {
	Shots []int   // s, in samples.
	Noise float64 // In the simulated training data, mV.
}

// GainSettings are those of Fig. 4.
type GainSettings struct {
	Gains        []float64 // γ, in training.
	ObserverGain float64   // γ of the observer, in training and in its run.
}

// CurrentSettings are those of Fig. 5.
type CurrentSettings struct {
	Shift bool    // Move each predicted current to the true one's mean.
	Noise float64 // In the simulated training data, mV.
}

// ConductanceSettings are those of Fig. 6.
type ConductanceSettings struct {
	Slow, Fast float64 // ω of the two slices, rad/ms.
}

// NoiseSettings are those of our comparison under noise.
type NoiseSettings struct {
	Levels []float64 // Of the noise in the training data, mV.
}

const (
	paperRegulariser = 5e-8
	observerGain     = 0.05
)

// The protocols.
var (
	forcingProtocol  = ForcingSettings{paper.BatchCounts, paperRegulariser, paper.RecordingNoise}
	shootingProtocol = ShootingSettings{
		Shots: each.Of(paper.Sweep(rmm.MultipleShooting), func(v paper.Variant) int { return v.Shot }),
		Noise: paper.RecordingNoise,
	}
	gainProtocol = GainSettings{
		Gains:        each.Of(paper.Sweep(rmm.GeneralisedForcing), func(v paper.Variant) float64 { return v.Gain }),
		ObserverGain: observerGain,
	}
	currentProtocol     = CurrentSettings{Shift: true, Noise: paper.RecordingNoise}
	conductanceProtocol = ConductanceSettings{Slow: slow, Fast: fast}
	noiseProtocol       = NoiseSettings{Levels: paper.NoiseLevels}
)

// between refuses a field whose values are not one to six different ones in a range.
func between[T int | float64](field string, low, high T, values ...T) error {
	const most = 6
	if distinct := slices.Compact(slices.Sorted(slices.Values(values))); len(values) == 0 ||
		len(values) > most || len(distinct) < len(values) {
		return fmt.Errorf("%s is %v; give one to %d different values", field, values, most)
	}
	for _, value := range values {
		if inRange := low <= value && value <= high; !inRange {
			return fmt.Errorf("%s has the value %v; give %v to %v", field, value, low, high)
		}
	}
	return nil
}

func checkNoise(field string, levels ...float64) error { return between(field, 0.001, 2, levels...) }

// Check implements catalog.Settings.
func (s ForcingSettings) Check() error {
	return errors.Join(between("Batches", 1, 500, s.Batches...),
		between("Regulariser", 1e-12, 0.01, s.Regulariser), checkNoise("Noise", s.Noise))
}

// Check implements catalog.Settings.
func (s ShootingSettings) Check() error {
	return errors.Join(between("Shots", 2, 100, s.Shots...), checkNoise("Noise", s.Noise))
}

// Check implements catalog.Settings.
func (s GainSettings) Check() error {
	return errors.Join(between("Gains", 0, 1, s.Gains...), between("ObserverGain", 0.001, 1, s.ObserverGain))
}

// Check implements catalog.Settings.
func (s CurrentSettings) Check() error { return checkNoise("Noise", s.Noise) }

// Check implements catalog.Settings.
func (s ConductanceSettings) Check() error {
	return errors.Join(between("Slow", 0, fastest, s.Slow), between("Fast", 0, fastest, s.Fast))
}

// Check implements catalog.Settings.
func (s NoiseSettings) Check() error { return checkNoise("Levels", s.Levels...) }

// variant is teacher forcing with so many batches, under the other settings.
func (s ForcingSettings) variant(batches int, shuffled bool) paper.Variant {
	v := paper.Forced(batches, shuffled).WithNoise(s.Noise)
	if s.Regulariser != paperRegulariser {
		v.Regulariser = s.Regulariser
	}
	return v
}

func (s ForcingSettings) sweep(shuffled bool) []paper.Variant {
	return each.Of(s.Batches, func(batches int) paper.Variant { return s.variant(batches, shuffled) })
}

// The method variants lists the fits that a figure draws.

func (s ForcingSettings) variants() []paper.Variant { return append(s.sweep(false), s.sweep(true)...) }

func (s ShootingSettings) variants() []paper.Variant {
	return each.Of(s.Shots, func(shot int) paper.Variant { return paper.Shooting(shot).WithNoise(s.Noise) })
}

func (s GainSettings) variants() []paper.Variant {
	return each.Of(append([]float64{0, s.ObserverGain}, s.Gains...), paper.Generalised)
}

func (s CurrentSettings) variants() []paper.Variant {
	return each.Of(drawnCurrents, func(v paper.Variant) paper.Variant { return v.WithNoise(s.Noise) })
}

func (ConductanceSettings) variants() []paper.Variant { return []paper.Variant{paper.WithPrior()} }

func (s NoiseSettings) variants() (all []paper.Variant) {
	for _, level := range s.Levels {
		all = append(all, bestShooting.WithNoise(level), bestForcing.WithNoise(level))
	}
	return all
}
