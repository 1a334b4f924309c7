package rmm

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/store"
)

// Yardsticks say what a free run's score is worth on one segment.
type Yardsticks struct {
	// Chance is the score of the true circuit, started in the right state but then
	// given other noise. A recording is scored against rotations of itself.
	Chance float64
	// Ceiling is the score of the true circuit, started in the right state and given the
	// injected current, but not the unmeasured one. No fit can expect more. It is 0 for a recording.
	Ceiling float64
}

var yardsticks = store.Experiment[segmentID, Yardsticks]{Name: "rmm/yardsticks", Run: runYardsticks}

// Yardsticks returns those of each test segment.
func (s Study) Yardsticks(ctx context.Context) ([]Yardsticks, error) {
	id := func(k int) segmentID { return segmentID{Source: s.Source, Test: true, Number: k} }
	return yardsticks.Each(ctx, each.Upto(s.TestSegments(), id))
}

func runYardsticks(ctx context.Context, id segmentID) (Yardsticks, error) {
	if !id.Source.Simulated() {
		d, err := id.Source.load(ctx, 0, 0)
		if err != nil {
			return Yardsticks{}, err
		}
		return Yardsticks{Chance: rotatedScore(d.test)}, nil
	}
	in, err := id.inputs()
	if err != nil {
		return Yardsticks{}, err
	}
	truth, err := in.scoredVoltages(ctx)
	if err != nil {
		return Yardsticks{}, err
	}
	for _, current := range in.unmeasured {
		clear(scoredEnd(current))
	}
	ceiling, err1 := in.scoreAgainst(ctx, truth)
	for _, current := range in.injected {
		slices.Reverse(scoredEnd(current))
	}
	chance, err2 := in.scoreAgainst(ctx, truth)
	return Yardsticks{Chance: chance, Ceiling: ceiling}, errors.Join(err1, err2)
}

// scoredEnd returns the part of a whole trial's signal that its segment scores.
func scoredEnd(values []float64) []float64 { return Scored(values[len(values)/2:]) }

func (in inputs) scoredVoltages(ctx context.Context) ([][]float64, error) {
	circuit, _, err := in.run(ctx)
	return each.Of(circuit, func(r recording.Recording) []float64 { return scoredEnd(r.Voltage) }), err
}

// scoreAgainst returns the score of the true circuit under these inputs.
func (in inputs) scoreAgainst(ctx context.Context, truth [][]float64) (mean float64, err error) {
	voltages, err := in.scoredVoltages(ctx)
	for cell, voltage := range voltages {
		mean += score.Separation{}.Score(truth[cell], voltage, step) / 2
	}
	return mean, err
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
