package rmm

import (
	"cmp"
	"context"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// keepTracking returns the solution of a default fit of one cell, with fewer members
// if it loses the cell in long runs; see training.Tracking. Other fits stay as they are.
func (f *fitting) keepTracking(
	ctx context.Context, sweeps []recording.Circuit, states []memberState, s Solution,
) (Solution, error) {
	if f.settings.Plain || f.settings.Training != Staged || s.Model.Cells() > 1 {
		return s, nil
	}
	choices := fallbacks(s.Report.Chosen)
	build := func(rank int) (*Model, error) {
		var members []*Model
		for _, snapshot := range choices[rank] {
			state := states[snapshot.Member]
			weights := state.Kept[slices.Index(state.History, snapshot)]
			members = append(members, f.model(weights))
		}
		return average(members), nil
	}
	chosen, rank, warnings, err := training.FirstThatTracks(ctx, training.OfCell(sweeps, 0), len(choices), build)
	s.Model = chosen
	s.Report.Chosen = choices[rank]
	s.Report.Warnings = append(s.Report.Warnings, warnings...)
	return s, err
}

// fallbacks lists the sets of members to try. One member with a false state can spoil the mean. So after
// all of them come all but one, with the weakest left out first, and then each alone, the strongest first.
func fallbacks(all []Snapshot) [][]Snapshot {
	choices := [][]Snapshot{all}
	if len(all) == 1 {
		return choices
	}
	ranked := slices.Clone(all)
	slices.SortStableFunc(ranked, func(a, b Snapshot) int { return cmp.Compare(b.Score, a.Score) })
	for k := range slices.Backward(ranked) {
		choices = append(choices, slices.Concat(ranked[:k], ranked[k+1:]))
	}
	return slices.AppendSeq(choices, slices.Chunk(ranked, 1))
}
