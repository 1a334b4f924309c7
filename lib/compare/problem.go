// Package compare fits every method to one cell, scores the forecasts on
// recordings that no fit saw, and says which model to trust.
package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
)

// repeatCorrelation is the least correlation of two currents that are the same
// stimulus, measured twice.
const repeatCorrelation = 0.98

// Problem is a cell's training data, and the test on which models are scored.
type Problem struct {
	Train, Test []recording.Recording
	History     float64 // How much of each test sweep's voltage a model sees, ms.
	Threshold   float64 // Spikes are upward crossings of it, mV.
}

// NewProblem checks the recordings, and takes the spike threshold from the test.
func NewProblem(train, test []recording.Recording, history float64) (Problem, error) {
	if err := errors.Join(recording.CheckTraining(train), recording.CheckTraining(test)); err != nil {
		return Problem{}, err
	}
	p := Problem{Train: train, Test: test, History: history}
	for _, sweep := range test {
		if !(history > 0 && history < sweep.Duration()-sweep.Step) {
			return Problem{}, fmt.Errorf("%s lasts %g ms, so a history of %g ms leaves nothing to score; shorten the history",
				sweep.Name, sweep.Duration(), history)
		}
	}
	if err := model.CheckDrive(p.history(test[0]), test[0].Stimulus(), train[0].Unit); err != nil {
		return Problem{}, fmt.Errorf("%s: %w", test[0].Name, err)
	}
	p.Threshold = spike.Detect(p.truth(), test[0].Step).Threshold
	return p, nil
}

func (p Problem) history(sweep recording.Recording) []float64 {
	return sweep.Slice(0, max(sweep.Samples(p.History), 1)).Voltage
}

// scored returns the part of a trace on a test sweep's grid that follows the history.
func (p Problem) scored(sweep recording.Recording, voltage []float64) []float64 {
	return voltage[len(p.history(sweep)):]
}

// truth joins the scored parts of the test sweeps.
func (p Problem) truth() []float64 {
	parts := make([][]float64, len(p.Test))
	for k, sweep := range p.Test {
		parts[k] = p.scored(sweep, sweep.Voltage)
	}
	return slices.Concat(parts...)
}

// spikes returns the spike times in the scored part of a trace, on the sweep's clock.
func (p Problem) spikes(sweep recording.Recording, voltage []float64) []float64 {
	times := spike.Crossings(p.scored(sweep, voltage), sweep.Step, p.Threshold)
	for i := range times {
		times[i] += sweep.Time(len(p.history(sweep)))
	}
	return times
}

// sameStimulus tells repeats from currents that only look alike, such as steps of two heights.
func sameStimulus(a, b recording.Recording) bool {
	if a.Len() != b.Len() || !recording.SameStep(a.Step, b.Step) {
		return false
	}
	first, second := blockMeans(a), blockMeans(b) // The rig's noise is mostly gone from these.
	spread := stat.StdDev(first, nil)
	if !(score.Correlation(first, second) >= repeatCorrelation) || score.RMSE(a.Current, b.Current) > spread {
		return false
	}
	const gainTolerance, holdingTolerance, peakTolerance = 0.01, 0.1, 0.5 // The last two are shares of the spread.
	difference := floats.SubTo(make([]float64, len(first)), second, first)
	holding, gain := stat.Mean(difference, nil), stat.StdDev(second, nil)/spread
	floats.AddConst(-holding, difference)
	return math.Abs(gain-1) <= gainTolerance && math.Abs(holding) <= holdingTolerance*spread && floats.Norm(difference, math.Inf(1)) <= peakTolerance*spread
}

// blockMeans returns the mean current over each 2 ms.
func blockMeans(r recording.Recording) (means []float64) {
	for block := range slices.Chunk(r.Current, max(r.Samples(2), 1)) {
		means = append(means, stat.Mean(block, nil))
	}
	return means
}

// Repeatability returns the mean coincidence, at ±4 ms, between test sweeps
// that had the same stimulus: how well the cell forecasts itself. ok is false
// when there are no such repeats with spikes.
func (p Problem) Repeatability() (coincidence float64, ok bool) {
	spikes := make([][]float64, len(p.Test))
	for i, sweep := range p.Test {
		spikes[i] = spike.Crossings(p.scored(sweep, sweep.Voltage), sweep.Step, p.Threshold)
	}
	var pairs []float64
	for i, a := range p.Test {
		duration := float64(len(p.scored(a, a.Voltage))-1) * a.Step
		for j, b := range p.Test {
			if i != j && len(spikes[i]) > 0 && sameStimulus(a, b) {
				pairs = append(pairs, score.Coincidence(spikes[i], spikes[j], 4, duration))
			}
		}
	}
	if len(pairs) == 0 {
		return 0, false
	}
	return stat.Mean(pairs, nil), true
}

// reusesStimulus reports whether a test sweep begins with the current of a training sweep.
func (p Problem) reusesStimulus() bool {
	return slices.ContainsFunc(p.Test, func(test recording.Recording) bool {
		return slices.ContainsFunc(p.Train, func(train recording.Recording) bool {
			n := min(test.Len(), train.Len())
			return sameStimulus(test.Slice(0, n), train.Slice(0, n))
		})
	})
}
