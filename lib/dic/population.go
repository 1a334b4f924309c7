package dic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// MaxNeurons bounds the neurons of one call, over all its trains.
const MaxNeurons = 1_000_000

// candidatesPerNeuron is how many neurons a screen looks at for each that it keeps.
const candidatesPerNeuron = 4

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
		return 0, fmt.Errorf("%d neurons for each of %d trains: ask for between 1 and %d in all", size, trains, MaxNeurons)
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
func (m *Model) populate(ctx context.Context, train recording.SpikeTrain, namesakes uint64, s Settings) (*Population, error) {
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

	drawn := size
	if len(m.network.Scaling.Conductances) > 0 && !s.Unscreened && !s.SharedTarget {
		drawn *= candidatesPerNeuron
	}
	const rounds = 100 // Of drawing again the targets that no neuron reaches.
	for range rounds {
		missing := drawn - len(p.Targets)
		targets := posterior.Sample(random, missing)
		if s.SharedTarget {
			p.Targets, p.Conductances, targets = nil, nil, slices.Repeat(targets[:1], size)
		}
		if err := p.add(ctx, m.generator, random, targets, s.SharedTarget); err != nil {
			return nil, err
		}
		if len(p.Targets) == drawn {
			p.keepBest(m.network, size)
			return p, nil
		}
	}
	return nil, fmt.Errorf("the train points to DICs that the %s model cannot have; try another model: %w", m.family.Model.Name, family.ErrUnreachable)
}

// keepBest keeps, in their order, the neurons that the screen likes best.
func (p *Population) keepBest(n *network.Network, size int) {
	if len(p.Targets) == size {
		return
	}
	order := make([]int, len(p.Targets))
	floats.Argsort(n.Misfits(p.Conductances, int(p.Posterior.Firing.Class), p.Posterior.Firing.Values), order)
	slices.Sort(order[:size])
	for i, kept := range order[:size] {
		p.Targets[i], p.Conductances[i] = p.Targets[kept], p.Conductances[kept]
	}
	p.Targets, p.Conductances = slices.Clone(p.Targets[:size]), slices.Clone(p.Conductances[:size])
}

// add makes a neuron for each target that has one. If the targets are all the
// same, it gives up at the first failure.
func (p *Population) add(ctx context.Context, generator *family.Generator, random *rand.Rand, targets []family.Target, same bool) error {
	for _, target := range targets {
		neuron, err := generator.Neuron(random, target)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			p.Targets, p.Conductances = append(p.Targets, target), append(p.Conductances, neuron)
		case !errors.Is(err, family.ErrUnreachable):
			return err
		case same:
			return nil
		}
	}
	return nil
}

// PopulateAll makes a population for each train that can have one, in order.
// Every other train is named in a warning, as is every irregular or unfamiliar one. It fails
// if no train is usable, or if half of them look to be in seconds.
func (m *Model) PopulateAll(ctx context.Context, trains []recording.SpikeTrain, s Settings) (populations []*Population, warnings []string, err error) {
	if _, err := s.size(len(trains)); err != nil {
		return nil, nil, err
	}
	if err := checkTrains(trains, s.UnitAssumed); err != nil {
		return nil, nil, err
	}
	namesakes, seen := make([]uint64, len(trains)), map[string]uint64{}
	for i, train := range trains {
		namesakes[i] = seen[train.Name]
		seen[train.Name]++
	}
	all, failures := make([]*Population, len(trains)), make([]error, len(trains))
	var done atomic.Int64
	err = pool.Each(ctx, s.Workers, len(trains), func(ctx context.Context, i int) error {
		all[i], failures[i] = m.populate(ctx, trains[i], namesakes[i], s)
		s.Progress.Report(progress.Step{Stage: "generating populations", Done: int(done.Add(1)), Total: len(trains)})
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	for i, train := range trains {
		if namesakes[i] == 1 {
			warnings = append(warnings, fmt.Sprintf("%d trains are called %q; their populations share that ID", seen[train.Name], train.Name))
		}
		if failures[i] != nil {
			warnings = append(warnings, fmt.Sprintf("train %q has no population: %v", train.Name, failures[i]))
			continue
		}
		populations = append(populations, all[i])
		for _, warning := range all[i].Warnings() {
			warnings = append(warnings, fmt.Sprintf("train %q is %s", train.Name, warning))
		}
	}
	if len(populations) == 0 {
		return nil, nil, noUsableTrain(trains, failures[0])
	}
	return populations, warnings, nil
}

// checkTrains looks for a fault of the whole file: the wrong unit, or no usable train.
func checkTrains(trains []recording.SpikeTrain, unitAssumed bool) error {
	if len(trains) == 0 {
		return errors.New("there is no spike train")
	}
	var inSeconds []error
	judged, usable := 0, false
	for _, train := range trains {
		err := CheckTimes(train.Times)
		if rate := spike.MeanRate(train.Times); err == nil && unitAssumed && rate > maxSustainedRate {
			err = fmt.Errorf("%w: the cell would keep up %s Hz", ErrSeconds, brief(rate))
		}
		if errors.Is(err, ErrSeconds) {
			inSeconds = append(inSeconds, fmt.Errorf("train %q: %w", train.Name, err))
		}
		if !errors.Is(err, ErrTooFewSpikes) {
			judged++
		}
		usable = usable || err == nil
	}
	if len(inSeconds) > 0 && 2*len(inSeconds) >= judged {
		return inSeconds[0]
	}
	if !usable {
		return noUsableTrain(trains, CheckTimes(trains[0].Times))
	}
	return nil
}

func noUsableTrain(trains []recording.SpikeTrain, first error) error {
	if len(trains) == 1 {
		return first
	}
	return fmt.Errorf("none of the %d trains can be used; the first, %q: %w", len(trains), trains[0].Name, first)
}
