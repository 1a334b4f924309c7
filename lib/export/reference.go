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
	return subject{referenceStep, d.CurrentUnit(), d.Area.Or(1) * d.Capacitance.Or(1), c.holding(), population.NeuronRun{Description: d}.Voltage}
}

func (c Cell) mapSubject(start float64) subject {
	m := c.ddf
	return subject{m.Step, m.Unit, m.Capacitance(), c.holding(), func(ctx context.Context, drive recording.Stimulus) ([]float64, error) {
		return m.Forecast(ctx, []float64{start}, drive)
	}}
}

// waveform is the shape of a reference current, as a multiple of its amplitude.
type waveform struct {
	duration float64 // ms.
	spikes   int     // The amplitude is raised until there are so many.
	at       func(ms float64) float64
}

// variedCurrent is a step up, a step down and a wave.
var variedCurrent = waveform{500, 8, func(ms float64) float64 {
	switch {
	case ms < 50:
		return 0
	case ms < 250:
		return 1
	case ms < 300:
		return -0.5
	}
	return 0.7 + 0.7*math.Sin(2*math.Pi*(ms-300)/37)
}}

func (s subject) under(ctx context.Context, p waveform, amplitude float64) (r recording.Recording, err error) {
	r = recording.Recording{Name: "reference", Step: s.step, Unit: s.unit, Current: make([]float64, max(int(math.Round(p.duration/s.step)), 20)+1)}
	for i := range r.Current {
		r.Current[i] = s.holding + amplitude*p.at((float64(i)+1e-6)*s.step)
	}
	r.Voltage, err = s.run(ctx, r.Stimulus())
	return r, err
}

// reference returns the response to the weakest current that gives enough spikes; failing that, the most; and failing any, a swing of 10 mV.
// A check against a trace on which nothing happens could not fail.
func (s subject) reference(ctx context.Context, p waveform) (best recording.Recording, err error) {
	const weakest, strongest, swing = 0.125, 512, 10 // mV/ms, mV/ms and mV.
	most := 0
	for slope := weakest; slope <= strongest && most < p.spikes; slope *= 2 {
		r, err := s.under(ctx, p, slope*s.capacitance)
		if diverged := errors.As(err, new(*neuron.DivergedError)); diverged && best.Voltage != nil {
			break
		} else if err != nil {
			return r, fmt.Errorf("the model cannot be run for a reference trace: %w", err)
		}
		if best.Voltage != nil && slices.Max(r.Voltage)-slices.Min(r.Voltage) > 200 {
			break
		}
		count := len(spike.In(r).Times)
		if count > most || most == 0 && (best.Voltage == nil || slices.Max(best.Voltage)-slices.Min(best.Voltage) < swing) {
			best, most = r, count
		}
	}
	return best, nil
}
