package dic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic/compensation"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/neuron/conductance"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
)

// Slopes are taken by finite differences, in one way in paper.go and in another in the engine.
const slopeTolerance = 1e-7

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// expectClose compares entry by entry, absolutely or relatively. NaN fails.
func expectClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	near := func(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, tolerance, tolerance) }
	if !floats.EqualFunc(got, want, near) {
		t.Errorf("%s: got %.10g, want %.10g", what, got, want)
	}
}

// forRandomNeurons calls check with neurons of both families, from all over their boxes.
func forRandomNeurons(check func(f family.Family, g []float64, random *rand.Rand)) {
	random := seeded(1)
	for _, f := range []family.Family{family.STG(), family.DA()} {
		for range 12 {
			if neurons, err := f.Population(random, f.DrawTarget(random), 1); err == nil {
				check(f, neurons[0], random)
			}
		}
	}
}

func TestEngineHasThePapersSensitivitiesAndThreshold(t *testing.T) {
	forRandomNeurons(func(f family.Family, g []float64, random *rand.Rand) {
		v := -90 + 110*random.Float64()
		analysis := checked(compensation.Analyze(f.Model, v))
		s := PaperSensitivity(f.Model, g, v)
		for i, column := range analysis.Sensitivity(g) {
			got := []float64{column.Fast, column.Slow, column.UltraSlow}
			expectClose(t, f.Model.Channels[i].Name, got, mat.Col(nil, i, s), slopeTolerance)
		}
		threshold, err := compensation.Threshold(f.Model, g)
		want := PaperThreshold(f.Model, g)
		if err == nil || !math.IsNaN(want) { // Otherwise both find none.
			expectClose(t, "threshold", []float64{threshold}, []float64{want}, slopeTolerance)
		}
	})
}

// The engine draws again where the paper drops a neuron, so one seed gives both the same neurons in the same order.
func TestEngineMakesThePapersPopulations(t *testing.T) {
	random, compared := seeded(2), 0
	for _, f := range []family.Family{family.STG(), family.DA()} {
		for seed := range uint64(10) {
			target := f.DrawTarget(random)
			want := checked(PaperPopulation(f, seeded(seed), target, 4))
			for i, got := range checked(f.Population(seeded(seed), target, len(want))) {
				expectClose(t, f.Model.Name, got, want[i], slopeTolerance)
				compared++
			}
		}
	}
	if compared < 60 {
		t.Errorf("only %d of 80 neurons were kept", compared)
	}
}

// The expected value is a finite difference of the steady-state current.
func TestDICsAddUpToTheSlopeOfTheSteadyCurrent(t *testing.T) {
	forRandomNeurons(func(f family.Family, g []float64, random *rand.Rand) {
		v, leak := -90+120*random.Float64(), g[len(g)-1]
		current := func(v float64) float64 { return PaperSteadyCurrent(f.Model, g, v) }
		slope := fd.Derivative(current, v, &fd.Settings{Formula: fd.Central, Step: 1e-4})
		total := floats.Sum(PaperDICs(f.Model, g, v))
		expectClose(t, "g_t", []float64{total}, []float64{slope / leak}, 1e-6)
	})
}

// At 0 mV the gate is half open, with a slope of 1/40 per mV, and the driving force is 80 mV. Its time constant lies
// midway between the slow and the ultra-slow one on a logarithmic axis. So, with ḡ/g_leak = 4:
// g_f = 1 + 4·½, and g_s = g_u = ½·4·80/40.
func TestDICsOfOneGateHaveTheirClosedForm(t *testing.T) {
	always := func(tau float64) func(float64) float64 { return func(float64) float64 { return tau } }
	gate := conductance.Gate{
		Power:  1,
		Steady: func(v float64) float64 { return 1 / (1 + math.Exp(-v/10)) },
		Tau:    always(100),
	}
	m := &conductance.Model{
		Channels:  []conductance.Channel{{Reversal: -80, Gates: []conductance.Gate{gate}}, {Reversal: -50}},
		Fast:      always(1),
		Slow:      always(10),
		UltraSlow: always(1000),
	}
	expectClose(t, "DICs", PaperDICs(m, []float64{2, 0.5}, 0), []float64{3, 4, 4}, slopeTolerance)
	if v := PaperThreshold(m, []float64{2, 0.5}); !math.IsNaN(v) {
		t.Errorf("a neuron that only restores has a threshold at %g mV", v)
	}
}

// randomModel has the paper's kind of architecture, at a small size, and random weights.
func randomModel(random *rand.Rand) *Model {
	a := network.Architecture{
		Window: 64, Lags: 1,
		Width: 12, Blocks: 2, Heads: 3, PoolHeads: 1, Latent: 5,
		Couplings: 3, FlowWidth: 7,
	}
	weights := network.Initial(a.Parameters(), random)
	for _, p := range a.Parameters() {
		for i := range weights[p.Name].Data {
			weights[p.Name].Data[i] += 0.1 * random.NormFloat64()
		}
	}
	scaling := network.Scaling{Interval: network.Standard{Mean: 3.5, Deviation: 0.5}}
	for d := range scaling.Descriptors {
		scaling.Descriptors[d].Deviation = 1
	}
	return &Model{family: family.STG(), network: network.New(a, scaling, weights)}
}

func TestEngineReadsTrainsAsThePapersNetwork(t *testing.T) {
	const tolerance = 1e-9 // Sums are taken in other orders, and the engine has its own exp and tanh.
	random := seeded(3)
	for _, m := range []*Model{randomModel(random), checked(Pretrained("stg")), checked(Pretrained("da"))} {
		engine, paper := m.network, m.PaperNetwork()
		for seed := range uint64(5) {
			times := []float64{0}
			for i := range 2 + random.IntN(40) {
				times = append(times, times[i]+5+100*random.Float64())
			}
			reading := engine.Read(times)
			context, _, descriptors := paper.Read(times)
			for d, value := range reading.Descriptors {
				got := engine.Scaling.Descriptors[d].Apply(math.Log(value))
				expectClose(t, "descriptor", []float64{got}, descriptors[d:d+1], tolerance)
			}

			y, same := paper.Sample(seeded(seed), context), seeded(seed)
			points := []network.Point{{same.NormFloat64(), same.NormFloat64()}}
			engine.Sample(reading, points)
			expectClose(t, "sample", points[0][:], y[:], tolerance)

			// The engine gives the density over that of the prior, which is standard normal in y.
			logPrior := distuv.UnitNormal.LogProb(y[0]) + distuv.UnitNormal.LogProb(y[1])
			logDensity := engine.LogRatio(reading, points)[0] + logPrior
			flow, _, cross := paper.Losses(times, y, 1, nil)
			got := []float64{-logDensity, reading.Bursting}
			expectClose(t, "flow's loss and chance of bursting", got, []float64{flow, math.Exp(-cross)}, tolerance)
		}
	}
}

// The expected firing is that of the simulated neurons whose trains go in. Only the DICs pass through the pipeline,
// so it misses the odd neuron that fires unlike others with its DICs.
func TestThePapersPipelineFindsNeuronsThatBurstLikeKnownOnes(t *testing.T) {
	m, random := checked(Pretrained("stg")), seeded(4)
	f := m.Family()
	simulate := func(neurons [][]float64) []population.Response {
		return checked(population.Simulate(t.Context(), f.Model, neurons, f.Protocol()))
	}
	known := checked(PaperPopulation(f, random, family.Target{Slow: -8, UltraSlow: 10}, 8))
	matched := 0
	for _, response := range simulate(known) {
		train := response.Spikes
		neurons := checked(m.PaperNetwork().Populate(f, random, train[:min(len(train), 65)], 16))
		comparison := Compare(spike.Describe(train), simulate(neurons))
		if comparison.Class == spike.Bursting && !comparison.TooFew && comparison.Warning() == "" {
			matched++
		}
	}
	if matched < 5 {
		t.Errorf("%d of 8 populations fire like their input", matched)
	}
}
