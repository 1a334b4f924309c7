package rmm

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// staging is what a stage of Staged has beyond one of the paper's. It draws batches of random starts.
type staging struct {
	draws, size  int     // Batches in an epoch, and starts in a batch.
	decay        float64 // Decoupled weight decay, per unit of step size.
	robustness   float64 // See core.Shots.
	unitGradient bool    // Scales each gradient to length 1, since a rare huge one would freeze Adam.
}

// draw returns the rows of each batch of an epoch.
func (st staging) draw(rows []int32, random *rand.Rand) [][]int32 {
	drawn := make([]int32, st.draws*st.size)
	for i := range drawn {
		drawn[i] = rows[random.IntN(len(rows))]
	}
	return slices.Collect(slices.Chunk(drawn, st.size))
}

func (s Settings) withStagedDefaults(cells int) Settings {
	members := 5
	if s.Plain || cells > 1 {
		members = 1
	}
	s.Members = cmp.Or(s.Members, members)
	s.Epochs = cmp.Or(s.Epochs, 60)
	s.StepSize = cmp.Or(s.StepSize, 0.005)
	s.Snapshots = min(cmp.Or(s.Snapshots, 12), s.Epochs)
	return s
}

// stagedRecipe follows teacher forcing, which learns the spike, with short shots
// under a robust loss. Those learn the slow approach to threshold, which noise
// hides from one step and which decides when a spike comes.
func stagedRecipe(s Settings) []stage {
	const (
		shotDuration = 5 // ms.
		decay        = 0.01
	)
	forcing := stage{
		name:    "teacher forcing",
		epochs:  (s.Epochs + 2) / 3,
		rate:    cosine(s.StepSize),
		staging: staging{draws: 300, size: 512, decay: decay},
	}
	shots := stage{
		name:    "short shots",
		first:   forcing.epochs,
		epochs:  s.Epochs - forcing.epochs,
		rate:    cosine(0.6 * s.StepSize),
		shot:    max(int(math.Round(shotDuration/s.Step)), 2),
		staging: staging{draws: 150, size: 64, decay: decay, robustness: 1, unitGradient: true},
	}
	return []stage{forcing, shots}
}
