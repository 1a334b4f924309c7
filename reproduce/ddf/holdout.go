package ddf

import (
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
	"neurofit/reproduce/internal/each"
)

// HoldOut splits the sweeps of a reader's own cell into training data and a test sweep, of which the
// first known samples start the forecast. Where several sweeps have spikes, the test is the one with the
// median number. Otherwise it is the last third of the sweep with spikes, or else of the first.
func HoldOut(sweeps []recording.Recording) (train []recording.Recording, test recording.Recording, known int) {
	counts := each.Of(sweeps, func(sweep recording.Recording) int { return len(spike.In(sweep).Times) })
	indices := each.Upto(len(sweeps), func(i int) int { return i })
	spiking := each.Where(indices, func(i int) bool { return counts[i] > 0 })
	train = slices.Clone(sweeps)
	if len(spiking) > 1 {
		held := spiking[each.Middle(spiking, func(i int) float64 { return float64(counts[i]) })]
		return slices.Delete(train, held, held+1), sweeps[held], training.History(sweeps[held])
	}
	held := slices.Index(counts, slices.Max(counts))
	known = 2 * sweeps[held].Len() / 3
	train[held] = sweeps[held].Slice(0, known)
	return train, sweeps[held], known
}
