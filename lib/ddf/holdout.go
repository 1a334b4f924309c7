package ddf

import (
	"slices"

	"neurofit/lib/training"
)

// within returns about budget steps: two thirds from the liveliest stretches,
// and a third spread evenly over the rest.
func (ss stretches) within(budget int) stretches {
	const fewestStretches = 3
	if ss.steps() <= budget {
		return ss
	}
	affordable := len(ss) * budget / ss.steps()
	count := min(max(affordable, fewestStretches), len(ss))
	lively := count * 2 / 3
	kept := slices.Clone(ss[:lively])

	// Divide the rest into equal groups, and take the middle stretch of each.
	rest, groups := ss[lively:], count-lively
	for i := range groups {
		middle := (2*i + 1) * len(rest) / (2 * groups)
		kept = append(kept, rest[middle])
	}
	return kept
}

// split holds out every fourth stretch, so that both parts are about as lively.
func (ss stretches) split() (fitted, heldOut stretches) {
	for i, s := range ss {
		if training.Folds(4).HoldsOut(1, i) {
			heldOut = append(heldOut, s)
		} else {
			fitted = append(fitted, s)
		}
	}
	return fitted, heldOut
}
