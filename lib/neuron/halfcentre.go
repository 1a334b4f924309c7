package neuron

import (
	"context"
	"errors"
	"fmt"
	"math"

	"neurofit/lib/recording"
)

// ClampCell is a spiking cell of 1 nF with the h-current and the inhibitory
// synapse that Burghi et al. (2025) add by dynamic clamp (their Eqs 25, 26).
// The cell's own currents are a stand-in for a crab's gastric mill neuron,
// with effective reversal potentials that give spikes of the size seen in a soma.
//
// As a Model it is the cell alone, with its h-current and without the synapse.
type ClampCell struct {
	Threshold float64 // Half activation of the sodium current, mV.
	HMax      float64 // Maximal conductance of the h-current, µS.
	HTau      float64 // Scale of its time constant, ms.
	SynMax    float64 // Maximal conductance of the synapse onto this cell, µS.
	SynHalf   float64 // Presynaptic voltage of half activation, mV.
	Start     float64 // Initial voltage, mV.
}

// The constants that both cells of a HalfCentre share, in mV.
const (
	ClampSynReversal = -80
	ClampHReversal   = -10
	ClampHHalf       = -45
)

func clampSigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// States names the voltage, sodium inactivation, and potassium and h-current activation.
func (ClampCell) States() []string { return []string{"V", "h", "n", "w"} }

// Initial returns the state at time zero.
func (c ClampCell) Initial() []float64 { return []float64{c.Start, 0.8, 0, 0.5} }

// CurrentUnit is nA.
func (ClampCell) CurrentUnit() recording.CurrentUnit { return recording.Nanoampere }

// Derivative implements Model.
func (c ClampCell) Derivative(dst, state []float64, current float64) {
	v, h, n, w := state[0], state[1], state[2], state[3]
	sodium, potassium, dh, dn := c.spikeChannels(v, h, n)
	hCurrent, dw := c.hChannel(v, w)
	dst[0] = current - clampLeak(v) - sodium - potassium - hCurrent
	dst[1], dst[2], dst[3] = dh, dn, dw
}

// clampLeak is the outward leak current, in nA.
func clampLeak(v float64) float64 { return 0.1 * (v + 60) }

// spikeChannels returns the outward currents that make a spike, in nA, and the rates of their gates, per ms.
func (c ClampCell) spikeChannels(v, h, n float64) (sodium, potassium, dh, dn float64) {
	m := clampSigmoid((v - c.Threshold) / 2.5)
	hSteady, nSteady := 1-m, clampSigmoid((v-c.Threshold-5)/2)
	sodium = 1.6 * m * h * (v + 15)
	potassium = 3 * n * (v + 46)
	dh = (hSteady - h) / (3 + 12*hSteady)
	dn = (nSteady - n) / (30 - 22*nSteady)
	return sodium, potassium, dh, dn
}

// hChannel returns the clamp's outward h-current, in nA, and the rate of its gate, per ms (Eq. 26).
func (c ClampCell) hChannel(v, w float64) (current, dw float64) {
	steady := clampSigmoid(-(v - ClampHHalf) / 7)
	tau := c.HTau*clampSigmoid((v+110)/13) + 0.1
	return c.HMax * w * (v - ClampHReversal), (steady - w) / tau
}

// HalfCentre is a half-centre oscillator: two cells that inhibit each other.
type HalfCentre [2]ClampCell

// NewHalfCentre returns the circuit with the clamp of Table 1 in Burghi et al.
// (2025). It bursts in alternation under mean currents of −2 and −1.25 nA.
func NewHalfCentre() HalfCentre {
	return HalfCentre{
		{Threshold: -34, HMax: 0.225, HTau: 1000, SynMax: 0.105, SynHalf: -50, Start: -45},
		{Threshold: -35, HMax: 0.120, HTau: 1500, SynMax: 0.150, SynHalf: -44, Start: -60},
	}
}

// Simulate runs the circuit by Euler's method at the step of the drives, as a
// dynamic clamp does. It also returns the synaptic current into each cell, in
// nA, which is negative while it inhibits.
func (hc HalfCentre) Simulate(
	ctx context.Context, drives [2]recording.Stimulus,
) (recording.Circuit, [2][]float64, error) {
	return hc.clamp(ctx, drives, [2]Model{hc[0], hc[1]}, 1)
}

// clamp joins two cells by the circuit's synapses. It renews their currents at
// each sample, and the cells take so many Euler steps in between.
func (hc HalfCentre) clamp(
	ctx context.Context, drives [2]recording.Stimulus, cells [2]Model, substeps int,
) (recording.Circuit, [2][]float64, error) {
	var states, synaptic [2][]float64
	n, step := len(drives[0].Current), drives[0].Step
	circuit := make(recording.Circuit, 2)
	for i, drive := range drives {
		if len(drive.Current) != n || drive.Step != step || drive.Unit != recording.Nanoampere {
			return nil, synaptic, errors.New("a half-centre oscillator needs two currents in nA on one time grid")
		}
		circuit[i] = recording.Recording{
			Name:    fmt.Sprintf("simulated cell %d", i+1),
			Step:    step,
			Voltage: make([]float64, n),
			Current: drive.Current,
			Unit:    drive.Unit,
		}
		states[i], synaptic[i] = cells[i].Initial(), make([]float64, n)
	}
	var open [2]float64
	rate, substep := make([]float64, len(states[0])), step/float64(substeps)
	for t := range n {
		if t%(1<<16) == 0 && ctx.Err() != nil {
			return nil, synaptic, ctx.Err()
		}
		v := [2]float64{states[0][0], states[1][0]}
		for i, cell := range hc {
			circuit[i].Voltage[t], synaptic[i][t] = v[i], -cell.SynMax*open[i]*(v[i]-ClampSynReversal)
			for range substeps {
				cells[i].Derivative(rate, states[i], drives[i].Current[t]+synaptic[i][t])
				for k, r := range rate {
					states[i][k] += substep * r
				}
			}
			steady := clampSigmoid((v[1-i] - cell.SynHalf) / 2)
			open[i] += step * (steady - open[i]) / (50 * (1.1 - steady))
		}
	}
	return circuit, synaptic, errors.Join(circuit[0].Check(), circuit[1].Check())
}
