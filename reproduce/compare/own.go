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
	shortest := 10.0 * history
	for i, sweep := range sweeps {
		switch {
		case len(sweeps) < 3:
			cut := 2 * sweep.Len() / 3
			train, test = append(train, sweep.Slice(0, cut)), append(test, sweep.Slice(cut, sweep.Len()))
		case i%3 == 1:
			test = append(test, sweep)
		default:
			train = append(train, sweep)
		}
	}
	for _, sweep := range test {
		shortest = min(shortest, sweep.Duration())
	}
	return compare.NewProblem(train, test, min(protocol.History(test...), shortest/4))
}
