package neuron

import (
	"fmt"
	"math"
)

// Wiring lists the connections among cells, which are numbered from 0. A
// conductance times a voltage in mV must give the cells' unit of current: it
// is in mS/cm² for µA/cm², and in µS for nA.
type Wiring struct {
	Junctions []GapJunction
	Synapses  []Synapse
}

// GapJunction couples two cells electrically. Cells[k] receives the current
// Conductance[k] (V_other − V_own).
type GapJunction struct {
	Cells       [2]int
	Conductance [2]float64
}

// Synapse is a ligand-gated connection. Cell To receives the current
// Conductance A (Reversal − V), where A is the receptor's open fraction.
type Synapse struct {
	From, To    int
	Conductance float64
	Receptor    Receptor
}

// Receptor holds the kinetics of a synapse (Clark et al. 2022, appendix B):
//
//	dA/dt = (A₀ − A) / (Tau (Ratio − A₀)),  A₀ = (1 + tanh((V_pre − Half)/Width))/2
//
// It opens with the time constant Tau (Ratio − 1) and closes with Tau Ratio.
type Receptor struct {
	Reversal float64 // mV.
	Tau      float64 // ms.
	Ratio    float64 // The paper's A₁; above 1.
	Half     float64 // Presynaptic voltage of half release, mV.
	Width    float64 // mV.
}

// AMPA returns an excitatory receptor that rises in 1 ms and decays in 3 ms,
// as in the paper. Its voltages are conventional values.
func AMPA() Receptor { return Receptor{Reversal: 0, Tau: 2, Ratio: 1.5, Half: -20, Width: 5} }

// GABA returns an inhibitory receptor that rises in 2 ms and decays in 8 ms,
// as in the paper. Its voltages are conventional values.
func GABA() Receptor { return Receptor{Reversal: -80, Tau: 6, Ratio: 4.0 / 3, Half: -20, Width: 5} }

// Kinetics returns the open fraction that the receptor approaches at a
// presynaptic voltage, and the time constant of that approach in ms.
func (r Receptor) Kinetics(voltage float64) (target, tau float64) {
	target = (1 + math.Tanh((voltage-r.Half)/r.Width)) / 2
	return target, r.Tau * (r.Ratio - target)
}

// Check reports the first connection that cannot exist among that many cells.
func (w Wiring) Check(cells int) error {
	exists := func(a, b int) bool { return min(a, b) >= 0 && max(a, b) < cells }
	conducts := func(g float64) bool { return g >= 0 && !math.IsInf(g, 0) }
	for i, j := range w.Junctions {
		switch {
		case !exists(j.Cells[0], j.Cells[1]) || j.Cells[0] == j.Cells[1]:
			remedy := fmt.Sprintf("name two different cells from 0 to %d", cells-1)
			return fmt.Errorf("gap junction %d joins cells %v; %s", i, j.Cells, remedy)
		case !conducts(j.Conductance[0]) || !conducts(j.Conductance[1]):
			const rule = "they must be finite and not negative"
			return fmt.Errorf("gap junction %d has conductances %v; %s", i, j.Conductance, rule)
		}
	}
	for i, s := range w.Synapses {
		switch r := s.Receptor; {
		case !exists(s.From, s.To):
			remedy := fmt.Sprintf("name cells from 0 to %d", cells-1)
			return fmt.Errorf("synapse %d runs from cell %d to cell %d; %s", i, s.From, s.To, remedy)
		case !conducts(s.Conductance):
			return fmt.Errorf("synapse %d has conductance %g; it must be finite and not negative", i, s.Conductance)
		case !(r.Tau > 0 && r.Ratio > 1 && r.Width > 0):
			return fmt.Errorf("synapse %d needs Tau > 0, Ratio > 1 and Width > 0; got %+v", i, r)
		}
	}
	return nil
}
