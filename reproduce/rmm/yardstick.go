package rmm

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/reproduce/store"
)

// SmallError is the steady current, in nA, of Yardsticks.NearlyTrue: under 1% of the mean input.
const SmallError = 0.01

// Yardsticks say what a free run's score is worth. Each is a mean over the test segments.
type Yardsticks struct {
	// Chance is the score of the true circuit, started in the right state but then
	// given other noise. A recording is scored against rotations of itself.
	Chance float64
	// NearlyTrue is the score of the true circuit with SmallError added to both
	// currents, and NearlyTrueCorrelation that of its synaptic currents with the
	// true ones. Both are 0 for a recording.
	NearlyTrue, NearlyTrueCorrelation float64
}

var yardsticks = store.Experiment[segmentID, Yardsticks]{Name: "rmm/yardsticks", Run: runYardsticks}

// Yardsticks returns those of the study's test segments.
func (s Study) Yardsticks(ctx context.Context) (mean Yardsticks, err error) {
	var ids []segmentID
	for k := range s.Segments() {
		ids = append(ids, segmentID{Source: s.Source, Test: true, Number: k})
	}
	results, err := yardsticks.Each(ctx, ids)
	n := float64(len(results))
	for _, y := range results {
		mean.Chance += y.Chance / n
		mean.NearlyTrue += y.NearlyTrue / n
		mean.NearlyTrueCorrelation += y.NearlyTrueCorrelation / n
	}
	return mean, err
}

func runYardsticks(ctx context.Context, id segmentID) (Yardsticks, error) {
	if !id.Source.Simulated() {
		d, err := id.Source.load(ctx, 0)
		if err != nil {
			return Yardsticks{}, err
		}
		return Yardsticks{Chance: rotatedScore(d.test)}, nil
	}
	chance, _, err1 := id.disturb(ctx, slices.Reverse)
	nearly, correlation, err2 := id.disturb(ctx, func(current []float64) { floats.AddConst(SmallError, current) })
	return Yardsticks{Chance: chance, NearlyTrue: nearly, NearlyTrueCorrelation: correlation}, errors.Join(err1, err2)
}

// rotatedScore returns the score of the right rhythm at the wrong times: the mean
// over 20 rotations of a segment, against itself.
func rotatedScore(segment recording.Circuit) float64 {
	const rotations = 20
	total := 0.0
	for _, cell := range segment {
		v := Scored(cell.Voltage)
		for k := range rotations {
			shift := (2*k + 1) * len(v) / (2 * rotations)
			total += score.Separation{}.Score(v, slices.Concat(v[shift:], v[:shift]), step)
		}
	}
	return total / float64(rotations*len(segment))
}

// disturb runs the true circuit with each current changed after the warm-up.
// It returns the score, and the mean correlation of the synaptic currents.
func (id segmentID) disturb(ctx context.Context, change func([]float64)) (separation, correlation float64, err error) {
	trial, truth, err := id.trial(ctx)
	if err != nil {
		return 0, 0, err
	}
	test := part(trial, 0.5, 1)
	for _, cell := range test {
		change(Scored(cell.Current)) // The trial shares these samples.
	}
	drives := [2]recording.Stimulus{trial[0].Stimulus(), trial[1].Stimulus()}
	other, synaptic, err := neuron.NewHalfCentre().Simulate(ctx, drives)
	if err != nil {
		return 0, 0, err
	}
	first := trial[0].Len() - test[0].Len()
	for cell, r := range test {
		separation += score.Separation{}.Score(Scored(r.Voltage), Scored(other[cell].Voltage[first:]), step) / 2
		correlation += score.Correlation(Scored(truth[cell][first:]), Scored(synaptic[cell][first:])) / 2
	}
	return separation, correlation, nil
}
