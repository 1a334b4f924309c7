package training

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// What CheckFiring runs: the stretches with the most spikes.
const (
	firingStretches = 3
	firingStretch   = 3000 // ms.
	firingHistory   = 100  // ms; at most a tenth of the stretch.
)

// stretch is a part of a sweep, with the spikes of each cell after its history.
type stretch struct {
	cells   recording.Circuit
	history int // Samples.
	spikes  []int
	total   int
}

// CheckFiring runs a model freely under the current of its training data. It
// warns if the run diverges, and of each cell that fires there while the model
// gives under a tenth of its spikes.
func CheckFiring(ctx context.Context, predict model.Predictor, sweeps []recording.Circuit) ([]string, error) {
	thresholds := cellThresholds(sweeps)
	recorded, fired := make([]int, len(thresholds)), make([]int, len(thresholds))
	for _, s := range busiestStretches(sweeps, thresholds) {
		var histories [][]float64
		var drives []recording.Stimulus
		for _, cell := range s.cells {
			histories, drives = append(histories, cell.Voltage[:s.history]), append(drives, cell.Stimulus())
		}
		run, err := predict(ctx, histories, drives, false)
		if errors.As(err, new(*model.DivergedError)) {
			return []string{"run freely under the current of its own training data, the model diverges; do not trust its forecasts"}, nil
		}
		if err != nil {
			return nil, err
		}
		for cell, voltage := range run.Voltages {
			recorded[cell] += s.spikes[cell]
			fired[cell] += len(spike.Crossings(voltage[s.history:], s.cells[cell].Step, thresholds[cell]))
		}
	}
	var warnings []string
	for cell := range thresholds {
		if 10*fired[cell] >= recorded[cell] {
			continue
		}
		subject := "the model"
		if len(thresholds) > 1 {
			subject = fmt.Sprint("cell ", cell+1, " of the model")
		}
		warnings = append(warnings, fmt.Sprintf("%s does not fire on its training data: run freely, it gives %d spikes where the cell gave %d; "+
			"do not use it for spikes, and try another method", subject, fired[cell], recorded[cell]))
	}
	return warnings, nil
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
			s := stretch{history: max(min(sweep[0].Samples(firingHistory), (to-from)/10), 1)}
			for cell, whole := range sweep {
				part := whole.Slice(from, to)
				count := len(spike.Crossings(part.Voltage[s.history:], part.Step, thresholds[cell]))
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
