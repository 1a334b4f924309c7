package dic

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/machine"
	"neurofit/lib/dic"
	"neurofit/lib/recording"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Timing is in ms of processor time, so that a busy machine does not turn a verdict.
type Timing struct {
	Populating []float64 // From 40 spikes to 500 neurons, by repeat.
	Simulating float64   // Those neurons, once.
}

// Timings times a network's pipeline.
var Timings = store.Experiment[Network, Timing]{Name: "dic/timings", Run: runTiming, Serial: true}

func runTiming(ctx context.Context, n Network) (t Timing, err error) {
	m, err := n.Load(ctx)
	if err != nil {
		return t, err
	}
	since := func(start time.Duration) float64 {
		return math.Ceil(1000 * (machine.ProcessorTime() - start).Seconds())
	}
	var p *dic.Population
	train := recording.SpikeTrain{Times: floats.Span(make([]float64, 40), 0, 3000)}
	for i := range 21 {
		start := machine.ProcessorTime()
		if p, err = m.Populate(ctx, train, dic.Settings{Size: 500, Seed: seed.For("dic/speed", i)}); err != nil {
			return t, err
		}
		t.Populating = append(t.Populating, since(start))
	}
	start := machine.ProcessorTime()
	_, _, err = p.Simulate(ctx, p.Family.Protocol())
	t.Simulating = since(start)
	return t, err
}
