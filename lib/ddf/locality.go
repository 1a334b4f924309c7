package ddf

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sortByLocality orders rows as the leaves of a k-d tree on their points, so
// that each run of leaf rows lies close together. The vector kernels can then
// skip whole groups of distant Gaussians.
func sortByLocality[T any](rows []T, point func(T) []float64, leaf int) {
	points := make([][]float64, len(rows))
	order := make([]keyed, len(rows))
	for i, row := range rows {
		points[i] = point(row)
		order[i].index = i
	}
	splitByLocality(order, points, leaf)
	unsorted := slices.Clone(rows)
	for i, k := range order {
		rows[i] = unsorted[k.index]
	}
}

// keyed is a point's index, with its coordinate along the axis being split.
type keyed struct {
	key   float64
	index int
}

// splitByLocality halves the points across their widest axis, and then each half, down to the leaves.
func splitByLocality(order []keyed, points [][]float64, leaf int) {
	if len(order) <= leaf {
		return
	}
	axis := widestAxis(order, points)
	for i := range order {
		order[i].key = points[order[i].index][axis]
	}
	leaves := len(order) / leaf
	half := (leaves + 1) / 2 * leaf // A whole number of leaves.
	moveLowest(order, half)
	splitByLocality(order[:half], points, leaf)
	splitByLocality(order[half:], points, leaf)
}

func widestAxis(order []keyed, points [][]float64) int {
	first := points[order[0].index]
	low, high := slices.Clone(first), slices.Clone(first)
	for _, o := range order {
		for k, x := range points[o.index] {
			if x < low[k] {
				low[k] = x
			} else if x > high[k] {
				high[k] = x
			}
		}
	}
	widths := floats.SubTo(high, high, low)
	return floats.MaxIdx(widths)
}

// moveLowest brings the count lowest keys to the front, by Hoare's selection.
// Sorting them would take most of a search's time.
func moveLowest(order []keyed, count int) {
	first, last := 0, len(order)-1
	for first < last {
		// Swap keys below the pivot to the left and keys above it to the right, until i and j cross.
		pivot := order[count].key
		i, j := first, last
		for i <= j {
			for order[i].key < pivot {
				i++
			}
			for order[j].key > pivot {
				j--
			}
			if i <= j {
				order[i], order[j] = order[j], order[i]
				i, j = i+1, j-1
			}
		}
		// Go on in the side that holds the place count.
		if j < count {
			first = i
		}
		if count < i {
			last = j
		}
	}
}
