package ddf

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

// In one dimension the leaves of a k-d tree are runs of the sorted values.
func TestLeavesOfOneDimensionAreSortedRuns(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.IntRange(-9, 9), 1, 90).Draw(t, "values")
		leaf := rapid.IntRange(1, 8).Draw(t, "leaf")
		want := slices.Sorted(slices.Values(values))
		sortByLocality(values, func(v int) []float64 { return []float64{float64(v)} }, leaf)
		for run := range slices.Chunk(values, leaf) {
			slices.Sort(run)
		}
		if !slices.Equal(values, want) {
			t.Fatalf("leaves %v", values)
		}
	})
}
