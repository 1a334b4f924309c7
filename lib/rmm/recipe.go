package rmm

import (
	"math"
)

// stage is a part of a fit with one loss and one schedule.
type stage struct {
	name   string
	first  int // Epochs before it.
	epochs int
	rate   func(done float64) float64 // Adam's step size when this fraction of the stage is done.
	shot   int                        // Samples; 0 for teacher forcing.
	gain   float64

	// The rest is for Staged, which draws batches of random starts.
	draws, size  int     // Batches in an epoch, and starts in a batch.
	decay        float64 // Decoupled weight decay, per unit of step size.
	robustness   float64 // See core.Shots.
	unitGradient bool    // Scales each gradient to length 1, since a rare huge one would freeze Adam.
}

func (s Settings) stages() []stage {
	one := stage{epochs: s.Epochs, shot: s.Shot, rate: func(float64) float64 { return s.StepSize }}
	switch s.Training {
	case Staged:
		return stagedRecipe(s)
	case TeacherForcing:
		one.name, one.shot = "teacher forcing", 0
	case MultipleShooting:
		one.name, one.rate = "multiple shooting", halving(s.StepSize, s.Epochs)
	case GeneralisedForcing:
		one.name, one.gain = "generalised teacher forcing", *s.Gain
	}
	if s.Anneal {
		one.rate = cosine(s.StepSize)
	}
	return []stage{one}
}

// halving halves the step size at epochs 50, 75 and 100, as the authors' code does.
func halving(first float64, epochs int) func(float64) float64 {
	return func(done float64) float64 {
		rate := first
		for _, epoch := range []float64{50, 75, 100} {
			if done >= epoch/float64(epochs) {
				rate /= 2
			}
		}
		return rate
	}
}

func cosine(first float64) func(float64) float64 {
	return func(done float64) float64 { return first * (1 + math.Cos(math.Pi*done)) / 2 }
}
