package dic

import (
	"context"
	"math"
	"slices"
	"strconv"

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

// Replica is the test of Figs 4 and 5A: the noisy train of each neuron of one
// target gives one posterior sample and one new neuron.
type Replica struct {
	Network      Network
	Target       family.Target
	Size, Repeat int
}

// Replicated holds the two populations, and more samples of the inputs'
// posteriors: SamplesPerTrain of the first, then of the second, and so on.
type Replicated struct {
	Inputs, Outputs []dataset.Row
	Samples         []family.Target
}

// SamplesPerTrain is enough for the shape of one posterior.
const SamplesPerTrain = 64

// ReplicasAt returns the jobs of a family's figure.
func ReplicasAt(s scale.Scale, name string) []Replica { return Judged(s, name).Replicas(s)[0] }

// Replicas lists, for each repeat, a job per target. The paper's text does not give the targets.
func (n Network) Replicas(s scale.Scale) [][]Replica {
	targets := []family.Target{{Slow: -12, UltraSlow: 6}, {Slow: -5, UltraSlow: 14}, {Slow: 5, UltraSlow: 5}, {Slow: 12, UltraSlow: 15}}
	if n.Family == "da" {
		targets = []family.Target{{Slow: -3, UltraSlow: 5}, {Slow: 1, UltraSlow: 5}}
	}
	return each.Upto(s.Repeats(), func(repeat int) []Replica {
		return each.Of(targets, func(t family.Target) Replica { return Replica{n, t, scale.Pick(s, 32, 256, 256), repeat} })
	})
}

// Replicas runs the tests of Figs 4 and 5A.
var Replicas = store.Experiment[Replica, Replicated]{
	Name: "dic/replicas",
	Jobs: func(s scale.Scale) (jobs []Replica) {
		for _, n := range []Network{Judged(s, "stg"), Judged(s, "da"), {Family: "stg"}, {Family: "da"}} {
			jobs = append(jobs, slices.Concat(n.Replicas(s)...)...)
		}
		return jobs
	},
	Run: runReplica,
}

// replicaInputs simulates the inputs, which all networks of a family share.
var replicaInputs = store.Experiment[Replica, Neurons]{
	Name: "dic/replica-inputs",
	Run: func(ctx context.Context, job Replica) (Neurons, error) {
		f, err := family.ByName(job.Network.Family)
		if err != nil {
			return Neurons{}, err
		}
		rows, err := siblings(ctx, f, job.Target, job.Size, job.Repeat)
		return Neurons{rows}, err
	},
}

func runReplica(ctx context.Context, job Replica) (r Replicated, err error) {
	m, err := job.Network.Load(ctx)
	if err != nil {
		return r, err
	}
	inputs, err := replicaInputs.One(ctx, Replica{Network{Family: job.Network.Family}, job.Target, job.Size, job.Repeat})
	if err != nil {
		return r, err
	}
	// As in the paper's dataset, a silent neuron is no input.
	r.Inputs = each.Where(inputs.Rows, func(row dataset.Row) bool { return dic.CheckTimes(row.Noisy) == nil })
	random := seed.Random("dic/replica", job.Repeat)
	for i, input := range r.Inputs {
		p, err := m.Populate(ctx, recording.SpikeTrain{Name: strconv.Itoa(i), Times: input.Noisy}, dic.Settings{Size: 1, Seed: random.Uint64(), Unscreened: true})
		if err != nil {
			return r, err
		}
		r.Outputs = append(r.Outputs, dataset.Row{Slow: p.Targets[0].Slow, UltraSlow: p.Targets[0].UltraSlow, Conductances: p.Conductances[0]})
		r.Samples = append(r.Samples, p.Posterior.Sample(random, SamplesPerTrain)...)
	}
	return r, fire(ctx, m.Family(), r.Outputs, nil)
}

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
	repeats := func(target family.Target, class spike.Class) []Showcase {
		return each.Upto(scale.Pick(s, 6, 16, 32), func(repeat int) Showcase { return Showcase{n, target, class, repeat} })
	}
	return [2][]Showcase{repeats(spiking, spike.Spiking), repeats(bursting, spike.Bursting)}
}

// Populate returns the job's 500 neurons.
func (job Showcase) Populate(ctx context.Context) (*dic.Population, error) {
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

// PopulateFrom is Populate without a simulation, given the job's network and its Shown.Input.
func (job Showcase) PopulateFrom(ctx context.Context, m *dic.Model, input []float64) (*dic.Population, error) {
	settings := dic.Settings{Size: 500, SharedTarget: true, Seed: seed.For("dic/showcase", job.Repeat)}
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
	p, err := job.Populate(ctx)
	if err != nil {
		return Shown{}, err
	}
	neurons, random := p.Conductances[:simulated], seed.Random("dic/scramble", job.Repeat)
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
	return Shown{p.Train.Times, p.Conductances, alike(responses[:simulated], job.Class), alike(responses[simulated:], job.Class)}, nil
}

// alike returns the percentage of neurons that have a class, and whose rate of
// spikes or of bursts is within 20% of their median.
func alike(responses []population.Response, class spike.Class) float64 {
	rate := map[spike.Class]spike.Descriptor{spike.Spiking: spike.SpikingRate, spike.Bursting: spike.InterBurstRate}[class]
	rates := each.Of(responses, func(r population.Response) float64 { return spike.Describe(r.Spikes).Values[rate] })
	rates = each.Where(rates, func(r float64) bool { return r > 0 })
	median := num.Median(rates)
	near := each.Where(rates, func(r float64) bool { return math.Abs(r/median-1) <= 0.2 })
	return 100 * float64(len(near)) / float64(len(responses))
}
