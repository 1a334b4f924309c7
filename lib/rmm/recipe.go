package rmm

import (
	"math"
)

// stage is a part of a fit with one loss and one schedule.
type stage struct {
	name    string
	first   int // Epochs before it.
	epochs  int
	rate    func(done float64) float64 // Adam's step size when this fraction of the stage is done.
	shot    int                        // Samples; 0 for teacher forcing.
	gain    float64                    // γ.
	staging                            // Zero in the paper's recipes.
}

// stages returns the recipe of the settings' Training. Each of the paper's has one stage (Sec. 3.3).
func (s Settings) stages() []stage {
	one := stage{epochs: s.Epochs, shot: s.Shot, rate: func(float64) float64 { return s.StepSize }}
	switch s.Training {
	case Staged:
		return stagedRecipe(s)
	case TeacherForcing:
		one.name = "teacher forcing"
		one.shot = 0
	case MultipleShooting:
		one.name = "multiple shooting"
		one.rate = halving(s.StepSize, s.Epochs)
	case GeneralisedForcing:
		one.name = "generalised teacher forcing"
		one.gain = *s.Gain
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

// cosine lowers the step size from first to 0 along half a cosine.
func cosine(first float64) func(float64) float64 {
	return func(done float64) float64 { return first * (1 + math.Cos(math.Pi*done)) / 2 }
}
