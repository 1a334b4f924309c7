package rmm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/reproduce/course/check"
)

func requireNear(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if floats.HasNaN(got) || !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

func problem(round int) (Model, []Sample) {
	return givenSamples(&check.Trial{Rand: rand.New(rand.NewPCG(1, uint64(round))), Round: round})
}

// The expected values come from PaperMLP and PaperModel.Step.
func TestStepIsThePapers(t *testing.T) {
	for round := range 6 {
		m, samples := problem(round)
		layer, outputs := mat.NewDense(len(m.Units), 1+len(m.Low), nil), []float64{}
		for j, unit := range m.Units {
			layer.SetRow(j, append([]float64{unit.Bias}, unit.Weights...))
			outputs = append(outputs, unit.Output)
		}
		paper := paperModel(m)
		paper.H = func(v, x []float64) []float64 {
			learned := rmm.PaperMLP([]*mat.Dense{layer}, outputs, slices.Concat(v, x), m.Low, m.High)
			return []float64{m.Leak*(v[0]+50) + m.Offset + learned}
		}
		s := samples[0]
		want, _ := paper.Step([]float64{s.V}, s.X, []float64{s.U})
		next, outward := step(m, s.V, s.X, s.U)
		requireNear(t, "step", []float64{next, outward}, append(want, paper.H([]float64{s.V}, s.X)...), 1e-12)
	}
}

// The expected values are central differences of paper.go's ForcingLoss.
func TestGradientIsTheFiniteDifferences(t *testing.T) {
	for round := range 6 {
		m, samples := problem(round)
		loss := func(theta []float64) float64 { return forcingLoss(m.With(theta), samples) }
		want := fd.Gradient(nil, loss, m.Flat(), &fd.Settings{Formula: fd.Central})
		requireNear(t, "gradient", gradient(m, samples).Flat(), want, 1e-7)
	}
}

// By hand: after the slopes g and then 3g, the corrected means are 0.39g/0.19 and 0.009999g²/0.001999.
func TestAdamByHand(t *testing.T) {
	move, memory := adam(NewMemory(2), []float64{2, -500})
	requireNear(t, "the first move", move, []float64{-1, 1}, 1e-7)
	move, _ = adam(memory, []float64{6, -1500})
	size := 0.39 / 0.19 / math.Sqrt(0.009999/0.001999)
	requireNear(t, "the second move", move, []float64{-size, size}, 1e-7)
}

// A settled state is a fixed point of paper.go's bank.
func TestSettledFiltersStay(t *testing.T) {
	taus := Defaults().Taus
	x := Settled(-60, taus, 0.2).X
	requireNear(t, "the next state", advance(x, -60, taus, 0.2), x, 1e-12)
}

// The data come from a passive membrane with known constants, in pA.
func TestPassiveRecoversAMembrane(t *testing.T) {
	truth := Model{Parameters: Parameters{InverseC: 0.005, Leak: 12, Offset: 200}, Dt: 0.5}
	truth.Low, truth.High = []float64{-90}, []float64{0}
	random, samples, v := rand.New(rand.NewPCG(1, 1)), make([]Sample, 500), -60.0
	for i := range samples {
		samples[i] = Sample{V: v, U: 300 * random.NormFloat64()}
		v, _ = step(truth, v, nil, samples[i].U)
		samples[i].Next = v
	}
	requireNear(t, "the membrane", passive(samples, truth.Dt).Flat(), truth.Flat(), 1e-9)

	for i := range samples {
		samples[i].U = 0
	}
	if guess := passive(samples, truth.Dt); !(guess.InverseC > 0 && guess.Leak > 0) {
		t.Errorf("without a current the guess is %+v, and should still be positive", guess)
	}
}

// A ramp survives thinning and interpolation exactly, up to the last sample of the coarse grid.
func TestThinRestoresTheGrid(t *testing.T) {
	ramp := floats.Span(make([]float64, 23), 0, 22)
	cell := recording.Recording{Step: 0.05, Voltage: ramp, Current: ramp}
	thinned, restore := Thin(cell, 0.2)
	requireNear(t, "the step", []float64{thinned.Step}, []float64{0.2}, 1e-12)
	forecast := restore(func(_, _ []float64) []float64 { return thinned.Voltage })(ramp[:6], ramp)
	requireNear(t, "the forecast", forecast, append(slices.Clone(ramp[:21]), 20, 20), 1e-12)
}

// Far below threshold only the leak is open, which neuron.ClampCell gives as 0.1·(v + 60) nA.
func TestTheTrueCurrentIsTheLeakAtLowVoltages(t *testing.T) {
	cell := Simulate(Experiment{Duration: 500, Seed: 1, Extra: -6, Unseen: 0.5, Synapse: 0.1})
	for _, sample := range []int{1500, 2000, 2400} {
		want := 0.1 * (cell.Voltage[sample] + 60)
		requireNear(t, "the ionic current", cell.Ionic[sample:sample+1], []float64{want}, 1e-3)
	}
}

func TestRescueRestartsOnlyARunAboveTheTrainingRange(t *testing.T) {
	m := Model{Dt: 0.2, Taus: []float64{1, 10}}
	m.Low = append([]float64{-70}, Settled(-70, m.Taus, m.Dt).X...)
	m.High = append([]float64{30}, Settled(-30, m.Taus, m.Dt).X...)
	for held, want := range map[float64]float64{-100: -100, -25: -25, 0: -50} {
		got := m.Rescue(Settled(held, m.Taus, m.Dt))
		requireNear(t, "the filters", got.X, Settled(want, m.Taus, m.Dt).X, 1e-12)
	}
}
