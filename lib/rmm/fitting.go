package rmm

import (
	"context"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
	"neurofit/lib/spike"
)

// fitting is what the members of a fit share.
type fitting struct {
	settings         Settings
	unit             recording.CurrentUnit
	data             *data
	voltage, current [][]float32 // See data.signals.
	splits           []split     // By member.
	layout           *core.Layout
	membranes        []passive
	thresholds       []float64 // Of each cell's spikes, mV.
	guards           []guard
	checkpoint       *checkpoint
	workload         *workload
}

func newFitting(ctx context.Context, sweeps []recording.Circuit, s Settings) (*fitting, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if len(sweeps) == 0 {
		return nil, recording.CheckTraining(nil)
	}
	if err := checkSweeps(slices.Concat(sweeps, s.Validation)); err != nil {
		return nil, err
	}
	s = s.withDefaults(sweeps)
	shape := core.Shape{
		Step:           s.Step,
		TimeConstants:  s.TimeConstants,
		SynapticStates: min(paperSynapticStates, len(s.TimeConstants)),
		Hidden:         s.Hidden,
		SynapticHidden: []int{10, 10, 10},
		Synapses:       s.Synapses,
		Members:        1,
		LeakCentre:     paperMembrane.rest,
	}
	if err := shape.CheckSizes(len(sweeps[0])); err != nil {
		return nil, err
	}
	f := &fitting{settings: s, unit: sweeps[0][0].Unit}
	usable, err := f.divide(sweeps)
	if err != nil {
		return nil, err
	}
	shape.Ranges, err = f.data.ranges(ctx, shape, usable)
	if err != nil {
		return nil, err
	}
	if err := shape.Check(); err != nil {
		return nil, err
	}
	f.layout = core.NewLayout(shape)
	f.voltage, f.current = f.data.signals(f.layout)
	f.measureCells(usable)
	f.use(s.Backend)
	f.checkpoint, err = openCheckpoint(s, slices.Concat(sweeps, s.Validation))
	return f, err
}

// measureCells sets each cell's spike threshold, the membrane that its fit starts from, and its guard.
func (f *fitting) measureCells(usable []span) {
	for cell, voltage := range f.data.voltage {
		joined := recording.Recording{Step: f.layout.Step, Voltage: voltage, Current: f.data.current[cell]}
		f.thresholds = append(f.thresholds, spike.In(joined).Threshold)
		if f.settings.Plain {
			f.membranes = append(f.membranes, paperMembrane)
			continue
		}
		membrane := measureMembrane(voltage, f.data.current[cell], usable, f.layout.Step)
		var sweeps [][]float64
		for _, s := range f.data.sweeps {
			sweeps = append(sweeps, voltage[s.from:s.to])
		}
		f.membranes = append(f.membranes, membrane)
		f.guards = append(f.guards, newGuard(sweeps, f.layout.Step, membrane.rate))
	}
}

func (f *fitting) model(weights []float32) *Model {
	return &Model{layout: f.layout, weights: weights, unit: f.unit, guards: f.guards}
}

func (f *fitting) backend() Backend {
	if f.settings.Backend == nil {
		return fused.Backend{}
	}
	return f.settings.Backend
}
