package core

import (
	"context"
	"errors"
	"fmt"
)

// Moments are those of Adam, one of each per value. The fields go into checkpoints.
type Moments struct{ Mean, Square []float32 }

// NewMoments returns those of n values before the first step.
func NewMoments(n int) Moments { return Moments{Mean: make([]float32, n), Square: make([]float32, n)} }

// Learner is one fit in one stage of its training.
type Learner struct {
	*Parameters
	Table []float32
	// Shots is nil for teacher forcing. If it has a Gap, which is shared out
	// over a batch's links, the rows of Table are learned too.
	Shots        *Shots
	Units        []float32 // By column, what multiplies the step of a learned row.
	UnitGradient bool      // Scales each gradient by Raw to length 1.
	Regulariser  float64   // ρ: the loss gains ρ·R, where R sums the squares of the values that decay.

	Raw                   []float32
	Moments, StartMoments Moments // Of Raw and of Table.
}

// LearnsStarts reports whether the rows of Table are learned.
func (l *Learner) LearnsStarts() bool { return l.Shots != nil && l.Shots.Gap != nil }

// BatchScale returns Batch.Scale for so many rows: the loss is a mean, in (mV/ms)².
func (l *Learner) BatchScale(rows int) float32 {
	scale := 1 / float32(rows)
	if l.Shots != nil {
		scale /= float32(float64(l.Shots.Steps*l.Layout.Cells()) * l.Layout.Step * l.Layout.Step)
	}
	return scale
}

// Step is one step of Adam.
type Step struct {
	Rows            []int32 // The batch. Learned rows appear once at most.
	Weights, Starts AdamStep
	Keep            float32 // Afterwards multiplies the values that decay and have either sign.
}

// Team trains learners side by side. It is not for concurrent use.
type Team interface {
	// Train takes each learner's steps, and returns the regularised loss before
	// each. If a loss is not finite, neither is that learner of any further use.
	Train(ctx context.Context, steps [][]Step) (losses [][]float64, err error)
	// Fetch brings each learner's Raw up to date, and if asked all else that has changed.
	Fetch(all bool) error
	Close()
}

// Device is a Backend that keeps its learners in its own memory.
type Device interface {
	Backend
	// NewTeam takes learners with one Form, and the size of their epochs. It
	// returns ErrOutOfMemory if the device cannot hold them all.
	NewTeam(learners []*Learner, steps, rows int) (Team, error)
}

// Contender is a Backend that trains on the CPU, but knows of a Device that may be faster.
type Contender interface {
	Backend
	// Race returns the backend on which the work ends sooner. It may change the learners.
	Race(ctx context.Context, work Work) Backend
}

// Work is some fits of one shape, as one of them shows it.
type Work struct {
	Phases []Phase
	Fits   int
	// The CPU would train so many at once, each with so many workers.
	AtOnce, Workers int
}

// Phase is a part of a fit whose epochs are alike.
type Phase struct {
	Learner *Learner
	Epoch   []Step // The first, which is not empty.
	Epochs  int
}

// ErrOutOfMemory means that a device is full.
var ErrOutOfMemory = errors.New("the device is out of memory")

// Form is equal for layouts that put their states and weights in the same places.
func (l *Layout) Form() string {
	form := fmt.Sprint(l.Blocks, l.Width)
	for _, f := range l.Filters {
		form += fmt.Sprint(" filter ", f.Cell, f.Column, len(f.Bank))
	}
	for _, n := range l.Networks {
		form += fmt.Sprint(" network ", n.Cell, n.Source, n.Layers, n.Prior)
	}
	return form
}
