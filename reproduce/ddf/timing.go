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
	Name: "ddf/timing", Run: measureTimes, Serial: true,
	Jobs: func(s scale.Scale) (jobs []Timed) {
		for repeat := range s.Repeats() {
			jobs = append(jobs, Timed{500, repeat}, Timed{100, repeat})
		}
		return jobs
	},
}

func measureTimes(ctx context.Context, size Timed) (t Times, err error) {
	cell, err := drawn(size.Repeat, 0, 2000).Load(ctx)
	if err != nil {
		return t, err
	}
	fastest := func(work func()) float64 {
		least := math.Inf(1)
		for i := 0; i < 2 && err == nil; i++ {
			start := machine.ProcessorTime()
			work()
			least = min(least, (machine.ProcessorTime() - start).Seconds())
		}
		return least
	}
	settings := Fixed(size.Centres)
	settings.Workers = 1
	var m *ddf.Model
	t.Integration = fastest(func() { _, err = neuron.Simulate(ctx, neuron.NaKL{}, cell.Stimulus(), neuron.Options{}) })
	t.Training = fastest(func() { m, _, err = ddf.Fit(ctx, []recording.Recording{cell.Window(0, 500)}, settings) })
	if err != nil {
		return t, err
	}
	// A step costs the same under any current, and without one no run ends early by diverging.
	rest := cell.Stimulus()
	rest.Current = make([]float64, cell.Len())
	t.Forecast = fastest(func() { _, err = m.Forecast(ctx, cell.Voltage[:100], rest) })
	return t, err
}
