package dic

import (
	"context"
	"slices"

	"neurofit/lib/dic"
	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/spike"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Test is a network shown the clean or the noisy trains of a test set's active neurons.
type Test struct {
	Network Network
	Set     TestSet
	Noisy   bool
}

// builtInTests returns the tests of the built-in networks, clean before noisy.
func builtInTests(s scale.Scale) []Test {
	return slices.Concat(Network{Family: "stg"}.tests(s), Network{Family: "da"}.tests(s))
}

// tests returns the network's tests on clean and on noisy trains.
func (n Network) tests(s scale.Scale) []Test { return []Test{n.On(s, false), n.On(s, true)} }

// On returns the network's test on one kind of train.
func (n Network) On(s scale.Scale, noisy bool) Test {
	return Test{Network: n, Set: TestSetAt(s, n.Family), Noisy: noisy}
}

func (t Test) load(ctx context.Context) (*dic.Model, []dataset.Row, error) {
	m, err := t.Network.Load(ctx)
	if err != nil {
		return nil, nil, err
	}
	set, err := TestSets.One(ctx, t.Set)
	return m, dataset.Active(set.Rows), err
}

func (t Test) train(row dataset.Row) []float64 {
	if t.Noisy {
		return row.Noisy
	}
	return row.Clean
}

// Reading is the network's answer to one train, beside the truth: the firing of
// the same neuron without noise.
type Reading struct {
	Class, ReadClass int       // As spike.Class.
	Values, Read     []float64 // By spike.Descriptor; Read is for the true class.
	Calibration      calibration.Case
	Mismatched       calibration.Case // The same posterior, set against another neuron's target.
}

// ReadingList holds the readings of one test.
type ReadingList struct {
	Readings []Reading
	Refused  int // Trains that fail dic.CheckTimes, such as one brief burst.
	Warned   int // Trains that drew a warning.
}

// Readings runs the network on every train of a test.
var Readings = store.Experiment[Test, ReadingList]{
	Name: "dic/readings",
	Jobs: func(s scale.Scale) []Test {
		brieflyTrained := Network{Family: "stg", NoisyOnly: true}
		return slices.Concat(
			Judged(s, "stg").tests(s),
			Judged(s, "da").tests(s),
			builtInTests(s),
			brieflyTrained.tests(s),
		)
	},
	Run: runReadings,
}

func runReadings(ctx context.Context, t Test) (list ReadingList, err error) {
	const samples = 99 // Among which the truth is ranked.
	m, rows, err := t.load(ctx)
	if err != nil {
		return list, err
	}
	random := seed.Random("dic/ranks", 0)
	for i, row := range rows {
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
		another := rows[(i+1)%len(rows)]
		list.Readings = append(list.Readings, Reading{
			Class:       int(truth.Class),
			ReadClass:   int(posterior.Firing.Class),
			Values:      truth.Values[:],
			Read:        read[:],
			Calibration: calibration.Measure(random, m.Family(), posterior, row.Target(), samples),
			Mismatched:  calibration.Measure(random, m.Family(), posterior, another.Target(), samples),
		})
	}
	return list, nil
}
