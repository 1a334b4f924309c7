package rmm

import (
	"cmp"
	"context"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// keepTracking replaces the default fit of one cell if it loses the cell in long runs; see training.Tracking.
// One member with a false state can spoil the mean, so it tries the mean without each, the weakest first, and then each alone.
func (f *fitting) keepTracking(ctx context.Context, sweeps []recording.Circuit, states []memberState, mean *Model, report *Report) (*Model, error) {
	if f.settings.Plain || f.settings.Training != Staged || mean.Cells() > 1 {
		return mean, nil
	}
	all := slices.Clone(report.Chosen)
	choices := [][]Snapshot{all}
	if len(all) > 1 {
		ranked := slices.SortedStableFunc(slices.Values(all), func(a, b Snapshot) int { return cmp.Compare(b.Score, a.Score) })
		for k := range slices.Backward(ranked) {
			choices = append(choices, slices.Concat(ranked[:k], ranked[k+1:]))
		}
		choices = slices.AppendSeq(choices, slices.Chunk(ranked, 1))
	}
	chosen, rank, lost, err := training.FirstThatTracks(ctx, training.OfCell(sweeps, 0), len(choices), func(rank int) (*Model, error) {
		var members []*Model
		for _, snapshot := range choices[rank] {
			state := states[slices.Index(all, snapshot)]
			members = append(members, f.model(state.Kept[slices.Index(state.History, snapshot)]))
		}
		return average(members), nil
	})
	report.Chosen, report.Warnings = choices[rank], append(report.Warnings, lost...)
	return chosen, err
}
