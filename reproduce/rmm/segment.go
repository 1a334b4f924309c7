package rmm

import (
	"cmp"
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

// Segments returns how many choose a snapshot. One slip of phase spoils
// the rest of a run, so the score of a single one is a lottery.
func (s Study) Segments() int {
	if !s.Source.Simulated() {
		return 1
	}
	return scale.Pick(s.Scale, 1, rmm.Together, rmm.Together)
}

// TestSegments returns how many others test the chosen snapshot.
func (s Study) TestSegments() int {
	if s.Segments() == 1 {
		return 1
	}
	return 2 * rmm.Together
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

func (id segmentID) seed() uint64 {
	return seed.For(fmt.Sprint("rmm/stand-in's segment, test: ", id.Test), id.Number)
}

// duration is that of the trial, in ms. Its first half lets the rhythm lose its starting phase.
func (id segmentID) duration() float64 { return id.Source.Duration / 2 }

func (id segmentID) inputs() (inputs, error) { return drawInputs(0, id.duration(), id.seed()) }

// FirstSegment returns the test segment that the figures draw.
func (s Study) FirstSegment(ctx context.Context) (Segment, error) { return s.Source.firstTest(ctx) }

func (s Source) firstTest(ctx context.Context) (Segment, error) {
	return segmentID{Source: s, Test: true}.load(ctx)
}

func (id segmentID) load(ctx context.Context) (s Segment, err error) {
	if !id.Source.Simulated() {
		d, err := id.Source.load(ctx, 0, 0)
		if id.Test {
			return Segment{Cells: d.test, Synaptic: d.synaptic}, err
		}
		return Segment{Cells: d.validation}, err
	}
	trial, synaptic, err := Trial(ctx, 0, id.duration(), id.seed())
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
func (s scoredSegment) separation(run rmm.Prediction) (mean float64) {
	for cell, against := range s.scorers {
		mean += against(Scored(run.Voltage[cell])) / float64(len(s.scorers))
	}
	return mean
}

func (id segmentID) loadScored(ctx context.Context) (scoredSegment, error) {
	segment, err := id.load(ctx)
	s := scoredSegment{Segment: segment}
	for _, r := range segment.Cells {
		s.scorers = append(s.scorers, score.Separation{}.Against(Scored(r.Voltage), step))
	}
	return s, err
}

// segments holds those that have been asked for, by name, since every fit is scored on the same ones.
var segments = struct {
	sync.Mutex
	byName map[string]func() (scoredSegment, error)
}{byName: map[string]func() (scoredSegment, error){}}

// shared is loadScored, done once in a process. Other jobs wait for it, so one job's end must not cancel it.
func (id segmentID) shared(ctx context.Context) (scoredSegment, error) {
	name := fmt.Sprint(id)
	segments.Lock()
	load := segments.byName[name]
	if load == nil {
		load = sync.OnceValues(func() (scoredSegment, error) { return id.loadScored(context.WithoutCancel(ctx)) })
		segments.byName[name] = load
	}
	segments.Unlock()
	return load()
}

// sharedSegments returns the first so many segments of one kind.
func (s Source) sharedSegments(ctx context.Context, test bool, count int) ([]scoredSegment, error) {
	failures := make([]error, count)
	numbers := each.Upto(count, func(k int) int { return k })
	all := each.AtOnce(numbers, func(k int) (segment scoredSegment) {
		if failures[k] = ctx.Err(); failures[k] == nil {
			segment, failures[k] = segmentID{Source: s, Test: test, Number: k}.shared(ctx)
		}
		return segment
	})
	return all, cmp.Or(failures...)
}
