package export

import (
	"context"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
)

// runFrom returns a model's voltage under a current, from a starting voltage.
type runFrom func(start float64, drive recording.Stimulus) ([]float64, error)

// findRest returns the voltage (mV) at which a model comes to rest under the holding current. The search starts at
// the recording's rest, or at usual if that is not known. If the model keeps firing, or rests far above that guess
// as in a depolarisation block, the guess stands.
func (c Cell) findRest(run runFrom, usual, step float64, unit recording.CurrentUnit) float64 {
	const (
		duration        = 2000  // ms.
		still, farAbove = 2, 20 // mV.
	)
	guess := usual
	if c.seen != nil && c.seen.Rest != nil {
		guess = *c.seen.Rest
	}
	samples := int(duration/step) + 2
	drive := recording.Stimulus{Step: step, Unit: unit, Current: slices.Repeat([]float64{c.holding()}, samples)}
	rest := guess
	for range 3 { // Each run starts with its slow states settled, which brings them along sooner.
		voltage, err := run(rest, drive)
		if err != nil {
			break
		}
		late := voltage[len(voltage)/2:]
		if swing(late) > still || num.Median(late) > guess+farAbove {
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
	return c.findRest(run, d.StartVoltage(), step, d.CurrentUnit())
}

// restOfMap is restOfNeuron for a map.
func (c Cell) restOfMap(ctx context.Context) float64 {
	m := c.stepped
	run := func(start float64, drive recording.Stimulus) ([]float64, error) {
		return m.forecast(ctx, []float64{start}, drive)
	}
	return c.findRest(run, m.usualRest, m.tick, m.unit)
}

// holding returns the holding current of a fit's recording, or 0.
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
