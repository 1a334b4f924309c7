package freerun

import (
	"cmp"
	"context"
	"errors"

	"neurofit/lib/internal/fit/lanefit"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
)

// keptFiring is the multiple of its strongest step up to which a fit keeps firing, unless the cell itself blocks.
const keptFiring = 1.5

// search first fits the data alone. If that model stops firing above the strongest step, it searches near it with such
// steps added, and failing that, the whole box again. blocks says that even the last model does.
func (s Settings) search(ctx context.Context, d compartment.Description, candidates lanefit.Model, data lanefit.Data) (
	best lanefit.Result, blocks bool, err error,
) {
	generations := cmp.Or(s.Generations, 320)
	settings := lanefit.Settings{
		Options:     model.Options{Seed: s.Seed, Workers: s.Workers, Progress: s.Progress},
		Generations: generations, Wandering: generations / 10,
	}
	tried := 0
	for attempt := range 3 {
		switch attempt {
		case 1:
			settings.KeepFiring, settings.From, settings.Generations = true, best.X, (generations+1)/2
		case 2:
			settings.From, settings.Generations = nil, generations
		}
		if best, err = lanefit.Search(ctx, candidates, data, settings); err != nil {
			return best, false, err
		}
		tried += best.Candidates
		best.Candidates = tried
		fitted, err := d.WithValues(candidates.Values(best.X))
		if err != nil {
			return best, false, err
		}
		if blocks, err = stopsFiring(ctx, fitted, data); !blocks || err != nil {
			return best, false, err
		}
	}
	return best, true, nil
}

// stopsFiring runs a model as a forecast does, which is more exact than the search.
func stopsFiring(ctx context.Context, d compartment.Description, data lanefit.Data) (bool, error) {
	const tolerated = 0.05 // A model may be a spike in ten short of the cell.
	for _, b := range data.Beyond {
		if b.Gain > keptFiring {
			continue
		}
		run := population.NeuronRun{Description: d, History: b.Sweep.Voltage[:1]}
		voltage, err := run.Voltage(ctx, b.Sweep.Stimulus())
		if errors.As(err, new(*neuron.DivergedError)) {
			return true, nil
		} else if err != nil {
			return false, err
		}
		if b.Shortfall(spike.Crossings(voltage, b.Sweep.Step, data.Threshold)) > tolerated {
			return true, nil
		}
	}
	return false, nil
}
