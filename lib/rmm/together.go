package rmm

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/fused"
	"neurofit/lib/rmm/internal/lanes"
)

// Together is how many sweeps ObserveAll runs at once.
const Together = lanes.N

// fewestTogether is how many sweeps cost as much one by one.
const fewestTogether = 7

// ObserveAll is Observe for many sweeps, and calls visit with the index and the
// run of each. A run that diverges has a *neuron.DivergedError and no prediction;
// the others go on. A prediction is visit's only until it returns.
//
// A Plain model runs sweeps of one length, at its own step, side by side in the
// processor's vector lanes, which is several times faster. That is in single
// precision, so a long free run may slip at another burst than Observe's does,
// and it leaves the synaptic currents at 0 during the history.
func (m *Model) ObserveAll(
	ctx context.Context, sweeps []recording.Circuit, history, gain float64,
	visit func(sweep int, p Prediction, diverged error),
) error {
	for _, sweep := range sweeps {
		if err := m.checkObserver(sweep, history, gain); err != nil {
			return err
		}
	}
	first := 0
	for group := range slices.Chunk(sweeps, Together) {
		o := observation{model: m, sweeps: group, history: history, gain: gain}
		o.visit = func(k int, p Prediction, diverged error) { visit(first+k, p, diverged) }
		run := o.inTurn
		if o.fitsInLanes() {
			run = o.inLanes
		}
		if err := run(ctx); err != nil {
			return err
		}
		first += len(group)
	}
	return nil
}

// observation is the arguments of ObserveAll, for at most Together sweeps.
type observation struct {
	model         *Model
	sweeps        []recording.Circuit
	history, gain float64
	visit         func(sweep int, p Prediction, diverged error)
}

func (o observation) fitsInLanes() bool {
	if o.model.guards != nil || len(o.sweeps) < fewestTogether {
		return false
	}
	for _, sweep := range o.sweeps {
		if sweep[0].Len() != o.sweeps[0][0].Len() || !recording.SameStep(sweep[0].Step, o.model.Step()) {
			return false
		}
	}
	return true
}

func (o observation) inTurn(ctx context.Context) error {
	for k, sweep := range o.sweeps {
		p, err := o.model.Observe(ctx, sweep, o.history, o.gain)
		if _, diverged := errors.AsType[*neuron.DivergedError](err); err != nil && !diverged {
			return err
		}
		o.visit(k, p, err)
	}
	return nil
}

// starts returns a row for each sweep, with the filters settled at the mean of its history.
func (o observation) starts(last int) []float32 {
	layout := o.model.layout
	table := make([]float32, len(o.sweeps)*layout.Width)
	means := make([]float64, layout.Cells())
	for k, sweep := range o.sweeps {
		for cell, r := range sweep {
			means[cell] = stat.Mean(r.Voltage[:last+1], nil)
		}
		newState(layout, means).write(table[k*layout.Width:])
	}
	return table
}

func (o observation) inLanes(ctx context.Context) error {
	m, sweeps, gain := o.model, o.sweeps, o.gain
	samples := sweeps[0][0].Len()
	last := sweeps[0][0].Samples(o.history) // The last measured sample.
	runner := fused.NewRunner(m.layout, m.weights, o.starts(last))
	results := newTracks(m.Cells()+len(runner.Synaptic), samples)
	defer results.release()
	currents, voltages := newFeed(m.Cells()), newFeed(m.Cells())
	for t := range samples {
		if t%feedSteps == 0 {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if t+feedSteps > last {
				currents.load(sweeps, t, func(r *recording.Recording) []float64 { return r.Current })
			}
			if t <= last || gain > 0 {
				voltages.load(sweeps, t, func(r *recording.Recording) []float64 { return r.Voltage })
			}
		}
		runner.Current, runner.Measured = currents[t%feedSteps], voltages[t%feedSteps]
		switch {
		case t < last:
			runner.Follow()
			continue
		case t == last:
			runner.Step(1)
		default:
			runner.Step(float32(gain))
		}
		results.record(t-last, runner.Voltage, runner.Synaptic)
	}
	signals := matrix(results.signals, samples)
	for k, sweep := range sweeps {
		results.read(k, cut(signals, span{last, samples}))
		for cell, r := range sweep {
			copy(signals[cell], r.Voltage[:last+1])
		}
		voltage, synaptic := signals[:m.Cells()], signals[m.Cells():]
		if err := m.firstDivergence(voltage); err != nil {
			o.visit(k, Prediction{}, err)
		} else {
			o.visit(k, m.prediction(voltage, synaptic), nil)
		}
	}
	return nil
}

func (m *Model) firstDivergence(voltages [][]float64) (err error) {
	end := len(voltages[0])
	for _, voltage := range voltages {
		if t := slices.IndexFunc(voltage[:end], neuron.Diverged); t >= 0 {
			err = &neuron.DivergedError{Time: float64(t) * m.Step(), Voltage: voltage[t]}
			end = t // Another cell counts only if it diverged sooner.
		}
	}
	return err
}
