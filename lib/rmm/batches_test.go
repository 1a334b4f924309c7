package rmm

import (
	"slices"
	"testing"
)

func TestRedrawingCoversEveryRowOnceInACycle(t *testing.T) {
	const thinning = 5
	rows := make([]int32, 7*thinning*thinningRun)
	for i := range rows {
		rows[i] = int32(i)
	}
	for _, st := range []stage{{}, {shot: 10}} {
		tr := trainer{fitting: &fitting{settings: Settings{Thinning: thinning, Redraw: true, Seed: 3}}}
		var drawn [][]int32
		for tr.Epoch = range 2 * thinning {
			drawn = append(drawn, tr.redraw(st, rows))
		}
		for cycle := range slices.Chunk(drawn, thinning) {
			if !slices.Equal(slices.Sorted(slices.Values(slices.Concat(cycle...))), rows) {
				t.Errorf("shot %d: a cycle of epochs does not use each row once", st.shot)
			}
		}
		if slices.Equal(drawn[0], drawn[thinning]) {
			t.Errorf("shot %d: the second cycle repeats the first", st.shot)
		}
	}
}
