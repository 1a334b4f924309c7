package ddf

import (
	"context"
	"math"

	"neurofit/internal/machine"
	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Times are processor seconds on one thread, the lesser of two runs.
type Times struct {
	Integration float64 // 100,000 Runge-Kutta steps of NaKL.
	Training    float64 // On 25,000 samples, k-means included.
	Forecast    float64 // 100,000 steps of the map.
}

// Timed is one measurement at a number of centres.
type Timed struct{ Centres, Repeat int }

// Timing repeats the measurements of section 6.1.1, at 500 and 100 centres in turn.
var Timing = store.Experiment[Timed, Times]{
	Name:   "ddf/timing",
	Run:    measureTimes,
	Serial: true,
	Jobs: func(s scale.Scale) (jobs []Timed) {
		for repeat := range s.Repeats() {
			jobs = append(jobs, Timed{Centres: 500, Repeat: repeat}, Timed{Centres: 100, Repeat: repeat})
		}
		return jobs
	},
}

func measureTimes(ctx context.Context, size Timed) (t Times, err error) {
	cell, err := drawn(size.Repeat, 0, 2000).Load(ctx)
	if err != nil {
		return t, err
	}
	t.Integration, err = fastest(func() error {
		_, err := neuron.Simulate(ctx, neuron.NaKL{}, cell.Stimulus(), neuron.Options{})
		return err
	})
	if err != nil {
		return t, err
	}

	settings := Fixed(size.Centres)
	settings.Workers = 1
	var m *ddf.Model
	t.Training, err = fastest(func() (err error) {
		m, _, err = ddf.Fit(ctx, []recording.Recording{cell.Window(0, 500)}, settings)
		return err
	})
	if err != nil {
		return t, err
	}

	// A step costs the same under any current, and without one no run ends early by diverging.
	rest := cell.Stimulus()
	rest.Current = make([]float64, cell.Len())
	t.Forecast, err = fastest(func() error {
		_, err := m.Forecast(ctx, cell.Voltage[:100], rest)
		return err
	})
	return t, err
}

// fastest does some work twice, and returns the lesser processor time, in seconds.
func fastest(work func() error) (float64, error) {
	least := math.Inf(1)
	for range 2 {
		start := machine.ProcessorTime()
		if err := work(); err != nil {
			return 0, err
		}
		least = min(least, (machine.ProcessorTime() - start).Seconds())
	}
	return least, nil
}
