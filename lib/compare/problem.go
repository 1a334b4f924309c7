package compare

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// Problem is a cell's training data, and the test on which models are scored.
type Problem struct {
	Train, Test []recording.Recording
	History     float64 // How much of each test sweep's voltage a model sees, ms.
	Threshold   float64 // At which spikes are timed, mV.
	// ByCrossing counts every upward crossing of Threshold as a spike, as some published
	// protocols do. Otherwise the spikes are those that package spike finds.
	ByCrossing bool
}

// NewProblem checks the recordings, and takes the spike threshold from the test.
func NewProblem(train, test []recording.Recording, history float64) (Problem, error) {
	if err := errors.Join(recording.CheckTraining(train), recording.CheckTraining(test)); err != nil {
		return Problem{}, err
	}
	p := Problem{Train: train, Test: test, History: history}
	for _, sweep := range test {
		if !(history > 0 && history < sweep.Duration()-sweep.Step) {
			const format = "%s lasts %g ms, so a history of %g ms leaves nothing to score; shorten the history"
			return Problem{}, fmt.Errorf(format, sweep.Name, sweep.Duration(), history)
		}
	}
	if err := model.CheckDrive(p.history(test[0]), test[0].Stimulus(), train[0].Unit); err != nil {
		return Problem{}, fmt.Errorf("%s: %w", test[0].Name, err)
	}
	var scored []recording.Recording
	for _, sweep := range test {
		scored = append(scored, sweep.Slice(len(p.history(sweep)), sweep.Len()))
	}
	p.Threshold = training.Threshold(scored)
	return p, nil
}

// history returns the voltage at the start of a test sweep, which a model is given.
func (p Problem) history(sweep recording.Recording) []float64 {
	return sweep.Slice(0, max(sweep.Samples(p.History), 1)).Voltage
}

// scored returns the part of a trace on a test sweep's grid that follows the history.
func (p Problem) scored(sweep recording.Recording, voltage []float64) []float64 {
	return voltage[len(p.history(sweep)):]
}

// spikes returns the spike times in the scored part of a sweep's voltage or of its forecast, on the sweep's clock.
func (p Problem) spikes(sweep recording.Recording, voltage []float64) []float64 {
	times := training.After(p.allSpikes(sweep, voltage), sweep, len(p.history(sweep)))
	floats.AddConst(sweep.Start, times)
	return times
}

// allSpikes includes those of the history, and counts from the sweep's first sample.
func (p Problem) allSpikes(sweep recording.Recording, voltage []float64) []float64 {
	if p.ByCrossing {
		return spike.Crossings(voltage, sweep.Step, p.Threshold)
	}
	return spike.InForecast(sweep, voltage, p.Threshold)
}
