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
	Network      Network
	Target       family.Target
	Noise        float64 // As for family.WithNoise.
	Size, Repeat int
}

// SideClass returns the class that the paper expects at a slow DIC: bursting if it is negative, and otherwise spiking.
func SideClass(slow float64) spike.Class {
	if slow < 0 {
		return spike.Bursting
	}
	return spike.Spiking
}

// Class returns the class that the input neuron should have without noise.
func (job Showcase) Class() spike.Class { return SideClass(job.Target.Slow) }

// ShowcaseTargets returns the targets of a family's spiking input and of its bursting one.
func ShowcaseTargets(name string) (spiking, bursting family.Target) {
	if name == "da" {
		targets := ExampleTargets(name)
		return targets[1], targets[0]
	}
	return family.Target{Slow: 5, UltraSlow: 5}, family.Target{Slow: -8, UltraSlow: 10}
}

// Showcases lists the repeats for a spiking input, and those for a bursting one.
func (n Network) Showcases(s scale.Scale) [2][]Showcase {
	draws := scale.Pick(s, 6, 16, 32)
	if n == Judged(s, "da") { // How alike a DA population fires depends much on the one target that is drawn.
		draws = scale.Pick(s, 6, 80, 256)
	}
	repeats := func(target family.Target) []Showcase {
		job := Showcase{Network: n, Target: target, Noise: family.NoiseDeviation, Size: ShowcaseNeurons}
		return each.Upto(draws, func(repeat int) Showcase {
			job.Repeat = repeat
			return job
		})
	}
	spiking, bursting := ShowcaseTargets(n.Family)
	return [2][]Showcase{repeats(spiking), repeats(bursting)}
}

// input returns the neuron whose train is read.
func (job Showcase) input(ctx context.Context, f family.Family) (dataset.Row, error) {
	const candidates = 8 // Nearly all have the target's class.
	rows, err := siblings(ctx, f.WithNoise(job.Noise), job.Target, candidates, job.Repeat)
	if err != nil {
		return dataset.Row{}, err
	}
	hasClass := func(row dataset.Row) bool { return spike.Describe(row.Clean).Class == job.Class() }
	row := rows[max(slices.IndexFunc(rows, hasClass), 0)]
	if dic.CheckTimes(row.Noisy) != nil {
		return row, silentAt(job.Target)
	}
	return row, nil
}

// PopulateFrom returns the job's neurons without a simulation, given its network and its Shown.Input.
func (job Showcase) PopulateFrom(ctx context.Context, m *dic.Model, input []float64) (*dic.Population, error) {
	settings := dic.Settings{Size: job.Size, SharedTarget: true, Seed: seed.For("dic/showcase neurons", job.Repeat)}
	return m.Populate(ctx, recording.SpikeTrain{Times: input}, settings)
}

// Shown is a showcase's population.
type Shown struct {
	Input        []float64   // Spike times, ms.
	Class        int         // Of the input neuron without noise, as spike.Class.
	Conductances [][]float64 `parquet:",list"`
	// Alike is the percentage of the first neurons that fire alike. Scrambled is the
	// same after each conductance is dealt out among them at random.
	Alike, Scrambled float64
}

// Showcases runs the tests of Figs 3 and 5B.
var Showcases = store.Experiment[Showcase, Shown]{Name: "dic/showcases", Run: runShowcase}

func runShowcase(ctx context.Context, job Showcase) (Shown, error) {
	simulated := min(48, job.Size)
	m, err := job.Network.Load(ctx)
	if err != nil {
		return Shown{}, err
	}
	input, err := job.input(ctx, m.Family())
	if err != nil {
		return Shown{}, err
	}
	p, err := job.PopulateFrom(ctx, m, input.Noisy)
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
		Class:        int(spike.Describe(input.Clean).Class),
		Conductances: p.Conductances,
		Alike:        alike(responses[:simulated], job.Class()),
		Scrambled:    alike(responses[simulated:], job.Class()),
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
