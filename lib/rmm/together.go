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
func (m *Model) ObserveAll(ctx context.Context, sweeps []recording.Circuit, history, gain float64, visit func(sweep int, p Prediction, diverged error)) error {
	for _, sweep := range sweeps {
		if _, _, err := m.observed(sweep, history, gain); err != nil {
			return err
		}
	}
	first := 0
	for group := range slices.Chunk(sweeps, Together) {
		observe := m.observeInTurn
		if m.fitInLanes(group) {
			observe = m.observeInLanes
		}
		if err := observe(ctx, group, history, gain, func(k int, p Prediction, diverged error) { visit(first+k, p, diverged) }); err != nil {
			return err
		}
		first += len(group)
	}
	return nil
}

func (m *Model) fitInLanes(sweeps []recording.Circuit) bool {
	return m.guards == nil && len(sweeps) >= fewestTogether && !slices.ContainsFunc(sweeps, func(s recording.Circuit) bool {
		return s[0].Len() != sweeps[0][0].Len() || !recording.SameStep(s[0].Step, m.Step())
	})
}

func (m *Model) observeInTurn(ctx context.Context, sweeps []recording.Circuit, history, gain float64, visit func(int, Prediction, error)) error {
	for k, sweep := range sweeps {
		p, err := m.Observe(ctx, sweep, history, gain)
		if _, diverged := errors.AsType[*neuron.DivergedError](err); err != nil && !diverged {
			return err
		}
		visit(k, p, err)
	}
	return nil
}

func (m *Model) observeInLanes(ctx context.Context, sweeps []recording.Circuit, history, gain float64, visit func(int, Prediction, error)) error {
	samples, last := sweeps[0][0].Len(), sweeps[0][0].Samples(history) // The last measured sample.
	table, means := make([]float32, len(sweeps)*m.layout.Width), make([]float64, m.Cells())
	for k, sweep := range sweeps {
		for cell, r := range sweep {
			means[cell] = stat.Mean(r.Voltage[:last+1], nil)
		}
		newState(m.layout, means).write(table[k*m.layout.Width:])
	}
	runner := fused.NewRunner(m.layout, m.weights, table)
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
		if err := m.firstDivergence(signals[:m.Cells()]); err != nil {
			visit(k, Prediction{}, err)
		} else {
			visit(k, m.prediction(signals[:m.Cells()], signals[m.Cells():]), nil)
		}
	}
	return nil
}

func (m *Model) firstDivergence(voltages [][]float64) (err error) {
	end := len(voltages[0])
	for _, voltage := range voltages {
		if t := slices.IndexFunc(voltage[:end], neuron.Diverged); t >= 0 {
			end, err = t, &neuron.DivergedError{Time: float64(t) * m.Step(), Voltage: voltage[t]}
		}
	}
	return err
}
