package compare

import (
	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

// Split makes a problem of one file's sweeps. Of three or more, every third is
// the test. Otherwise it is the last third of each sweep.
func Split(sweeps []recording.Recording) (compare.Problem, error) {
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
	// The history takes at most a quarter of the shortest test sweep, and at most 250 ms.
	shortest := 1000.0
	for _, sweep := range test {
		shortest = min(shortest, sweep.Duration())
	}
	return compare.NewProblem(train, test, min(protocol.History(test...), shortest/4))
}
