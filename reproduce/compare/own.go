package compare

import (
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/compare"
	"neurofit/lib/method"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
)

// Split makes a problem of one file's sweeps. A family of steps is split as `neurofit compare` splits it.
// Of three or more other sweeps, every third is the test. Otherwise it is the last third of each sweep.
// The first test sweep, which figures draw, has spikes if any has.
func Split(sweeps []recording.Recording) (compare.Problem, error) {
	if family, err := compare.SplitSteps(sweeps, historyFor(sweeps)); err == nil {
		return family, nil
	}
	var train, test []recording.Recording
	for i, sweep := range sweeps {
		switch {
		case len(sweeps) < 3:
			cut := 2 * sweep.Len() / 3
			train = append(train, sweep.Slice(0, cut))
			test = append(test, sweep.Slice(cut, sweep.Len()))
		case i%3 == 1:
			test = append(test, sweep)
		default:
			train = append(train, sweep)
		}
	}
	if len(test) > 1 {
		at := MostSpikes(test)
		test[0], test[at] = test[at], test[0]
	}
	return compare.NewProblem(train, test, historyFor(test))
}

// historyFor takes at most a quarter of the shortest sweep, and at most 250 ms.
func historyFor(test []recording.Recording) float64 {
	shortest := 1000.0
	for _, sweep := range test {
		shortest = min(shortest, sweep.Duration())
	}
	return min(protocol.History(test...), shortest/4)
}

// MostSpikes returns the index of the sweep that has the most. There must be a sweep.
func MostSpikes(sweeps []recording.Recording) int {
	counts := each.Of(sweeps, func(sweep recording.Recording) int { return len(spike.In(sweep).Times) })
	return slices.Index(counts, slices.Max(counts))
}

// Suited returns the baselines, and the methods that `neurofit fit auto` would try on the training data.
func Suited(p compare.Problem) []compare.Method {
	names := method.Suited(p.Train)
	isLeftOut := func(m compare.Method) bool { return !m.Baseline && !slices.Contains(names, m.Name) }
	return slices.DeleteFunc(compare.Methods(), isLeftOut)
}

// Scope says which methods a comparison tried, on what, and which it left out.
func Scope(r compare.Result) string {
	tried := each.Of(r.Rows, func(row compare.Row) string { return row.Method })
	kind := "a varying current"
	if protocol.AreSteps(r.Problem.Train) {
		kind = "steps of current"
	}
	text := fmt.Sprintf("Tried under %s: %s.", kind, strings.Join(tried, ", "))
	all := each.Of(compare.Methods(), func(m compare.Method) string { return m.Name })
	if left := slices.DeleteFunc(all, func(name string) bool { return slices.Contains(tried, name) }); len(left) > 0 {
		text += fmt.Sprintf(" Left out: %s.", strings.Join(left, ", "))
	}
	return text
}
