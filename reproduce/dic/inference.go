package dic

import (
	"context"
	"math"
	"slices"
	"strconv"

	"neurofit/lib/dic"
	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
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

// Tests returns the tests of the built-in networks, clean before noisy.
func Tests(s scale.Scale) []Test {
	return slices.Concat(Network{Family: "stg"}.Tests(s), Network{Family: "da"}.Tests(s))
}

// Tests returns the network's tests on clean and on noisy trains.
func (n Network) Tests(s scale.Scale) []Test { return []Test{n.On(s, false), n.On(s, true)} }

// On returns the network's test on one kind of train.
func (n Network) On(s scale.Scale, noisy bool) Test { return Test{n, TestSetAt(s, n.Family), noisy} }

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
		return slices.Concat(Judged(s, "stg").Tests(s), Judged(s, "da").Tests(s), Tests(s), Network{Family: "stg", NoisyOnly: true}.Tests(s))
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
		list.Readings = append(list.Readings, Reading{
			int(truth.Class), int(posterior.Firing.Class), truth.Values[:], read[:],
			calibration.Measure(random, m.Family(), posterior, row.Target(), samples),
			calibration.Measure(random, m.Family(), posterior, rows[(i+1)%len(rows)].Target(), samples),
		})
	}
	return list, nil
}

// RoundTrip takes a test's first trains through the whole pipeline.
type RoundTrip struct {
	Test
	Inputs, Size int  // Trains, and neurons made from each.
	Unscreened   bool // As in dic.Settings.
}

// Trip compares one generated population with the input neuron, both without noise.
type Trip struct {
	Class     int       // Of the input, as spike.Class.
	SameClass float64   // Share of the population; 0 if the train was refused.
	Errors    []float64 // Of the population's median, as a share, by spike.Descriptor; NaN where the input has none.
}

// TripList holds the trips of one job.
type TripList struct {
	Trips      []Trip
	Mismatched []Trip // Each input beside the population of the one before.
}

// RoundTrips is the end-to-end test over the whole box.
var RoundTrips = store.Experiment[RoundTrip, TripList]{
	Name: "dic/round-trips",
	Jobs: func(s scale.Scale) (jobs []RoundTrip) {
		for _, t := range append(Tests(s), Judged(s, "stg").On(s, true), Judged(s, "da").On(s, true)) {
			jobs = append(jobs, RoundTrip{t, scale.Pick(s, 30, 200, 2000), scale.Pick(s, 8, 16, 256), false})
		}
		unscreened := jobs[2] // DA's clean trains.
		unscreened.Unscreened = true
		return append(jobs, unscreened)
	},
	Run: runRoundTrip,
}

func runRoundTrip(ctx context.Context, job RoundTrip) (list TripList, err error) {
	m, rows, err := job.load(ctx)
	if err != nil {
		return list, err
	}
	var before []population.Response
	for _, row := range rows[:min(job.Inputs, len(rows))] {
		var responses []population.Response
		p, err := m.Populate(ctx, recording.SpikeTrain{Name: strconv.Itoa(row.ID), Times: job.train(row)}, dic.Settings{Size: job.Size, Seed: seed.For("dic/round trip", 0), Unscreened: job.Unscreened})
		if err == nil {
			responses, err = population.Simulate(ctx, p.Family.Model, p.Conductances, p.Family.Protocol())
		}
		if ctx.Err() != nil {
			return list, ctx.Err()
		}
		if err != nil { // Counts as a population of the wrong class.
			responses = make([]population.Response, 1)
		}
		input := spike.Describe(row.Clean)
		if list.Trips = append(list.Trips, newTrip(dic.Compare(input, responses))); before != nil {
			list.Mismatched = append(list.Mismatched, newTrip(dic.Compare(input, before)))
		}
		before = responses
	}
	return list, nil
}

func newTrip(c dic.Comparison) Trip {
	trip := Trip{int(c.Class), c.SameClass, slices.Repeat([]float64{math.NaN()}, int(spike.NumDescriptors))}
	for _, row := range c.Rows {
		trip.Errors[row.Descriptor] = row.Error()
		if math.IsNaN(row.Median) && !math.IsNaN(row.Input) {
			trip.Errors[row.Descriptor] = math.Inf(1) // No neuron could be measured.
		}
	}
	return trip
}
