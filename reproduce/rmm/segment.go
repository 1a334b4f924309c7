package rmm

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// Segments returns how many choose a snapshot, and how many others test it. One
// slip of phase spoils the rest of a run, so the score of a single one is a lottery.
func (s Study) Segments() int {
	if !s.Source.Simulated() {
		return 1
	}
	return scale.Pick(s.Scale, 1, rmm.Together, rmm.Together)
}

// Segment is a stretch of both cells that no fit trains on.
type Segment struct {
	Cells    recording.Circuit
	Synaptic [2][]float64 // The true current into each cell; nil if unknown.
}

// segmentID names a segment. A simulated one is as long as the paper's, and ends a trial of the first kind.
type segmentID struct {
	Source Source
	Test   bool // Otherwise it chooses snapshots.
	Number int
}

func (id segmentID) trial(ctx context.Context) (recording.Circuit, [2][]float64, error) {
	return Trial(ctx, 0, id.Source.Duration/2, seed.For(fmt.Sprint("rmm/segment, test: ", id.Test), id.Number))
}

// FirstSegment returns the test segment that the figures draw.
func (s Study) FirstSegment(ctx context.Context) (Segment, error) { return s.Source.firstTest(ctx) }

func (s Source) firstTest(ctx context.Context) (Segment, error) {
	return segmentID{s, true, 0}.load(ctx)
}

func (id segmentID) load(ctx context.Context) (s Segment, err error) {
	if !id.Source.Simulated() {
		d, err := id.Source.read()
		if id.Test {
			return Segment{Cells: d.Test}, err
		}
		return Segment{Cells: d.Validation}, err
	}
	trial, synaptic, err := id.trial(ctx)
	if err != nil {
		return s, err
	}
	s.Cells = part(trial, 0.5, 1)
	for cell, r := range s.Cells { // Copies let go of the first half.
		s.Cells[cell].Voltage, s.Cells[cell].Current = slices.Clone(r.Voltage), slices.Clone(r.Current)
		if id.Test {
			s.Synaptic[cell] = slices.Clone(synaptic[cell][trial[0].Len()-r.Len():])
		}
	}
	return s, nil
}

// scoredSegment is a segment that is ready to score runs.
type scoredSegment struct {
	Segment
	scorers []func(voltage []float64) float64 // By cell.
}

// separation is the paper's score of a run over the segment.
func (s scoredSegment) separation(voltage [][]float64) (mean float64) {
	for cell, against := range s.scorers {
		mean += against(Scored(voltage[cell])) / float64(len(s.scorers))
	}
	return mean
}

// segments holds a func() (scoredSegment, error) by name, since every fit is scored on the same ones.
var segments sync.Map

// sharedSegments returns the first so many segments of one kind.
func (s Source) sharedSegments(ctx context.Context, test bool, count int) ([]scoredSegment, error) {
	all := make([]scoredSegment, count)
	for k := range all {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		id := segmentID{s, test, k}
		load, _ := segments.LoadOrStore(fmt.Sprint(id), sync.OnceValues(func() (scoredSegment, error) {
			segment, err := id.load(context.WithoutCancel(ctx))
			return scoredSegment{segment, each.Of(segment.Cells, func(r recording.Recording) func([]float64) float64 {
				return score.Separation{}.Against(Scored(r.Voltage), step)
			})}, err
		}))
		var err error
		if all[k], err = load.(func() (scoredSegment, error))(); err != nil {
			return nil, err
		}
	}
	return all, nil
}
