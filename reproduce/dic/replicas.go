package dic

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/recording"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Replica is the test of Figs 4 and 5A: the noisy train of each neuron of one
// target gives one posterior sample and one new neuron.
type Replica struct {
	Network      Network
	Example      int // Which of the figure's targets, from 0, this one stands for.
	Target       family.Target
	Noise        float64 // As for family.WithNoise.
	Size, Repeat int
}

// Replicated holds the two populations, each simulated clean and noisy, and more samples of the inputs'
// posteriors: SamplesPerTrain of the first, then of the second, and so on.
type Replicated struct {
	Inputs, Outputs []dataset.Row
	Samples         []family.Target
}

// SamplesPerTrain is enough for the shape of one posterior.
const SamplesPerTrain = 64

// examples holds our guesses at each target of the paper's figures, which its text does not give. Much depends on
// the place in DA's plane, so its burster and its pacemaker have three each, at which neurons keep to one class.
var examples = map[string][][]family.Target{
	"stg": {
		{{Slow: -12, UltraSlow: 6}},
		{{Slow: -5, UltraSlow: 14}},
		{{Slow: 5, UltraSlow: 5}},
		{{Slow: 12, UltraSlow: 15}},
	},
	"da": {
		{{Slow: -3, UltraSlow: 5}, {Slow: -0.95, UltraSlow: 2.22}, {Slow: -3, UltraSlow: 7}},
		{{Slow: 1, UltraSlow: 5}, {Slow: 3, UltraSlow: 7}, {Slow: 5, UltraSlow: 3.5}},
	},
}

// ExampleTargets returns the targets that a family's figure shows: the first guess at each.
func ExampleTargets(name string) []family.Target {
	return each.Of(examples[name], func(guesses []family.Target) family.Target { return guesses[0] })
}

// Replicas lists, for each repeat, a job per target. The built-in networks, and the quick scale, get only the first
// guess at each example.
func (n Network) Replicas(s scale.Scale) [][]Replica {
	job := Replica{Network: n, Noise: family.NoiseDeviation, Size: ReplicaNeurons.At(s)}
	return each.Upto(s.Repeats(), func(repeat int) (jobs []Replica) {
		for example, targets := range examples[n.Family] {
			if n.BuiltIn() || s == scale.Quick {
				targets = targets[:1]
			}
			for _, target := range targets {
				job.Example, job.Target, job.Repeat = example, target, repeat
				jobs = append(jobs, job)
			}
		}
		return jobs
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
		rows, err := siblings(ctx, f.WithNoise(job.Noise), job.Target, job.Size, job.Repeat)
		return Neurons{rows}, err
	},
}

func runReplica(ctx context.Context, job Replica) (r Replicated, err error) {
	m, err := job.Network.Load(ctx)
	if err != nil {
		return r, err
	}
	shared := job
	shared.Network = Network{Family: job.Network.Family}
	inputs, err := replicaInputs.One(ctx, shared)
	if err != nil {
		return r, err
	}
	// As in the paper's dataset, a silent neuron is no input.
	r.Inputs = each.Where(inputs.Rows, func(row dataset.Row) bool { return dic.CheckTimes(row.Noisy) == nil })
	if len(r.Inputs) == 0 {
		return r, silentAt(job.Target)
	}
	random := seed.Random(fmt.Sprint("dic/output neurons at ", job.Target), job.Repeat)
	for i, input := range r.Inputs {
		train := recording.SpikeTrain{Name: strconv.Itoa(i), Times: input.Noisy}
		p, err := m.Populate(ctx, train, dic.Settings{Size: 1, Seed: random.Uint64(), Unscreened: true})
		if err != nil {
			return r, err
		}
		r.Outputs = append(r.Outputs, rowsAt(p.Targets[0], p.Conductances)...)
		r.Samples = append(r.Samples, p.Posterior.Sample(random, SamplesPerTrain)...)
	}
	return r, fire(ctx, m.Family().WithNoise(job.Noise), r.Outputs, random)
}
