package rmm

import (
	"context"
	"slices"

	"neurofit/lib/neuron"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// packed is a network laid out for one sample at a time.
type packed struct {
	*core.Network
	values  [][]float32 // The input of each layer: the constant 1, then values, then zeros.
	weights [][]float32 // Of each hidden layer, as lanes.Layer takes them, block after block.
	output  []float32
}

func even(n int) int { return n + n%2 }

func pack(n *core.Network, weights []float32) packed {
	last := len(n.Layers) - 1
	p := packed{Network: n, output: n.Layers[last].Of(weights)}
	p.values = append(p.values, make([]float32, even(n.Layers[0].In)))
	for _, layer := range n.Layers[:last] {
		inputs := even(layer.In)
		blocks := (layer.Out + lanes.Units - 1) / lanes.Units
		columns := lanes.Floats(blocks * inputs * lanes.Units) // By block, input and unit.
		for k, w := range layer.Of(weights) {
			o, i := k/layer.In, k%layer.In
			block, unit := o/lanes.Units, o%lanes.Units
			columns[(block*inputs+i)*lanes.Units+unit] = w
		}
		p.weights = append(p.weights, columns)
		p.values = append(p.values, make([]float32, 2+blocks*lanes.Units))
	}
	for _, values := range p.values {
		values[0] = 1
	}
	return p
}

func (p *packed) evaluateLayer(k int) {
	x := p.values[k][:even(p.Layers[k].In)]
	for o := 0; o < p.Layers[k].Out; o += lanes.Units {
		units := (*[lanes.Units]float32)(p.values[k+1][1+o:])
		lanes.Layer(units, p.weights[k][o*len(x):], x)
	}
}

func (p *packed) evaluateOutput() float64 {
	var odd, sum float32
	for i, x := range p.values[len(p.weights)][:len(p.output)] {
		odd, sum = sum+p.output[i]*x, odd // Two chains of additions run side by side.
	}
	return float64(odd + sum)
}

// runner steps a model.
type runner struct {
	*state
	model    *Model
	networks []packed
	depth    int
	row      []float32
	outward  []float64 // By cell.
	synaptic []float64 // By synapse, inward.
	slow     []float64 // By cell, for the guards.
}

func newRunner(m *Model, start *state) *runner {
	r := &runner{
		state:    start,
		model:    m,
		row:      make([]float32, m.layout.Width),
		outward:  make([]float64, m.Cells()),
		synaptic: make([]float64, len(m.layout.Synapses)),
		slow:     slices.Clone(start.voltage),
	}
	for cell, g := range m.guards { // A start within a spike is no plateau.
		r.slow[cell] = min(r.slow[cell], g.Plateau)
	}
	for i := range m.layout.Networks {
		r.networks = append(r.networks, pack(&m.layout.Networks[i], m.weights))
		r.depth = max(r.depth, len(r.networks[i].weights))
	}
	return r
}

// evaluate sets the currents from the present state.
func (r *runner) evaluate() {
	if r.model.precise {
		r.evaluatePrecisely()
		return
	}
	r.write(r.row)
	for i := range r.networks {
		p := &r.networks[i]
		p.values[0][1] = r.row[r.layout.Blocks[p.Cell]+core.Voltage]
		copy(p.values[0][2:], r.row[p.Source:][:p.States()])
	}
	for k := range r.depth { // Layer by layer, so that the networks' latencies overlap.
		for i := range r.networks {
			if p := &r.networks[i]; k < len(p.weights) {
				p.evaluateLayer(k)
			}
		}
	}
	for cell, v := range r.voltage {
		r.outward[cell] = r.model.leak(cell, v)
	}
	clear(r.synaptic)
	for i := range r.networks {
		p := &r.networks[i]
		current := p.evaluateOutput()
		if p.Prior {
			current *= r.voltage[p.Cell] - p.Reversal
		}
		r.outward[p.Cell] += current
		if p.Synapse >= 0 {
			r.synaptic[p.Synapse] -= current
		}
	}
}

// course is what a run follows, by cell, at the model's step.
type course struct {
	current  [][]float64
	measured [][]float64 // Needed where known or gain call for it.
	known    int         // So many first samples take the measured voltage;
	gain     float64     // later ones move this far towards it.
	synaptic bool        // Whether to record the synaptic currents.
}

// run is the fast form of PaperModel.Observe. It returns the voltages, before
// any correction by the gain, and the synaptic currents.
func (r *runner) run(ctx context.Context, c course) (voltage, synaptic [][]float64, err error) {
	n, step := len(c.current[0]), r.layout.Step
	voltage = matrix(len(r.voltage), n)
	if c.synaptic {
		synaptic = matrix(len(r.synaptic), n)
	}
	for t := range n {
		if t%(1<<12) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		for cell, v := range r.voltage {
			if t < c.known {
				v = c.measured[cell][t]
			} else if neuron.Diverged(v) {
				return nil, nil, &neuron.DivergedError{Time: float64(t) * step, Voltage: v}
			}
			voltage[cell][t] = v
			if c.gain > 0 {
				v += c.gain * (c.measured[cell][t] - v)
			}
			r.voltage[cell] = v
		}
		r.evaluate()
		for k := range synaptic {
			synaptic[k][t] = r.synaptic[k]
		}
		r.advanceFilters()
		for cell, v := range r.voltage {
			// v⁺ = v + δ·(u − h)/C.
			v += step * r.model.own(cell, core.Elastance) * (c.current[cell][t] - r.outward[cell])
			if r.model.guards != nil {
				v = r.model.guards[cell].restrain(v, &r.slow[cell], step)
			}
			r.voltage[cell] = v
		}
	}
	return voltage, synaptic, nil
}

func matrix(rows, columns int) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = make([]float64, columns)
	}
	return m
}
