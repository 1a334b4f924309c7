package each_test

import (
	"slices"
	"testing"

	"neurofit/reproduce/internal/each"
)

// The first item waits for the last, so it finishes out of turn. Expected: the squares.
func TestAtOnceKeepsTheOrder(t *testing.T) {
	lastDone := make(chan struct{})
	got := each.AtOnce([]int{1, 2, 3}, func(n int) int {
		switch n {
		case 1:
			<-lastDone
		case 3:
			close(lastDone)
		}
		return n * n
	})
	if want := []int{1, 4, 9}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Sorted, the items are 1, 3, 7, 9; the lower of the middle two is 3.
func TestMiddleMeasuresEachItemOnce(t *testing.T) {
	items, calls := []float64{9, 1, 7, 3}, 0
	middle := each.Middle(items, func(x float64) float64 { calls++; return x })
	if items[middle] != 3 || calls != len(items) {
		t.Errorf("chose %g after %d calls, want 3 after %d", items[middle], calls, len(items))
	}
}
