package check

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// pair is the numbers of one result, from the student's function and from ours.
type pair struct{ got, want []float64 }

// recognise names a way in which a wrong result differs from ours on every input, or returns "".
// It knows the mistakes that can be made in any exercise.
func recognise(yours, ours []*Trial, tolerance float64) string {
	pairs := wrongResult(yours, ours, tolerance)
	if len(pairs) == 0 {
		return ""
	}
	always := func(holds func(pair) bool) bool {
		return !slices.ContainsFunc(pairs, func(p pair) bool { return !holds(p) })
	}
	becomes := func(change func(want float64) float64) bool {
		return always(func(p pair) bool { return near(p.got, mapped(p.want, change), tolerance) })
	}
	isNotFinite := func(x float64) bool { return !isFinite(x) }
	factor, offset := compareLargest(pairs)
	switch {
	case slices.ContainsFunc(pairs, func(p pair) bool { return slices.ContainsFunc(p.got, isNotFinite) }):
		return "NaN and Inf come from 0/0, a division by zero, or the root or logarithm of a negative number."
	case becomes(func(float64) float64 { return 0 }) && !always(isTrueOrFalse):
		return "every value is 0. Is the result stored? Go divides whole numbers to a whole number, so 1/2 is 0."
	case always(func(p pair) bool { return slices.Equal(p.got, pairs[0].got) }):
		return "the result is the same whatever the input."
	case becomes(func(x float64) float64 { return -x }):
		return "a sign. Every value is minus the expected one."
	case becomes(func(x float64) float64 { return factor * x }):
		return fmt.Sprintf("a factor. Every value is %.4g times the expected one.", factor)
	case becomes(func(x float64) float64 { return x + offset }):
		return fmt.Sprintf("a constant. Every value is off by %+.4g.", offset)
	case always(func(p pair) bool { return near(reversed(p.got), p.want, tolerance) }):
		return "the values are right, but in reverse order."
	case always(func(p pair) bool { return isOffByOne(p, tolerance) }):
		return "an index off by one. The values are right, but begin or end one place early or late."
	}
	return ""
}

func isTrueOrFalse(p pair) bool { return len(p.want) == 1 && (p.want[0] == 0 || p.want[0] == 1) }

// wrongResult takes the first of a trial's results that is wrong on some input, and returns it for every input.
func wrongResult(yours, ours []*Trial, tolerance float64) []pair {
	for k := range ours[0].results {
		var pairs []pair
		for i, t := range yours {
			if k >= min(len(t.results), len(ours[i].results)) {
				return nil
			}
			pairs = append(pairs, pair{t.results[k].numbers, ours[i].results[k].numbers})
		}
		if slices.ContainsFunc(pairs, func(p pair) bool { return !near(p.got, p.want, tolerance) }) {
			return pairs
		}
	}
	return nil
}

// compareLargest returns got/want and got − want where want is largest, and rounding matters least.
func compareLargest(pairs []pair) (factor, offset float64) {
	largest := 0.0
	for _, p := range pairs {
		if len(p.got) != len(p.want) || len(p.want) == 0 {
			continue
		}
		if i := floats.MaxIdx(mapped(p.want, math.Abs)); math.Abs(p.want[i]) > largest {
			largest, factor, offset = math.Abs(p.want[i]), p.got[i]/p.want[i], p.got[i]-p.want[i]
		}
	}
	return factor, offset
}

// isOffByOne reports whether got is want with one value more or less at an end, or moved by one place.
func isOffByOne(p pair, tolerance float64) bool {
	if len(p.got) == 0 || len(p.want) < 2 {
		return false
	}
	gotHead, gotTail := p.got[:len(p.got)-1], p.got[1:]
	wantHead, wantTail := p.want[:len(p.want)-1], p.want[1:]
	readings := []pair{
		{gotHead, p.want}, {gotTail, p.want}, {p.got, wantHead}, {p.got, wantTail},
		{gotHead, wantTail}, {gotTail, wantHead},
	}
	return slices.ContainsFunc(readings, func(r pair) bool { return near(r.got, r.want, tolerance) })
}

func mapped(values []float64, change func(float64) float64) []float64 {
	changed := make([]float64, len(values))
	for i, x := range values {
		changed[i] = change(x)
	}
	return changed
}

func reversed(values []float64) []float64 {
	backwards := slices.Clone(values)
	slices.Reverse(backwards)
	return backwards
}
