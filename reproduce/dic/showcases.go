package dic

import (
	"context"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Showcase is the test of Figs 3 and 5B: the noisy train of one neuron gives one
// posterior sample, and that a population.
type Showcase struct {
	Network Network
	Target  family.Target
	Class   spike.Class // Of the input neuron without noise.
	Repeat  int
}

// Showcases lists the repeats for a spiking input, and those for a bursting one.
func (n Network) Showcases(s scale.Scale) [2][]Showcase {
	spiking, bursting := family.Target{Slow: 5, UltraSlow: 5}, family.Target{Slow: -8, UltraSlow: 10}
	if n.Family == "da" {
		spiking, bursting = family.Target{Slow: 1, UltraSlow: 5}, family.Target{Slow: -3, UltraSlow: 5}
	}
	draws := scale.Pick(s, 6, 16, 32)
	if n == Judged(s, "da") { // How alike a DA population fires depends much on the one target that is drawn.
		draws = scale.Pick(s, 6, 80, 256)
	}
	repeats := func(target family.Target, class spike.Class) []Showcase {
		return each.Upto(draws, func(repeat int) Showcase {
			return Showcase{Network: n, Target: target, Class: class, Repeat: repeat}
		})
	}
	return [2][]Showcase{repeats(spiking, spike.Spiking), repeats(bursting, spike.Bursting)}
}

// populate returns the job's 500 neurons.
func (job Showcase) populate(ctx context.Context) (*dic.Population, error) {
	const candidates = 8 // Nearly all have the target's class.
	m, err := job.Network.Load(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := siblings(ctx, m.Family(), job.Target, candidates, job.Repeat)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(rows, func(row dataset.Row) bool { return spike.Describe(row.Clean).Class == job.Class })
	return job.PopulateFrom(ctx, m, rows[max(first, 0)].Noisy)
}

// PopulateFrom returns the job's neurons without a simulation, given its network and its Shown.Input.
func (job Showcase) PopulateFrom(ctx context.Context, m *dic.Model, input []float64) (*dic.Population, error) {
	settings := dic.Settings{Size: 500, SharedTarget: true, Seed: seed.For("dic/showcase neurons", job.Repeat)}
	return m.Populate(ctx, recording.SpikeTrain{Times: input}, settings)
}

// Shown is a showcase's population.
type Shown struct {
	Input        []float64   // Spike times, ms.
	Conductances [][]float64 `parquet:",list"`
	// Alike is the percentage of the first neurons that fire alike. Scrambled is the
	// same after each conductance is dealt out among them at random.
	Alike, Scrambled float64
}

// Showcases runs the tests of Figs 3 and 5B.
var Showcases = store.Experiment[Showcase, Shown]{Name: "dic/showcases", Run: runShowcase}

func runShowcase(ctx context.Context, job Showcase) (Shown, error) {
	const simulated = 48
	p, err := job.populate(ctx)
	if err != nil {
		return Shown{}, err
	}
	neurons := p.Conductances[:simulated]
	random := seed.Random("dic/scrambled neurons", job.Repeat)
	scrambled := each.Of(neurons, slices.Clone)
	for channel := range neurons[0] {
		for to, from := range random.Perm(simulated) {
			scrambled[to][channel] = neurons[from][channel]
		}
	}
	responses, err := population.Simulate(ctx, p.Family.Model, slices.Concat(neurons, scrambled), p.Family.Protocol())
	if err != nil {
		return Shown{}, err
	}
	return Shown{
		Input:        p.Train.Times,
		Conductances: p.Conductances,
		Alike:        alike(responses[:simulated], job.Class),
		Scrambled:    alike(responses[simulated:], job.Class),
	}, nil
}

// alike returns the percentage of neurons that have a class, and whose rate of
// spikes or of bursts is within 20% of their median.
func alike(responses []population.Response, class spike.Class) float64 {
	rate := spike.SpikingRate
	if class == spike.Bursting {
		rate = spike.InterBurstRate
	}
	rates := each.Of(responses, func(r population.Response) float64 { return spike.Describe(r.Spikes).Values[rate] })
	rates = each.Where(rates, func(r float64) bool { return r > 0 })
	median := num.Median(rates)
	near := each.Where(rates, func(r float64) bool { return math.Abs(r/median-1) <= 0.2 })
	return 100 * float64(len(near)) / float64(len(responses))
}
