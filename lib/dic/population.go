package dic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"neurofit/lib/dic/family"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// MaxNeurons bounds the neurons of one call, over all its trains.
const MaxNeurons = 1_000_000

// Settings tunes Populate.
type Settings struct {
	Size int    // Neurons per train; 0 means 500.
	Seed uint64 // Equal seeds give equal populations at any worker count.

	// SharedTarget draws one target for the whole population, as Spike2Pop and
	// Fig. 3 of the paper do. Otherwise each neuron has its own, so that the
	// population also spans what the train leaves unknown.
	SharedTarget bool

	// Unscreened keeps every neuron that is drawn, as the paper does. Otherwise
	// a model with a screen, such as the built-in DA, draws four times as many
	// and keeps those that the screen expects to fire most like the train.
	// SharedTarget implies Unscreened.
	Unscreened bool

	// UnitAssumed says that nobody has stated the times to be in ms. PopulateAll
	// then also takes a sustained rate above 250 Hz for times in seconds.
	UnitAssumed bool `json:"-"`

	Workers  int           `json:"-"`
	Progress progress.Func `json:"-"`
}

func (s Settings) size(trains int) (int, error) {
	size := cmp.Or(s.Size, 500)
	if size < 1 || size > MaxNeurons/max(trains, 1) {
		return 0, fmt.Errorf("%d neurons for each of %d trains: ask for between 1 and %d in all",
			size, trains, MaxNeurons)
	}
	return size, nil
}

// Population is a set of neurons that should fire like one train.
type Population struct {
	Train        recording.SpikeTrain
	Family       family.Family
	Posterior    *Posterior
	Targets      []family.Target // Of each neuron.
	Conductances [][]float64     // A row per neuron, in the order of Family.Model.Names().
}

// Populate makes the population of one train. See Population.Warnings and Check before trusting it.
func (m *Model) Populate(ctx context.Context, train recording.SpikeTrain, s Settings) (*Population, error) {
	return m.populate(ctx, train, 0, s)
}

// populate seeds by the train's name and by how many earlier trains share it,
// so that leaving other trains out changes nothing.
func (m *Model) populate(
	ctx context.Context, train recording.SpikeTrain, namesakes uint64, s Settings,
) (*Population, error) {
	size, err := s.size(1)
	if err != nil {
		return nil, err
	}
	posterior, err := m.Infer(train.Times)
	if err != nil {
		return nil, err
	}
	name := fnv.New64a()
	name.Write([]byte(train.Name))
	random := rand.New(rand.NewPCG(s.Seed, name.Sum64()+namesakes))
	p := &Population{Train: train, Family: m.family, Posterior: posterior}

	drawn := m.candidates(size, s)
	const rounds = 100 // Of drawing again the targets that no neuron reaches.
	for range rounds {
		missing := drawn - len(p.Targets)
		targets := posterior.Sample(random, missing)
		if s.SharedTarget {
			p.Targets, p.Conductances = nil, nil // Start over if the last round's target failed.
			targets = slices.Repeat(targets[:1], size)
		}
		if err := p.add(ctx, m.generator, random, targets, s.SharedTarget); err != nil {
			return nil, err
		}
		if len(p.Targets) == drawn {
			p.keepBest(m.network, size)
			return p, nil
		}
	}
	return nil, fmt.Errorf("the train points to DICs that the %s model cannot have; try another model: %w",
		m.family.Model.Name, family.ErrUnreachable)
}

// add makes a neuron for each target that has one. If the targets are all the
// same, it gives up at the first failure.
func (p *Population) add(
	ctx context.Context, generator *family.Generator, random *rand.Rand, targets []family.Target, same bool,
) error {
	for _, target := range targets {
		neuron, err := generator.Neuron(random, target)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			p.Targets = append(p.Targets, target)
			p.Conductances = append(p.Conductances, neuron)
		case !errors.Is(err, family.ErrUnreachable):
			return err
		case same:
			return nil
		}
	}
	return nil
}
