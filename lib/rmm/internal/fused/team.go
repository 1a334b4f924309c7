package fused

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas32"

	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// solo is a team of one, whose learner changes in place.
type solo struct {
	*core.Learner
	engine                  core.Engine
	weights, gradient, ones []float32
	gap, startGradient      []float32 // Of one batch.
}

// NewTeam returns a team that trains one learner on a CPU, and closes the engine with itself.
func NewTeam(engine core.Engine, learner *core.Learner) core.Team {
	n := len(learner.Raw)
	return &solo{
		Learner:  learner,
		engine:   engine,
		weights:  make([]float32, n),
		gradient: make([]float32, n),
		ones:     slices.Repeat([]float32{1}, n),
	}
}

func (s *solo) Fetch(bool) error { return nil }

func (s *solo) Close() { s.engine.Close() }

func (s *solo) Train(ctx context.Context, steps [][]core.Step) ([][]float64, error) {
	losses := slices.Repeat([]float64{math.NaN()}, len(steps[0]))
	for k, step := range steps[0] {
		batch := s.newBatch(step.Rows)
		squares := s.Weights(s.weights, s.Raw)
		loss, err := s.engine.Gradient(ctx, s.gradient, s.weights, batch)
		if err != nil {
			return nil, err
		}
		s.PullBack(s.gradient, s.Raw, float32(s.Regulariser))
		if !s.condition(loss) {
			break
		}
		losses[k] = loss + s.Regulariser*squares
		s.update(step)
	}
	return [][]float64{losses}, nil
}

func (s *solo) newBatch(rows []int32) *core.Batch {
	batch := &core.Batch{Table: s.Table, Rows: rows, Scale: s.BatchScale(len(rows)), Shots: s.Shots}
	if !s.LearnsStarts() {
		return batch
	}
	links := 0
	for k := range rows {
		if batch.Linked(k) {
			links++
		}
	}
	s.gap = s.gap[:0]
	for _, weight := range s.Shots.Gap {
		s.gap = append(s.gap, weight/float32(max(links, 1)))
	}
	size := len(rows) * s.Layout.Width
	s.startGradient = slices.Grow(s.startGradient[:0], size)[:size]
	batch.Shots = new(*s.Shots)
	batch.Shots.Gap, batch.Shots.StartGradient = s.gap, s.startGradient
	return batch
}

// condition reports whether the loss and the gradient are finite, and scales the latter if asked.
func (s *solo) condition(loss float64) bool {
	squares := 0.0
	for _, g := range s.gradient {
		squares += float64(g) * float64(g)
	}
	if s.UnitGradient && squares > 0 {
		blas32.Scal(float32(1/math.Sqrt(squares)), blas32.Vector{N: len(s.gradient), Inc: 1, Data: s.gradient})
	}
	return loss+squares < math.Inf(1)
}

func (s *solo) update(step core.Step) {
	lanes.Adam(step.Weights, s.Raw, s.Moments.Mean, s.Moments.Square, s.gradient, s.ones)
	if step.Keep != 1 {
		for i, decays := range s.Decays {
			if decays && !s.Positive[i] {
				s.Raw[i] *= step.Keep
			}
		}
	}
	if !s.LearnsStarts() {
		return
	}
	width, moments := s.Layout.Width, s.StartMoments
	for k, row := range step.Rows {
		first := int(row) * width
		start, gradient := s.Table[first:][:width], s.startGradient[k*width:]
		lanes.Adam(step.Starts, start, moments.Mean[first:], moments.Square[first:], gradient, s.Units)
	}
}
