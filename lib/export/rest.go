package export

import (
	"context"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/ddf"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
)

// settle returns the voltage at which a model comes to rest under a current, starting from a guess.
// If it keeps firing, or rests far above the guess as in a block, the guess stands.
func settle(guess, current float64, step float64, unit recording.CurrentUnit, run func(float64, recording.Stimulus) ([]float64, error)) float64 {
	const duration, still, farAbove = 2000, 2, 20 // ms; mV; mV.
	drive := recording.Stimulus{Step: step, Unit: unit, Current: slices.Repeat([]float64{current}, int(duration/step)+2)}
	rest := guess
	for range 3 { // Each run starts with its slow states settled, which brings them along sooner.
		voltage, err := run(rest, drive)
		if err != nil {
			break
		}
		late := voltage[len(voltage)/2:]
		if slices.Max(late)-slices.Min(late) > still || num.Median(late) > guess+farAbove {
			break
		}
		rest = late[len(late)-1]
	}
	return rest
}

// restOfNeuron returns a fit's own rest, under the holding current of its recording.
func (c Cell) restOfNeuron(ctx context.Context, d compartment.Description) float64 {
	const step = 0.25 // ms. Little happens near rest.
	run := func(start float64, drive recording.Stimulus) ([]float64, error) {
		return population.NeuronRun{Description: d, History: []float64{start}, LongestStep: step}.Voltage(ctx, drive)
	}
	return settle(c.recordedRest(d.StartVoltage()), c.holding(), step, d.CurrentUnit(), run)
}

// restOfMap is restOfNeuron for a DDF map.
func (c Cell) restOfMap(ctx context.Context, m *ddf.Model) float64 {
	usual := -65.0
	if centres := m.Field.Centres; len(centres) > 0 {
		var voltages []float64
		for _, centre := range centres {
			voltages = append(voltages, centre[0])
		}
		slices.Sort(voltages)
		usual = voltages[len(voltages)/4]
	}
	run := func(start float64, drive recording.Stimulus) ([]float64, error) {
		return m.Forecast(ctx, []float64{start}, drive)
	}
	return settle(c.recordedRest(usual), c.holding(), m.Step, m.Unit, run)
}

func (c Cell) recordedRest(otherwise float64) float64 {
	if c.seen == nil || c.seen.Rest == nil {
		return otherwise
	}
	return *c.seen.Rest
}

func (c Cell) holding() float64 {
	if c.seen == nil {
		return 0
	}
	return c.seen.Holding
}

// atRest returns c with a fitted neuron starting at its rest. A description keeps the start that it gives.
func (c Cell) atRest(ctx context.Context) Cell {
	if c.fitted && c.neuron != nil {
		d := c.neuron.Clone()
		d.Start = c.restOfNeuron(ctx, d)
		c.neuron = &d
	}
	return c
}
