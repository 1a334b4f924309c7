package training

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
)

// What CheckFiring runs: the stretches with the most spikes.
const (
	firingStretches = 3
	firingStretch   = 3000 // ms.
)

// stretch is a part of a sweep, with the spikes of each cell after its history.
type stretch struct {
	cells   recording.Circuit
	history int // Samples.
	spikes  []int
	total   int
}

// Firing is how a model fires on the busiest stretches of its own training data.
type Firing struct {
	Recorded, Fired []int // Spikes, by cell.
	Diverged        bool
}

// CheckFiring runs a model freely under the current of its training data.
func CheckFiring(ctx context.Context, predict model.Predictor, sweeps []recording.Circuit) (Firing, error) {
	thresholds := cellThresholds(sweeps)
	f := Firing{Recorded: make([]int, len(thresholds)), Fired: make([]int, len(thresholds))}
	for _, s := range busiestStretches(sweeps, thresholds) {
		var histories [][]float64
		var drives []recording.Stimulus
		for cell, part := range s.cells {
			histories, drives = append(histories, part.Voltage[:s.history]), append(drives, part.Stimulus())
			f.Recorded[cell] += s.spikes[cell]
		}
		run, err := predict(ctx, histories, drives, false)
		if f.Diverged = errors.As(err, new(*neuron.DivergedError)); f.Diverged {
			return f, nil
		} else if err != nil {
			return f, err
		}
		for cell, voltage := range run.Voltages {
			part := s.cells[cell]
			f.Fired[cell] += len(After(spike.InForecast(part, voltage, thresholds[cell]), part, s.history))
		}
	}
	return f, nil
}

// After returns the spike times of a sweep that follow its first samples.
func After(times []float64, sweep recording.Recording, samples int) []float64 {
	first, _ := slices.BinarySearch(times, float64(samples)*sweep.Step)
	return times[first:]
}

// Share returns the model's spikes over those of the cells: 0 if it diverged, and 1 if they have none.
func (f Firing) Share() float64 {
	recorded, fired := 0, 0
	for cell := range f.Recorded {
		recorded, fired = recorded+f.Recorded[cell], fired+f.Fired[cell]
	}
	switch {
	case f.Diverged:
		return 0
	case recorded == 0:
		return 1
	}
	return float64(fired) / float64(recorded)
}

// Warnings names a run that diverged, and each cell of which the model gives under a tenth of the spikes.
func (f Firing) Warnings() (warnings []string) {
	if f.Diverged {
		const remedy = "do not trust its forecasts"
		return []string{"run freely under the current of its own training data, the model diverges; " + remedy}
	}
	for cell := range f.Recorded {
		if 10*f.Fired[cell] >= f.Recorded[cell] {
			continue
		}
		subject := "the model"
		if len(f.Recorded) > 1 {
			subject = fmt.Sprint("cell ", cell+1, " of the model")
		}
		const silent = "%s does not fire on its training data: " +
			"run freely, it gives %d spikes where the cell gave %d; " +
			"do not use it for spikes, and try another method"
		warnings = append(warnings, fmt.Sprintf(silent, subject, f.Fired[cell], f.Recorded[cell]))
	}
	return warnings
}

// History returns how many samples of a sweep start a forecast that a fit makes of its own data:
// what protocol.History gives, and a tenth of the sweep at most.
func History(sweep recording.Recording) int {
	return max(min(sweep.Samples(protocol.History(sweep)), sweep.Len()/10), 1)
}

func cellThresholds(sweeps []recording.Circuit) []float64 {
	thresholds := make([]float64, len(sweeps[0]))
	for cell := range thresholds {
		thresholds[cell] = Threshold(OfCell(sweeps, cell))
	}
	return thresholds
}

func busiestStretches(sweeps []recording.Circuit, thresholds []float64) []stretch {
	var all []stretch
	for _, sweep := range sweeps {
		length, samples := sweep[0].Len(), max(sweep[0].Samples(firingStretch), 2)
		for from := 0; from+1 < length; from += samples {
			to := min(from+samples, length)
			s := stretch{history: History(sweep[0].Slice(from, to))}
			for cell, whole := range sweep {
				part := whole.Slice(from, to)
				count := len(After(spike.Times(part, thresholds[cell]), part, s.history))
				s.cells, s.spikes, s.total = append(s.cells, part), append(s.spikes, count), s.total+count
			}
			if s.total > 0 {
				all = append(all, s)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b stretch) int { return cmp.Compare(b.total, a.total) })
	return all[:min(len(all), firingStretches)]
}
