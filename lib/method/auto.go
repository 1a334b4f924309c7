package method

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// Auto returns the method that chooses a method. It tries those that suit the protocol on part of the data,
// scores them on the rest, and fits the best one to all of it. It is not one of All: its file is that of
// the chosen method, with the reason in Choice.
func Auto() model.Method {
	openChosen := func(file model.File) (model.Opened, error) {
		m, err := ByName(file.Method)
		if err != nil {
			return model.Opened{}, err
		}
		return m.Open(file)
	}
	return model.Method{
		Name:    "auto",
		Summary: "Choose the method from the data; start here",
		Fit:     fitAuto,
		Open:    openChosen,
	}
}

// fitAuto fits the candidates to all the data, from the best on, until one gives enough of its training spikes.
// If none does, it takes the one that comes nearest.
func fitAuto(ctx context.Context, circuits []recording.Circuit, o model.Options) (model.File, error) {
	c := newContest(slices.Concat(circuits...))
	choice, err := c.run(ctx, o)
	if err != nil {
		return model.File{}, err
	}
	var failures []error
	var nearest *finalist
	for _, entry := range c.rank(choice.Tried) {
		f, err := c.fitToAll(ctx, entry, o)
		switch {
		case ctx.Err() != nil:
			return model.File{}, ctx.Err()
		case err != nil:
			entry.Failure = "on all the data: " + err.Error()
			failures = append(failures, fmt.Errorf("%s: %w", entry.Method, err))
		case f.share >= leastShare:
			return c.declare(f, choice), nil
		default:
			entry.Failure = fmt.Sprintf("on all the data it gives %.0f%% of its own training spikes", 100*f.share)
			if nearest == nil || f.share > nearest.share {
				nearest = &f
			}
		}
	}
	if nearest == nil {
		return model.File{}, errors.Join(failures...)
	}
	return c.declare(*nearest, choice), nil
}

// A model that gives less than this share of its training spikes yields to the next candidate.
const leastShare = 0.5

// finalist is a candidate that was fitted to all the data.
type finalist struct {
	entry *model.Entry
	file  model.File
	share float64 // Of its training spikes that it gives; see training.Firing.Share.
}

// fitToAll fits a candidate to all the data, and checks that the model is bounded and fires.
func (c contest) fitToAll(ctx context.Context, entry *model.Entry, o model.Options) (finalist, error) {
	m, _ := ByName(entry.Method) // A contest names only methods of the list.
	sweeps := training.Cells(c.all)
	file, err := m.Fit(ctx, sweeps, o)
	if err != nil {
		return finalist{}, err
	}
	fitted, err := open(m, file)
	if err != nil {
		return finalist{}, err
	}
	if err := c.checkBounded(ctx, fitted); err != nil {
		return finalist{}, err
	}
	firing, err := training.CheckFiring(ctx, fitted.Predict, sweeps)
	return finalist{entry: entry, file: file, share: firing.Share()}, err
}

// checkBounded runs a model under three times the strongest current of the data, for 10 s at most.
func (c contest) checkBounded(ctx context.Context, fitted *Model) error {
	const gain, longest = 3, 10_000 // The duration is in ms.
	sweep := c.all[0]
	for _, other := range c.all {
		if slices.Max(other.Current) > slices.Max(sweep.Current) {
			sweep = other
		}
	}
	sweep = sweep.Slice(0, min(sweep.Samples(longest), sweep.Len()))
	drive := sweep.Stimulus()
	drive.Current = floats.ScaleTo(make([]float64, sweep.Len()), gain, drive.Current)
	_, err := fitted.Forecast(ctx, sweep.Voltage[:training.History(sweep)], drive)
	if errors.As(err, new(*neuron.DivergedError)) {
		return errors.New("it runs away under three times the current")
	}
	return err
}
