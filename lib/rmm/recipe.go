package rmm

import (
	"cmp"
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

func (s Settings) withStagedDefaults(cells int) Settings {
	members := 5
	if s.Plain || cells > 1 {
		members = 1
	}
	s.Members, s.Epochs, s.StepSize = cmp.Or(s.Members, members), cmp.Or(s.Epochs, 60), cmp.Or(s.StepSize, 0.005)
	s.Snapshots = min(cmp.Or(s.Snapshots, 12), s.Epochs)
	return s
}

// stagedRecipe follows teacher forcing, which learns the spike, with short shots
// under a robust loss. Those learn the slow approach to threshold, which noise
// hides from one step and which decides when a spike comes.
func stagedRecipe(s Settings) []stage {
	const shotDuration, decay = 5, 0.01 // ms; per unit of step size.
	forced := (s.Epochs + 2) / 3
	return []stage{
		{name: "teacher forcing", epochs: forced, rate: cosine(s.StepSize), draws: 300, size: 512, decay: decay},
		{
			name: "short shots", first: forced, epochs: s.Epochs - forced, rate: cosine(0.6 * s.StepSize), draws: 150, size: 64, decay: decay,
			shot: max(int(math.Round(shotDuration/s.Step)), 2), robustness: 1, unitGradient: true,
		},
	}
}
