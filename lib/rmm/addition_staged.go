package rmm

import (
	"cmp"
	"math"
)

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
