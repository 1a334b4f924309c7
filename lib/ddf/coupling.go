package ddf

import (
	"math"

	"neurofit/lib/neuron"
)

// network is a set of connected cells in motion.
type network struct {
	cells  []*cell
	wiring neuron.Wiring
	step   float64

	// For each cell:
	voltage     []float64 // The latest, mV.
	known       []float64 // The next voltage, less the coupling at the end of the step.
	source      []float64 // The coupling current into the cell is source − conductance·V.
	conductance []float64

	// For each synapse:
	open    []float64 // The open fraction A.
	carried []float64 // The part of the next A that the start of the step fixes.
}

// newNetwork returns the network at the end of the histories, which are at the models' step.
func newNetwork(nodes []Node, histories [][]float64, wiring neuron.Wiring) *network {
	net := &network{
		wiring:      wiring,
		step:        nodes[0].Model.Step,
		voltage:     make([]float64, len(nodes)),
		known:       make([]float64, len(nodes)),
		source:      make([]float64, len(nodes)),
		conductance: make([]float64, len(nodes)),
		open:        make([]float64, len(wiring.Synapses)),
		carried:     make([]float64, len(wiring.Synapses)),
	}
	for i, node := range nodes {
		net.cells = append(net.cells, node.Model.start(histories[i]))
		net.voltage[i] = net.cells[i].state[0]
	}
	for k, s := range wiring.Synapses { // Each synapse has followed its cell's history.
		history := histories[s.From]
		net.open[k], _ = s.Receptor.Kinetics(history[0])
		for n := 1; n < len(history); n++ {
			carried := net.startGate(s, net.open[k], history[n-1])
			net.open[k] = net.finishGate(s, carried, history[n])
		}
	}
	net.couple()
	return net
}

// startGate and finishGate are the two halves of a trapezoid step of dA/dt = (A₀ − A)/τ (appendix B.1).
// With k = h/2τ, and primes for the end of the step,
//
//	A′ = (A + k (A₀ − A) + k′ A₀′) / (1 + k′).
//
// startGate returns A + k (A₀ − A), which the presynaptic voltage at the start fixes.
func (net *network) startGate(s neuron.Synapse, open, presynaptic float64) float64 {
	target, tau := s.Receptor.Kinetics(presynaptic)
	return open + net.step/(2*tau)*(target-open)
}

// finishGate returns A′, given the presynaptic voltage at the end of the step.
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
		for side, i := range j.Cells {
			other := j.Cells[1-side]
			net.source[i] += j.Conductance[side] * net.voltage[other]
			net.conductance[i] += j.Conductance[side]
		}
	}
	for k, s := range net.wiring.Synapses {
		net.source[s.To] += s.Conductance * net.open[k] * s.Receptor.Reversal
		net.conductance[s.To] += s.Conductance * net.open[k]
	}
}

// advance steps to sample n of currents, and returns the voltages there.
//
// The trapezoid rule makes each new voltage depend on the others'. PaperGapJunction
// solves for two cells exactly. Here Jacobi iteration solves for any number, at a cost that
// is linear in the connections. With w the current's weight, each round sets
//
//	V′ = (known + (w/2) source′) / (1 + (w/2) conductance′).
func (net *network) advance(currents [][]float64, n int) []float64 {
	const (
		tolerance  = 1e-10 // mV.
		mostRounds = 1000
	)
	for i, c := range net.cells {
		input := currents[i][n-1] + currents[i][n] + net.source[i] - net.conductance[i]*net.voltage[i]
		net.known[i] = c.intrinsic() + c.model.CurrentWeight*input/2
	}
	for k, s := range net.wiring.Synapses {
		net.carried[k] = net.startGate(s, net.open[k], net.voltage[s.From])
	}
	for round := range mostRounds {
		change := 0.0
		for i, c := range net.cells {
			half := c.model.CurrentWeight / 2
			v := c.confine((net.known[i] + half*net.source[i]) / (1 + half*net.conductance[i]))
			change = max(change, math.Abs(v-net.voltage[i]))
			net.voltage[i] = v
		}
		for k, s := range net.wiring.Synapses {
			net.open[k] = net.finishGate(s, net.carried[k], net.voltage[s.From])
		}
		net.couple()
		if round > 0 && !(change > tolerance) {
			break
		}
	}
	for i, c := range net.cells {
		c.push(net.voltage[i])
	}
	return net.voltage
}
