package rmm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/machine"
	"neurofit/lib/internal/numeric/filter"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// span is the samples from, up to but not including, to.
type span struct{ from, to int }

func (s span) len() int { return s.to - s.from }

// data holds sweeps end to end at the model's step. No filter, shot or run
// crosses a join.
type data struct {
	voltage, current [][]float64 // By cell.
	sweeps           []span
}

func checkCircuit(sweep recording.Circuit) error {
	if len(sweep) == 0 {
		return errors.New("a sweep has no cells")
	}
	for _, cell := range sweep {
		if cell.Len() != sweep[0].Len() {
			return fmt.Errorf("%s has %d samples but %s has %d; the cells of a circuit must be recorded together",
				cell.Name, cell.Len(), sweep[0].Name, sweep[0].Len())
		}
	}
	return nil
}

func checkSweeps(sweeps []recording.Circuit) error {
	for _, sweep := range sweeps {
		if err := checkCircuit(sweep); err != nil {
			return err
		}
		if len(sweep) != len(sweeps[0]) {
			return fmt.Errorf("the sweep of %s has %d cell(s) but the first has %d; give the same cells in each",
				sweep[0].Name, len(sweep), len(sweeps[0]))
		}
	}
	all := slices.Concat(sweeps...)
	if err := recording.CheckTraining(all); err != nil {
		return err
	}
	for _, r := range all {
		if i := slices.IndexFunc(r.Voltage, neuron.Diverged); i >= 0 {
			return fmt.Errorf("%s: the voltage is %g mV at %.6g ms, which no membrane reaches; check its unit",
				r.Name, r.Voltage[i], r.Time(i))
		}
	}
	return nil
}

// smoothingEdge is where the authors' code low-passes the voltage, in Hz.
const smoothingEdge = 2000

// Smooth low-passes a voltage as the authors' code does: by a third-order Butterworth
// filter at 2 kHz, run both ways. Every fit does so itself. At a step, in ms,
// that gives 6 kHz or less, the voltage is returned as it is.
func Smooth(voltage []float64, step float64) []float64 {
	if 1000/step > 3*smoothingEdge {
		return filter.LowPass(3, smoothingEdge, step).ZeroPhase(voltage)
	}
	return voltage
}

func newData(sweeps []recording.Circuit, step float64) (*data, error) {
	d := &data{voltage: make([][]float64, len(sweeps[0])), current: make([][]float64, len(sweeps[0]))}
	for _, sweep := range sweeps {
		from := len(d.voltage[0])
		if float64(from)+sweep[0].Duration()/step > maxSamples {
			return nil, fmt.Errorf("with %s the data pass the limit of %d samples of %g ms; "+
				"check the time step, or fit a window", sweep[0].Name, maxSamples, step)
		}
		for cell, r := range sweep {
			r.Step = sweep[0].Step // They may differ by rounding, and the lengths must not.
			r = r.Resample(step)
			d.voltage[cell] = append(d.voltage[cell], Smooth(r.Voltage, step)...)
			d.current[cell] = append(d.current[cell], r.Current...)
		}
		d.sweeps = append(d.sweeps, span{from, len(d.voltage[0])})
	}
	return d, nil
}

// cut returns a span of each cell's signal.
func cut(signals [][]float64, s span) [][]float64 {
	parts := make([][]float64, len(signals))
	for cell, values := range signals {
		parts[cell] = values[s.from:s.to]
	}
	return parts
}

// replay drives the filters with the measured voltage, from the start of each
// sweep, and visits the state at every sample of the spans, which are in order.
func (d *data) replay(ctx context.Context, layout *core.Layout, spans []span, visit func(t int, s *state)) error {
	for _, sweep := range d.sweeps {
		first := make([]float64, len(d.voltage))
		for cell, voltage := range d.voltage {
			first[cell] = voltage[sweep.from]
		}
		s := newState(layout, first)
		for t := sweep.from; len(spans) > 0 && spans[0].from < sweep.to; t++ {
			if t%(1<<14) == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			for cell, voltage := range d.voltage {
				s.voltage[cell] = voltage[t]
			}
			if t >= spans[0].from {
				visit(t, s)
			}
			if t+1 >= spans[0].to {
				spans = spans[1:]
			}
			s.advanceFilters()
		}
	}
	return nil
}

// ranges returns the least and greatest value of each network input in the spans.
func (d *data) ranges(ctx context.Context, shape core.Shape, spans []span) ([][]core.Range, error) {
	shape.Synapses, shape.Ranges = nil, nil
	var found [][]core.Range
	inputs := 1 + len(shape.TimeConstants)
	unit, empty := core.Range{-1, 1}, core.Range{math.Inf(1), math.Inf(-1)}
	for range d.voltage {
		shape.Ranges = append(shape.Ranges, slices.Repeat([]core.Range{unit}, inputs))
		found = append(found, slices.Repeat([]core.Range{empty}, inputs))
	}
	widen := func(r *core.Range, x float64) {
		if x < r[0] {
			r[0] = x
		}
		if x > r[1] {
			r[1] = x
		}
	}
	err := d.replay(ctx, core.NewLayout(shape), spans, func(_ int, s *state) {
		for cell, ranges := range found {
			widen(&ranges[0], s.voltage[cell])
			for k, x := range s.filters[cell] {
				widen(&ranges[1+k], x)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	for cell, ranges := range found {
		if !(ranges[0].Half() > 1e-6) {
			return nil, fmt.Errorf("the voltage of cell %d is flat after the warm-up, so there is nothing to fit; "+
				"check the channel and the window", cell+1)
		}
	}
	return found, nil
}

// table returns the measured row at each of the given times, which rise and are not the last of a sweep.
func (d *data) table(ctx context.Context, layout *core.Layout, times []int32) ([]float32, error) {
	table := lanes.Floats(len(times) * layout.Width)
	machine.PreferLargePages(table) // Rows are read at random.
	rest := table
	err := d.replay(ctx, layout, instants(times), func(t int, s *state) {
		s.write(rest)
		for cell, block := range layout.Blocks {
			rest[block+core.Current] = float32(d.current[cell][t])
			rest[block+core.Slope] = float32((d.voltage[cell][t+1] - d.voltage[cell][t]) / layout.Step)
		}
		rest = rest[layout.Width:]
	})
	return table, err
}

func instants(times []int32) []span {
	spans := make([]span, len(times))
	for k, t := range times {
		spans[k] = span{int(t), int(t) + 1}
	}
	return spans
}

// signals returns the voltage and the current as shots read them.
func (d *data) signals(layout *core.Layout) (voltage, current [][]float32) {
	for cell, measured := range d.voltage {
		v, u := make([]float32, len(measured)+core.Slack), make([]float32, len(measured)+core.Slack)
		for t := range measured {
			v[t] = float32(layout.VoltageRange(cell).Normalise(measured[t]))
			u[t] = float32(d.current[cell][t])
		}
		voltage, current = append(voltage, v), append(current, u)
	}
	return voltage, current
}
