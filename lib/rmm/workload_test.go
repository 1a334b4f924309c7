package rmm

import (
	"math"
	"testing"
)

func TestWorkloadWeighsStagesAndWaves(t *testing.T) {
	// By the recipe, 20 epochs of 300×512 samples precede 40 of 150×64×50. Five members on two cores make three waves.
	const forced = 20.0 * 300 * 512 / (20*300*512 + 40*150*64*50)
	w := newWorkload(Settings{Training: Staged, Step: 0.1}.withStagedDefaults(1), 2)
	for _, c := range []struct {
		member, epochs int
		want           float64
	}{
		{0, 20, forced / 6},
		{1, 20, forced / 3},
		{0, 60, (1 + forced) / 6},
		{1, 60, 1.0 / 3},
		{2, 60, 0.5},
		{3, 60, 2.0 / 3},
		{4, 60, 1},
	} {
		if _, share := w.advance(c.member, c.epochs); !(math.Abs(share-c.want) < 1e-12) {
			t.Errorf("after epoch %d of member %d the share is %g, want %g", c.epochs, c.member, share, c.want)
		}
	}
}
