package dic

import (
	"context"
	"math"
	"slices"
	"strconv"

	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// RoundTrip takes a test's first trains through the whole pipeline.
type RoundTrip struct {
	Test
	Inputs, Size int  // Trains, and neurons made from each.
	Unscreened   bool // As in dic.Settings.
}

// Trip compares one generated population with the input neuron, both without noise.
type Trip struct {
	Class     int     // Of the input, as spike.Class.
	SameClass float64 // Share of the population; 0 if the train was refused.
	// Errors holds how far the population's median is from the input, as a share of it, by spike.Descriptor.
	// It is NaN where the input has no such descriptor.
	Errors []float64
}

// TripList holds the trips of one job.
type TripList struct {
	Trips      []Trip
	Mismatched []Trip // Each input beside the population of the one before.
}

// RoundTrips is the end-to-end test over the whole box.
var RoundTrips = store.Experiment[RoundTrip, TripList]{
	Name: "dic/round-trips",
	Jobs: func(s scale.Scale) []RoundTrip { return RoundTripsOf(s, TripInputs.At(s), TripNeurons.At(s)) },
	Run:  runRoundTrip,
}

// RoundTripsOf returns a job for each network and view, with so many trains and so many neurons from each.
func RoundTripsOf(s scale.Scale, inputs, size int) (jobs []RoundTrip) {
	for _, t := range append(builtInTests(s), Judged(s, "stg").On(s, Noisy), Judged(s, "da").On(s, Noisy)) {
		// A reader may ask for more trains than the quick scale's set has. Over half of DA's is silent.
		t.Set.Targets, t.Trains = max(t.Set.Targets, 3*inputs), max(t.Trains, inputs)
		jobs = append(jobs, RoundTrip{Test: t, Inputs: inputs, Size: size})
	}
	unscreened := jobs[2] // DA's clean trains.
	unscreened.Unscreened = true
	return append(jobs, unscreened)
}

func runRoundTrip(ctx context.Context, job RoundTrip) (list TripList, err error) {
	m, rows, err := job.load(ctx)
	if err != nil {
		return list, err
	}
	rows = rows[:min(job.Inputs, len(rows))]
	populations := each.Of(rows, func(row dataset.Row) [][]float64 { return job.populate(ctx, m, row) })
	// One population would leave half of the simulator's lanes empty, so all run together.
	waiting, err := population.Simulate(ctx, m.Family().Model, slices.Concat(populations...), m.Family().Protocol())
	if err != nil {
		return list, err
	}
	var before []population.Response
	for i, row := range rows {
		responses := waiting[:len(populations[i])]
		waiting = waiting[len(responses):]
		if len(responses) == 0 { // Counts as a population of the wrong class.
			responses = make([]population.Response, 1)
		}
		input := spike.Describe(row.Clean)
		list.Trips = append(list.Trips, newTrip(dic.Compare(input, responses)))
		if before != nil {
			list.Mismatched = append(list.Mismatched, newTrip(dic.Compare(input, before)))
		}
		before = responses
	}
	return list, ctx.Err()
}

// populate returns the conductances of a population made from a neuron's train, or none if the train is refused.
func (job RoundTrip) populate(ctx context.Context, m *dic.Model, row dataset.Row) [][]float64 {
	train := recording.SpikeTrain{Name: strconv.Itoa(row.ID), Times: job.train(row)}
	settings := dic.Settings{
		Size:       job.Size,
		Seed:       seed.For("dic/round-trip neurons", 0),
		Unscreened: job.Unscreened,
	}
	p, err := m.Populate(ctx, train, settings)
	if err != nil {
		return nil
	}
	return p.Conductances
}

func newTrip(c dic.Comparison) Trip {
	trip := Trip{
		Class:     int(c.Class),
		SameClass: c.SameClass,
		Errors:    slices.Repeat([]float64{math.NaN()}, int(spike.NumDescriptors)),
	}
	for _, row := range c.Rows {
		trip.Errors[row.Descriptor] = row.Error()
		if math.IsNaN(row.Median) && !math.IsNaN(row.Input) {
			trip.Errors[row.Descriptor] = math.Inf(1) // No neuron could be measured.
		}
	}
	return trip
}
