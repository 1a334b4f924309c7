// Package each makes and filters lists, an item at a time.
package each

import (
	"cmp"
	"slices"
	"sync"
)

// Of returns value(item) for each item, in order.
func Of[T, V any](items []T, value func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

// AtOnce is Of with the items side by side, for a few costly values that share nothing they write to.
func AtOnce[T, V any](items []T, value func(T) V) []V {
	values := make([]V, len(items))
	var working sync.WaitGroup
	for i, item := range items {
		working.Go(func() { values[i] = value(item) })
	}
	working.Wait()
	return values
}

// Upto returns value(i) for i from 0 up to n, which it leaves out.
func Upto[V any](n int, value func(i int) V) []V {
	values := make([]V, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

// Where returns the items that meet a condition, in order.
func Where[T any](items []T, meets func(T) bool) (kept []T) {
	for _, item := range items {
		if meets(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Middle returns the index of the item whose value is the median, or the lower
// of the middle two. Figures show that repeat, never the best.
func Middle[T any](items []T, value func(T) float64) int {
	values := Of(items, value)
	order := Upto(len(items), func(i int) int { return i })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	return order[(len(order)-1)/2]
}
