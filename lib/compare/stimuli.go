package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/score"
)

// repeatCorrelation is the least correlation of two currents that are the same stimulus, measured twice.
const repeatCorrelation = 0.98

// stimulus is a current with its summary, so that most pairs can be told apart at a glance.
type stimulus struct {
	sweep        recording.Recording
	blocks       []float64 // The rig's noise is mostly gone from these.
	mean, spread float64
}

func stimulusOf(sweep recording.Recording) stimulus {
	s := stimulus{sweep: sweep, blocks: protocol.Blocks(sweep)}
	s.mean, s.spread = stat.MeanStdDev(s.blocks, nil)
	return s
}

// same tells repeats from currents that only look alike, such as steps of two heights.
func (a stimulus) same(b stimulus) bool {
	const (
		gainTolerance    = 0.01
		holdingTolerance = 0.1 // A share of the spread.
		peakTolerance    = 0.5 // Likewise.
	)
	if a.sweep.Len() != b.sweep.Len() || !recording.SameStep(a.sweep.Step, b.sweep.Step) {
		return false
	}
	holding := b.mean - a.mean // The change of the holding current.
	gain := b.spread / a.spread
	if !(math.Abs(gain-1) <= gainTolerance && math.Abs(holding) <= holdingTolerance*a.spread) {
		return false
	}
	near := func(x, y float64) bool { return math.Abs(y-x-holding) <= peakTolerance*a.spread }
	return slices.EqualFunc(a.blocks, b.blocks, near) &&
		score.Correlation(a.blocks, b.blocks) >= repeatCorrelation &&
		score.RMSE(a.sweep.Current, b.sweep.Current) <= a.spread
}

// groupByStimulus lists the sweeps that had each stimulus, in the order of their first.
func groupByStimulus(sweeps []recording.Recording) (groups [][]int) {
	var firsts []stimulus
	for k, sweep := range sweeps {
		own := stimulusOf(sweep)
		if g := slices.IndexFunc(firsts, func(first stimulus) bool { return first.same(own) }); g >= 0 {
			groups[g] = append(groups[g], k)
		} else {
			groups = append(groups, []int{k})
			firsts = append(firsts, own)
		}
	}
	return groups
}

// reusesStimulus reports whether a test sweep begins with the current of a training sweep.
func (p Problem) reusesStimulus() bool {
	// The start of each sweep is summarised once for each length, and not for each pair.
	type opening struct {
		first   *float64 // Identifies the sweep.
		samples int
	}
	known := map[opening]stimulus{}
	start := func(sweep recording.Recording, samples int) stimulus {
		key := opening{&sweep.Current[0], samples}
		if _, seen := known[key]; !seen {
			known[key] = stimulusOf(sweep.Slice(0, samples))
		}
		return known[key]
	}
	return slices.ContainsFunc(p.Test, func(test recording.Recording) bool {
		return slices.ContainsFunc(p.Train, func(train recording.Recording) bool {
			n := min(test.Len(), train.Len())
			return start(test, n).same(start(train, n))
		})
	})
}
