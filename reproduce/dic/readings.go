package dic

import (
	"context"
	"slices"

	"neurofit/lib/dic"
	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/training"
	"neurofit/lib/spike"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// View is the form in which a network is shown a neuron's train.
type View string

// The views.
const (
	Clean     View = "clean"     // Simulated without input.
	Noisy     View = "noisy"     // Simulated under noisy current.
	Augmented View = "augmented" // That train jittered, thinned and cropped, as the paper's recipe learns from it.
)

// Test is a network shown the trains of a test set's first active neurons.
type Test struct {
	Network Network
	Set     TestSet
	View    View
	Trains  int // At most.
}

// builtInTests returns the tests of the built-in networks, clean before noisy.
func builtInTests(s scale.Scale) []Test {
	return slices.Concat(Network{Family: "stg"}.tests(s), Network{Family: "da"}.tests(s))
}

// tests returns the network's tests on clean and on noisy trains.
func (n Network) tests(s scale.Scale) []Test { return []Test{n.On(s, Clean), n.On(s, Noisy)} }

// On returns the network's test on one view of the trains. Two tests read the whole set, since their limits need
// narrow intervals: the accuracy on clean trains, and the calibration on augmented ones.
func (n Network) On(s scale.Scale, view View) Test {
	t := Test{Network: n, Set: TestSetAt(s, n.Family), View: view, Trains: scale.Pick(s, 300, 3000, 200_000)}
	if n == Judged(s, "stg") && view != Noisy {
		t.Trains = t.Set.Targets
	}
	return t
}

func (t Test) load(ctx context.Context) (*dic.Model, []dataset.Row, error) {
	m, err := t.Network.Load(ctx)
	if err != nil {
		return nil, nil, err
	}
	set, err := TestSets.One(ctx, t.Set)
	active := dataset.Active(set.Rows)
	return m, active[:min(t.Trains, len(active))], err
}

func (t Test) train(row dataset.Row) []float64 {
	switch t.View {
	case Noisy:
		return row.Noisy
	case Augmented:
		times := training.Augment(seed.Random("dic/augmentation", row.ID), row.Noisy)
		return slices.Sorted(slices.Values(times))
	}
	return row.Clean
}

// Reading is the network's answer to one train, beside the truth: the firing of
// the same neuron without noise.
type Reading struct {
	Class, ReadClass int       // As spike.Class.
	Values, Read     []float64 // By spike.Descriptor; Read is for the true class.
	Calibration      calibration.Case
}

// ReadingList holds the readings of one test.
type ReadingList struct {
	Readings []Reading
	// Misfits are the cases that the first posteriors would give if they were a little wrong; see misfitTruth.
	Misfits []calibration.Case
	Refused int // Trains that fail dic.CheckTimes, such as one brief burst.
	Warned  int // Trains that drew a warning.
}

// Readings runs the network on every train of a test.
var Readings = store.Experiment[Test, ReadingList]{
	Name: "dic/readings",
	Jobs: func(s scale.Scale) []Test {
		return slices.Concat(
			Judged(s, "stg").tests(s),
			[]Test{Judged(s, "stg").On(s, Augmented)},
			Judged(s, "da").tests(s),
			builtInTests(s),
			BrieflyTrained.tests(s),
		)
	},
	Run: runReadings,
}

func runReadings(ctx context.Context, t Test) (list ReadingList, err error) {
	const samples = 99 // Among which the truth is ranked.
	const misfits = 1000
	m, rows, err := t.load(ctx)
	if err != nil {
		return list, err
	}
	random := seed.Random("dic/posterior ranks", 0)
	for _, row := range rows {
		if ctx.Err() != nil {
			return list, ctx.Err()
		}
		posterior, err := m.Infer(t.train(row))
		if err != nil {
			list.Refused++
			continue
		}
		if len(posterior.Warnings) > 0 {
			list.Warned++
		}
		truth := spike.Describe(row.Clean)
		read := posterior.Descriptors(truth.Class)
		list.Readings = append(list.Readings, Reading{
			Class:       int(truth.Class),
			ReadClass:   int(posterior.Firing.Class),
			Values:      truth.Values[:],
			Read:        read[:],
			Calibration: calibration.Measure(random, m.Family(), posterior, row.Target(), samples),
		})
		if len(list.Misfits) < misfits {
			misfit := calibration.Measure(random, m.Family(), posterior, misfitTruth(random, posterior), samples)
			list.Misfits = append(list.Misfits, misfit)
		}
	}
	return list, nil
}
