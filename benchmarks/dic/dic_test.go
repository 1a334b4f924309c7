package dic_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"neurofit/benchmarks/measure"
	"neurofit/lib/dic"
	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

func checked[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// draw returns neurons from the whole of a family's box.
func draw(f family.Family, n int) (neurons [][]float64) {
	random, generator := rand.New(rand.NewPCG(1, 0)), checked(f.Generator())
	for len(neurons) < n {
		if g, err := generator.Neuron(random, f.DrawTarget(random)); err == nil {
			neurons = append(neurons, g)
		}
	}
	return neurons
}

// simulate times the family's protocol, tables and spike detection included.
func simulate(b *testing.B, f family.Family, neurons [][]float64) (responses []population.Response) {
	measure.Loop(b, func() { responses = checked(population.Simulate(b.Context(), f.Model, neurons, f.Protocol())) })
	return responses
}

// BenchmarkSTG also leaves its neurons and their spike counts for the peer.
func BenchmarkSTG(b *testing.B) {
	var handed struct {
		Conductances [][]float64
		Spikes       []int
	}
	handed.Conductances = draw(family.STG(), 100)
	for _, response := range simulate(b, family.STG(), handed.Conductances) {
		handed.Spikes = append(handed.Spikes, len(response.Spikes))
	}
	if folder := os.Getenv("NEUROFIT_BENCH_DIR"); folder != "" {
		if err := os.WriteFile(filepath.Join(folder, "stg.json"), checked(json.Marshal(handed)), 0o600); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkDescribed runs STG with another power of one gate, which no compiled kernel serves.
func BenchmarkDescribed(b *testing.B) {
	d, neurons := checked(compartment.Named("stg")), draw(family.STG(), 100)
	d.Channels[6].Gates[0].Power = 2
	var names []string
	for _, channel := range d.Channels {
		names = append(names, channel.SizeName())
	}
	protocol := family.STG().Protocol()
	measure.Loop(b, func() { checked(population.SimulateDescribed(b.Context(), d, names, neurons, protocol)) })
}

func BenchmarkSTGTenfold(b *testing.B) { simulate(b, family.STG(), draw(family.STG(), 1000)) }
func BenchmarkDA(b *testing.B)         { simulate(b, family.DA(), draw(family.DA(), 100)) }

// accuracy times the accurate solver on 64 active neurons, and reports how the
// fast one agrees with it: the median over neurons of the worst descriptor's
// error, and the share within 2% and of the same class.
func accuracy(b *testing.B, f family.Family) {
	const size = 64
	var neurons [][]float64
	var fast []spike.Firing
	candidates := draw(f, 3*size)
	for i, response := range checked(population.Simulate(b.Context(), f.Model, candidates, f.Protocol())) {
		if firing := spike.Describe(response.Spikes); firing.Complete() && len(neurons) < size {
			neurons = append(neurons, candidates[i])
			fast = append(fast, firing)
		}
	}
	protocol := f.Protocol()
	protocol.Accurate = true
	var accurate []population.Response
	measure.Loop(b, func() { accurate = checked(population.Simulate(b.Context(), f.Model, neurons, protocol)) })

	misses, within := make([]float64, size), 0.0
	for i, response := range accurate {
		want := spike.Describe(response.Spikes)
		for _, d := range fast[i].Class.Descriptors() { // Infinite if the classes differ.
			misses[i] = max(misses[i], 100*math.Abs(fast[i].Values[d]/want.Values[d]-1))
		}
		if misses[i] <= 2 {
			within++
		}
	}
	slices.Sort(misses)
	b.ReportMetric(misses[size/2], "median-error-%")
	b.ReportMetric(100*within/size, "within-2%")
}

func BenchmarkAccurateSTG(b *testing.B) { accuracy(b, family.STG()) }
func BenchmarkAccurateDA(b *testing.B)  { accuracy(b, family.DA()) }

// trainAt returns the spikes of one neuron with the target DICs.
func trainAt(b *testing.B, f family.Family, target family.Target, protocol population.Protocol) recording.SpikeTrain {
	neuron := checked(f.Population(rand.New(rand.NewPCG(1, 0)), target, 1))
	responses := checked(population.Simulate(b.Context(), f.Model, neuron, protocol))
	return recording.SpikeTrain{Times: responses[0].Spikes}
}

// populate times a bursting train, the dearer class, of about 35 spikes a second.
func populate(b *testing.B, seconds float64, size int) {
	m := checked(dic.Pretrained("stg"))
	protocol := m.Family().Protocol()
	protocol.Duration = protocol.Transient + 1000*seconds
	train := trainAt(b, m.Family(), family.Target{Slow: -8, UltraSlow: 10}, protocol)
	measure.Loop(b, func() { checked(m.Populate(b.Context(), train, dic.Settings{Size: size})) })
}

// BenchmarkPopulateDA includes the screening of four times as many neurons.
func BenchmarkPopulateDA(b *testing.B) {
	m := checked(dic.Pretrained("da"))
	train := trainAt(b, m.Family(), family.Target{Slow: -3, UltraSlow: 5}, m.Family().Protocol())
	measure.Loop(b, func() { checked(m.Populate(b.Context(), train, dic.Settings{Size: 500})) })
}

func BenchmarkPopulate(b *testing.B)             { populate(b, 3, 500) }
func BenchmarkPopulateTenfoldTrain(b *testing.B) { populate(b, 30, 500) }
func BenchmarkPopulateTenfoldSize(b *testing.B)  { populate(b, 3, 5000) }
