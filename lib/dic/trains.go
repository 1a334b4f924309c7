package dic

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// PopulateAll makes a population for each train that can have one, in order.
// Every other train is named in a warning, as is every irregular or unfamiliar one. It fails
// if no train is usable, or if half of them look to be in seconds.
func (m *Model) PopulateAll(
	ctx context.Context, trains []recording.SpikeTrain, s Settings,
) (populations []*Population, warnings []string, err error) {
	if _, err := s.size(len(trains)); err != nil {
		return nil, nil, err
	}
	if err := checkTrains(trains, s.UnitAssumed); err != nil {
		return nil, nil, err
	}
	namesakes := make([]uint64, len(trains)) // How many earlier trains have each one's name.
	seen := map[string]uint64{}
	for i, train := range trains {
		namesakes[i] = seen[train.Name]
		seen[train.Name]++
	}
	all, failures := make([]*Population, len(trains)), make([]error, len(trains))
	var done atomic.Int64
	err = pool.Each(ctx, s.Workers, len(trains), func(ctx context.Context, i int) error {
		all[i], failures[i] = m.populate(ctx, trains[i], namesakes[i], s)
		s.Progress.Report(progress.Step{Stage: "generating populations", Done: int(done.Add(1)), Total: len(trains)})
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	for i, train := range trains {
		if namesakes[i] == 1 {
			const shared = "%d trains are called %q; their populations share that ID"
			warnings = append(warnings, fmt.Sprintf(shared, seen[train.Name], train.Name))
		}
		if failures[i] != nil {
			warnings = append(warnings, fmt.Sprintf("train %q has no population: %v", train.Name, failures[i]))
			continue
		}
		populations = append(populations, all[i])
		for _, warning := range all[i].Warnings() {
			warnings = append(warnings, fmt.Sprintf("train %q is %s", train.Name, warning))
		}
	}
	if len(populations) == 0 {
		return nil, nil, noUsableTrain(trains, failures[0])
	}
	return populations, warnings, nil
}

// checkTrains looks for a fault of the whole file: the wrong unit, or no usable train.
func checkTrains(trains []recording.SpikeTrain, unitAssumed bool) error {
	if len(trains) == 0 {
		return errors.New("there is no spike train")
	}
	var inSeconds []error
	judged, usable := 0, false
	for _, train := range trains {
		err := CheckTimes(train.Times)
		if rate := spike.MeanRate(train.Times); err == nil && unitAssumed && rate > maxSustainedRate {
			err = fmt.Errorf("%w: the cell would keep up %s Hz", ErrSeconds, brief(rate))
		}
		if errors.Is(err, ErrSeconds) {
			inSeconds = append(inSeconds, fmt.Errorf("train %q: %w", train.Name, err))
		}
		if !errors.Is(err, ErrTooFewSpikes) {
			judged++
		}
		usable = usable || err == nil
	}
	if len(inSeconds) > 0 && 2*len(inSeconds) >= judged {
		return inSeconds[0]
	}
	if !usable {
		return noUsableTrain(trains, CheckTimes(trains[0].Times))
	}
	return nil
}

func noUsableTrain(trains []recording.SpikeTrain, first error) error {
	if len(trains) == 1 {
		return first
	}
	return fmt.Errorf("none of the %d trains can be used; the first, %q: %w", len(trains), trains[0].Name, first)
}
