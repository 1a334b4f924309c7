package dic

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic/internal/network"
)

// DA neurons with equal DICs may spike, burst or stay silent. So a model can carry a screen: a small network that
// guesses a neuron's firing from its conductances. More neurons are then drawn than wanted, and the best are kept.

// candidatesPerNeuron is how many neurons a screen looks at for each that it keeps.
const candidatesPerNeuron = 4

// candidates returns how many neurons to draw for a population of the given size.
func (m *Model) candidates(size int, s Settings) int {
	hasScreen := len(m.network.Scaling.Conductances) > 0
	if hasScreen && !s.Unscreened && !s.SharedTarget {
		return size * candidatesPerNeuron
	}
	return size
}

// keepBest keeps, in their order, the neurons that the screen expects to fire most like the train.
func (p *Population) keepBest(n *network.Network, size int) {
	if len(p.Targets) == size {
		return
	}
	wanted := p.Posterior.Firing
	misfits := n.Misfits(p.Conductances, int(wanted.Class), wanted.Values)
	order := make([]int, len(misfits))
	floats.Argsort(misfits, order)
	best := order[:size]
	slices.Sort(best)
	for i, kept := range best {
		p.Targets[i], p.Conductances[i] = p.Targets[kept], p.Conductances[kept]
	}
	p.Targets, p.Conductances = slices.Clone(p.Targets[:size]), slices.Clone(p.Conductances[:size])
}
