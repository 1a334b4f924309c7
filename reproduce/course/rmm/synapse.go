package rmm

import "slices"

// synapticUnits is how many hidden units a pair has for its synapse.
const synapticUnits = 4

// Join returns the samples of a cell, each with the filters of its partner after its own.
func Join(own, partner []Sample) []Sample {
	joined := slices.Clone(own)
	for t := range joined {
		joined[t].X = slices.Concat(own[t].X, partner[t].X)
	}
	return joined
}

// NewPair returns an untrained model for joined samples. Its units form two networks: the intrinsic one reads
// the voltage and the cell's own filters, and the synaptic one only the partner's filters.
// Every other weight is 0, and Sizes keeps it there. The model can take single steps, but cannot run by itself.
func NewPair(joined []Sample, dt float64, settings Settings) Model {
	firstOfPartner, firstSynaptic := 1+len(settings.Taus), settings.Units
	settings.Units += synapticUnits
	settings.Taus = slices.Repeat(settings.Taus, 2)
	m := NewModel(joined, dt, settings)
	intrinsic, synaptic := m.Units[:firstSynaptic], m.Units[firstSynaptic:]
	for _, unit := range intrinsic {
		clear(unit.Weights[firstOfPartner:])
	}
	for _, unit := range synaptic {
		clear(unit.Weights[:firstOfPartner])
	}
	return m
}

// Synapse returns the synaptic network of a model from NewPair: the units that do not read the cell's own voltage.
func (m Model) Synapse() []Unit {
	return slices.DeleteFunc(slices.Clone(m.Units), func(unit Unit) bool { return unit.Weights[0] != 0 })
}
