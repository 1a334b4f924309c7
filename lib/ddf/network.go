package ddf

import (
	"context"
	"errors"
	"fmt"
	"math"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// Node is one DDF neuron of a network. Nodes may share a Model.
type Node struct {
	Model   *Model
	History []float64          // The first voltages, as for Model.Forecast.
	Drive   recording.Stimulus // The zero value injects nothing.
}

// ForecastNetwork runs connected DDF neurons (sections 8 and 9), and returns
// each one's voltage. Coupling currents enter a cell as its injected current
// does, by the trapezoid rule. The models must share a step and a unit, the
// histories a length, and the drives a time grid.
func ForecastNetwork(ctx context.Context, nodes []Node, wiring neuron.Wiring) ([][]float64, error) {
	grid, err := checkNodes(nodes)
	if err := errors.Join(err, wiring.Check(len(nodes))); err != nil {
		return nil, err
	}
	first := nodes[0].Model
	voltages, currents := make([][]float64, len(nodes)), make([][]float64, len(nodes))
	silence := make([]float64, len(first.resample(grid.Current, grid.Step)))
	for i, node := range nodes {
		voltages[i], currents[i] = first.resample(node.History, grid.Step), silence
		if node.Drive.Current != nil {
			currents[i] = first.resample(node.Drive.Current, grid.Step)
		}
		voltages[i] = append(make([]float64, 0, len(silence)), voltages[i]...)
	}
	net := newNetwork(nodes, voltages, wiring)
	for n := len(voltages[0]); n < len(silence); n++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, v := range net.advance(currents, n) {
			if neuron.Diverged(v) {
				return nil, fmt.Errorf("cell %d: %w", i, &neuron.DivergedError{Time: float64(n) * first.Step, Voltage: v})
			}
			voltages[i] = append(voltages[i], v)
		}
	}
	for i, node := range nodes {
		voltages[i] = first.restore(voltages[i], node.History, grid)
	}
	return voltages, nil
}

// checkNodes returns one of the drives, whose time grid they all share.
func checkNodes(nodes []Node) (grid recording.Stimulus, err error) {
	for _, node := range nodes {
		if node.Drive.Current != nil {
			grid = node.Drive
		}
	}
	if grid.Current == nil {
		return grid, errors.New("a network needs a drive for at least one cell, if only of zeros, to set its duration")
	}
	for i, node := range nodes {
		if node.Drive.Current == nil {
			node.Drive = grid
		}
		switch m := node.Model; {
		case m == nil || !(m.CurrentWeight > 0):
			err = errors.New("it needs a model with a positive capacitance")
		case !recording.SameStep(m.Step, nodes[0].Model.Step):
			err = fmt.Errorf("its step is %g ms but that of cell 0 is %g ms; fit both with one step", m.Step, nodes[0].Model.Step)
		case len(node.History) != len(nodes[0].History):
			err = errors.New("its history differs in length from that of cell 0")
		case len(node.Drive.Current) != len(grid.Current) || !recording.SameStep(node.Drive.Step, grid.Step) || node.Drive.Unit != grid.Unit:
			err = errors.New("its drive differs from another's in length, step or unit")
		default:
			err = errors.Join(m.check(), model.CheckDrive(node.History, node.Drive, m.Unit))
		}
		if err != nil {
			return grid, fmt.Errorf("cell %d: %w", i, err)
		}
	}
	return grid, nil
}

// network is a set of connected cells in motion.
type network struct {
	cells  []*cell
	wiring neuron.Wiring
	step   float64

	voltage, known []float64 // Per cell: the latest voltage, and the next less its coupling at the end of the step.
	// The coupling current into cell i is source[i] − conductance[i]·V.
	source, conductance []float64
	open, carried       []float64 // Per synapse: A, and the part of the next A that the start of the step fixes.
}

func newNetwork(nodes []Node, histories [][]float64, wiring neuron.Wiring) *network {
	perCell := func() []float64 { return make([]float64, len(nodes)) }
	net := &network{
		wiring: wiring, step: nodes[0].Model.Step, voltage: perCell(), known: perCell(), source: perCell(), conductance: perCell(),
		open: make([]float64, len(wiring.Synapses)), carried: make([]float64, len(wiring.Synapses)),
	}
	for i, node := range nodes {
		net.cells = append(net.cells, node.Model.start(histories[i]))
		net.voltage[i] = net.cells[i].state[0]
	}
	for k, s := range wiring.Synapses { // Each synapse has followed its cell's history.
		history := histories[s.From]
		net.open[k], _ = s.Receptor.Kinetics(history[0])
		for n := 1; n < len(history); n++ {
			net.open[k] = net.finishGate(s, net.startGate(s, net.open[k], history[n-1]), history[n])
		}
	}
	net.couple()
	return net
}

// startGate and finishGate are the two halves of a trapezoid step of A.
func (net *network) startGate(s neuron.Synapse, open, presynaptic float64) float64 {
	target, tau := s.Receptor.Kinetics(presynaptic)
	return open + net.step/(2*tau)*(target-open)
}

func (net *network) finishGate(s neuron.Synapse, carried, presynaptic float64) float64 {
	target, tau := s.Receptor.Kinetics(presynaptic)
	k := net.step / (2 * tau)
	return clip((carried+k*target)/(1+k), 0, 1) // A gate much faster than the step would overshoot.
}

// couple sums the connections at the latest voltages and open fractions.
func (net *network) couple() {
	clear(net.source)
	clear(net.conductance)
	for _, j := range net.wiring.Junctions {
		for k, i := range j.Cells {
			net.source[i] += j.Conductance[k] * net.voltage[j.Cells[1-k]]
			net.conductance[i] += j.Conductance[k]
		}
	}
	for k, s := range net.wiring.Synapses {
		net.source[s.To] += s.Conductance * net.open[k] * s.Receptor.Reversal
		net.conductance[s.To] += s.Conductance * net.open[k]
	}
}

// advance steps to sample n of currents, and returns the voltages there.
//
// The trapezoid rule makes each new voltage depend on the others'. Jacobi
// iteration solves for them at a cost that is linear in the connections.
func (net *network) advance(currents [][]float64, n int) []float64 {
	const tolerance, mostSweeps = 1e-10, 1000 // The former in mV.
	for i, c := range net.cells {
		input := currents[i][n-1] + currents[i][n] + net.source[i] - net.conductance[i]*net.voltage[i]
		net.known[i] = c.intrinsic() + c.model.CurrentWeight*input/2
	}
	for k, s := range net.wiring.Synapses {
		net.carried[k] = net.startGate(s, net.open[k], net.voltage[s.From])
	}
	for sweep := range mostSweeps {
		change := 0.0
		for i, c := range net.cells {
			half := c.model.CurrentWeight / 2
			v := c.confine((net.known[i] + half*net.source[i]) / (1 + half*net.conductance[i]))
			change, net.voltage[i] = max(change, math.Abs(v-net.voltage[i])), v
		}
		for k, s := range net.wiring.Synapses {
			net.open[k] = net.finishGate(s, net.carried[k], net.voltage[s.From])
		}
		net.couple()
		if sweep > 0 && !(change > tolerance) {
			break
		}
	}
	for i, c := range net.cells {
		c.push(net.voltage[i])
	}
	return net.voltage
}
