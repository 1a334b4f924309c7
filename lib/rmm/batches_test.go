package rmm

import (
	"math/rand/v2"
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

// By the definition of a deal: every row goes to one hand, and each hand keeps the rows' order.
func TestDealingSharesOutEveryRowOnce(t *testing.T) {
	rows := make([]int32, 1003)
	for k := range rows {
		rows[k] = int32(3 * k)
	}
	hands := dealt(rows, 100, rand.New(rand.NewPCG(1, 2)))
	for hand := range slices.Chunk(hands[:1000], 100) {
		if spread := hand[99] - hand[0]; !slices.IsSorted(hand) || spread < 2500 {
			t.Errorf("a hand is out of order, or not drawn from all the rows: %v", hand)
		}
	}
	if slices.Sort(hands); !slices.Equal(hands, rows) {
		t.Error("a row is lost or repeated")
	}
}
