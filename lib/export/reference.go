package export

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// subject is a model that can be run from its start.
type subject struct {
	step        float64 // Between the samples of a reference, ms.
	unit        recording.CurrentUnit
	capacitance float64 // Current per mV/ms.
	holding     float64 // Part of every current.
	run         func(context.Context, recording.Stimulus) ([]float64, error)
}

const referenceStep = 0.05 // ms.

func (c Cell) neuronSubject(d compartment.Description) subject {
	return subject{
		step:        referenceStep,
		unit:        d.CurrentUnit(),
		capacitance: d.Area.Or(1) * d.Capacitance.Or(1),
		holding:     c.holding(),
		run:         population.NeuronRun{Description: d}.Voltage,
	}
}

// mapSubject starts the map at a voltage, in mV.
func (c Cell) mapSubject(start float64) subject {
	return subject{
		step:        c.stepped.sampling,
		unit:        c.stepped.unit,
		capacitance: c.stepped.capacitance,
		holding:     c.holding(),
		run: func(ctx context.Context, drive recording.Stimulus) ([]float64, error) {
			return c.stepped.forecast(ctx, []float64{start}, drive)
		},
	}
}

// waveform is the shape of a reference current, as a multiple of its amplitude.
type waveform struct {
	duration float64 // ms.
	spikes   int     // The amplitude is raised until there are so many.
	at       func(ms float64) float64
}

// variedCurrent is a step up, a step down and a wave.
var variedCurrent = waveform{
	duration: 500,
	spikes:   8,
	at: func(ms float64) float64 {
		switch {
		case ms < 50:
			return 0
		case ms < 250:
			return 1
		case ms < 300:
			return -0.5
		}
		return 0.7 + 0.7*math.Sin(2*math.Pi*(ms-300)/37)
	},
}

// under returns the response to a waveform on top of the holding current.
func (s subject) under(ctx context.Context, shape waveform, amplitude float64) (r recording.Recording, err error) {
	const fewestSteps = 20
	const nudge = 1e-6 // Of a step, so that rounding never puts a sample just before an edge.
	steps := max(int(math.Round(shape.duration/s.step)), fewestSteps)
	current := make([]float64, steps+1)
	for i := range current {
		ms := (float64(i) + nudge) * s.step
		current[i] = s.holding + amplitude*shape.at(ms)
	}
	r = recording.Recording{Name: "reference", Step: s.step, Unit: s.unit, Current: current}
	r.Voltage, err = s.run(ctx, r.Stimulus())
	return r, err
}

// reference returns a trace on which something happens, since a check against a flat one could not fail.
// It doubles the amplitude until the model fires enough spikes. If it never does, the trace is the one with
// the most spikes; and if it never fires, the first that swings by 10 mV.
func (s subject) reference(ctx context.Context, shape waveform) (best recording.Recording, err error) {
	const (
		weakest, strongest      = 0.125, 512 // Amplitude over capacitance, mV/ms.
		clearSwing, absurdSwing = 10, 200    // mV.
	)
	mostSpikes := 0
	for slope := weakest; slope <= strongest && mostSpikes < shape.spikes; slope *= 2 {
		isFirst := best.Voltage == nil
		r, err := s.under(ctx, shape, slope*s.capacitance)
		if !isFirst && errors.As(err, new(*neuron.DivergedError)) {
			break
		}
		if err != nil {
			return r, fmt.Errorf("the model cannot be run for a reference trace: %w", err)
		}
		if !isFirst && swing(r.Voltage) > absurdSwing {
			break
		}
		spikes := len(spike.In(r).Times)
		bestIsFlat := isFirst || mostSpikes == 0 && swing(best.Voltage) < clearSwing
		if spikes > mostSpikes || bestIsFlat {
			best, mostSpikes = r, spikes
		}
	}
	return best, nil
}

func swing(voltage []float64) float64 { return slices.Max(voltage) - slices.Min(voltage) }
