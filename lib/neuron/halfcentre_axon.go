package neuron

import (
	"context"

	"neurofit/lib/recording"
)

// AxonCell is a ClampCell whose spikes arise out of the electrode's sight, as a crab neuron's do.
// The sodium and potassium channels lie in a second compartment. The soma has the leak and the clamp's currents.
type AxonCell struct{ ClampCell }

// The two compartments of an AxonCell.
const (
	SomaCapacitance = 0.7 // nF.
	axonCapacitance = 0.3 // nF.
	axonCoupling    = 1.0 // µS.
)

// AxonSubsteps is how many Euler steps an AxonCell takes in a sample. One of 0.1 ms would leave the axon barely stable.
const AxonSubsteps = 2

// States names those of a ClampCell, and then the axon's voltage.
func (c AxonCell) States() []string { return append(c.ClampCell.States(), "Vaxon") }

// Initial returns the state at time zero.
func (c AxonCell) Initial() []float64 { return append(c.ClampCell.Initial(), c.Start) }

// Derivative implements Model.
func (c AxonCell) Derivative(dst, state []float64, current float64) {
	soma, h, n, w, axon := state[0], state[1], state[2], state[3], state[4]
	sodium, potassium, dh, dn := c.spikeChannels(axon, h, n)
	hCurrent, dw := c.hChannel(soma, w)
	axial := axonCoupling * (soma - axon) // From the soma into the axon.
	dst[0] = (current - clampLeak(soma) - hCurrent - axial) / SomaCapacitance
	dst[1], dst[2], dst[3] = dh, dn, dw
	dst[4] = (axial - sodium - potassium) / axonCapacitance
}

// SimulateWithAxons is Simulate for two AxonCells, and records their somata.
func (hc HalfCentre) SimulateWithAxons(
	ctx context.Context, drives [2]recording.Stimulus,
) (recording.Circuit, [2][]float64, error) {
	return hc.clamp(ctx, drives, [2]Model{AxonCell{hc[0]}, AxonCell{hc[1]}}, AxonSubsteps)
}
