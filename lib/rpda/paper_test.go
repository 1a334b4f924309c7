package rpda_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/internal/engine/collocation"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
)

// Find the conductance and the resting voltage of a passive membrane, dV/dt = I − g (V − E), from its charging curve.
func ExamplePaperFit() {
	const dt, current = 0.1, 3.0 // ms; µA/cm².
	problem := rpda.PaperProblem{
		Model: func(p []float64) (rpda.PaperField, []float64) {
			g, E := p[0], p[1]
			F := func(x []float64, iinj float64) []float64 { return []float64{iinj - g*(x[0]-E)} }
			return F, []float64{E}
		},
		Low:       []float64{0.01, -90},
		High:      []float64{2, -40},
		Dt:        dt,
		Tolerance: 0.01,
	}
	for i := range 101 { // The exact solution for g = 0.3 and E = −65.
		t := float64(i) * dt
		problem.Vmem = append(problem.Vmem, -65+current/0.3*(1-math.Exp(-0.3*t)))
		problem.Iinj = append(problem.Iinj, current)
	}
	p, err := rpda.PaperFit(problem, []float64{1, -50})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("g = %.3f mS/cm², E = %.2f mV\n", p[0], p[1])
	// Output: g = 0.300 mS/cm², E = -65.00 mV
}

// field returns F of a described model, and its initial state.
func field(d compartment.Description) (rpda.PaperField, []float64) {
	cell := must(compartment.New(d))
	F := func(x []float64, iinj float64) []float64 {
		rates := make([]float64, len(x))
		cell.Derivative(rates, x, iinj)
		return rates
	}
	return F, cell.Initial()
}

func paperRun(F rpda.PaperField, x0 []float64, data recording.Recording, block int) []float64 {
	step := func(x []float64, i int) (xa, xb []float64) {
		return rpda.PaperStep(F, x, data.Current[i:i+3], data.Step)
	}
	return rpda.PaperRun(step, x0, data.Voltage, block)
}

// randomCase returns a model with every parameter moved by up to 10%, and 4 ms of the unmoved model's spiking.
// The current bends only at even samples, where Simpson's rule agrees with the engine's exact integral.
func randomCase(t *testing.T, name string, random *rand.Rand) (compartment.Description, recording.Recording) {
	t.Helper()
	truth := named(name)
	strength := map[string]float64{"nakl": 40, "rvlm": 10, "ca1": 6, "morris-lecar": 600}[name]
	drive := recording.Stimulus{Step: 0.02, Unit: truth.CurrentUnit(), Current: []float64{0}}
	for range 100 {
		last, next := drive.Current[len(drive.Current)-1], 2*strength*random.Float64()
		drive.Current = append(drive.Current, (last+next)/2, next)
	}
	data := simulate(truth, drive).Recording()
	if !(slices.Max(data.Voltage) > 0) {
		t.Fatalf("%s does not spike", name)
	}
	values := truth.Values()
	for i, p := range truth.Parameters() {
		moved := p.Value * (0.9 + 0.2*random.Float64())
		values[i] = min(max(moved, p.Min), p.Max)
	}
	return must(truth.WithValues(values)), data
}

func TestEngineMatchesPaperRunAndCost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"nakl", "rvlm", "ca1", "morris-lecar"} {
		for _, block := range []int{2, 6, 32, 1000} { // The last is a free run.
			model, data := randomCase(t, name, random)
			F, x0 := field(model)
			want := paperRun(F, x0, data, block)

			track := collocation.NewTrack(data, 1)
			track.Tolerance = 1e-8 // Solve each step to rounding.
			residuals := make([]float64, track.Residuals())
			if !collocation.New(model, 0).Follow(track, x0, collocation.Guidance{Block: block}, residuals, nil) {
				t.Fatalf("%s, M = %d: a step has no solution", name, block)
			}
			// Each step is good to 10⁻¹¹, and a spike amplifies that.
			for i, residual := range residuals {
				if got := data.Voltage[i] + residual; !(math.Abs(got-want[i]) <= 1e-6) {
					t.Fatalf("%s, M = %d: sample %d is %.9f mV, want %.9f", name, block, i, got, want[i])
				}
			}

			// The cost that Fit minimises. It stops Newton's method at 0.002 mV, which leaves about its square.
			got, wantCost := rpda.EngineCost(model, data, x0, block), rpda.PaperCost(want, data.Voltage)
			if !(math.Abs(got/wantCost-1) <= 1e-5) {
				t.Errorf("%s, M = %d: the cost is %g mV², want %g", name, block, got, wantCost)
			}
		}
	}
}

// conductances is NaKL with three unknowns: gNa, gK and gL. Its gates follow Eqs. A3 and A4.
func conductances(p []float64) (rpda.PaperField, []float64) {
	gNa, gK, gL := p[0], p[1], p[2]
	F := func(x []float64, iinj float64) []float64 {
		v, m, h, n := x[0], x[1], x[2], x[3]
		gate := func(open, midpoint, width, tauBase, tauBell float64) float64 {
			s := math.Tanh((v - midpoint) / width)
			return ((1+s)/2 - open) / (tauBase + tauBell*(1-s*s))
		}
		return []float64{
			iinj - gNa*m*m*m*h*(v-50) - gK*n*n*n*n*(v+77) - gL*(v+54.4),
			gate(m, -40, 15, 0.1, 0.4),
			gate(h, -60, -15, 1, 7),
			gate(n, -55, 30, 1, 5),
		}
	}
	return F, neuron.NaKL{}.Initial()
}

// twoSpikes returns 13 ms of NaKL under a steady current, sampled every step ms.
func twoSpikes(step float64) recording.Recording {
	samples := int(math.Round(13/step)) + 1
	drive := recording.Stimulus{Step: step, Unit: recording.MicroamperePerCm2}
	drive.Current = slices.Repeat([]float64{30}, samples)
	return must(neuron.Simulate(context.Background(), neuron.NaKL{}, drive, neuron.Options{Substeps: 8})).Recording()
}

func TestPaperFitRecoversNaKLWhereAFreeRunIsTrapped(t *testing.T) {
	data := twoSpikes(0.05)
	truth := []float64{120, 20, 0.3}
	guess := []float64{200, 5, 1} // With so little potassium current, the voltage does not come down from its spike.
	problem := rpda.PaperProblem{
		Model:     conductances,
		Low:       []float64{20, 2, 0.02},
		High:      []float64{300, 100, 2},
		Vmem:      data.Voltage,
		Iinj:      data.Current,
		Dt:        data.Step,
		Tolerance: 0.5,
	}
	runFree := func(p []float64) []float64 {
		F, x0 := conductances(p)
		return paperRun(F, x0, data, data.Len())
	}
	trapped, cost := rpda.PaperMinimize(runFree, data.Voltage, guess, problem.Low, problem.High)
	if !(cost > 1000) {
		t.Errorf("without re-injection the search found %v, at a cost of only %g mV²", trapped, cost)
	}
	for k, got := range must(rpda.PaperFit(problem, guess)) {
		if !(math.Abs(got/truth[k]-1) <= 0.02) { // What is left is the error of Eq. 6 at so long a step.
			t.Errorf("conductance %d is %g mS/cm², want %g", k, got, truth[k])
		}
	}
}

// paperBlocks returns the block sizes of PaperRecursion, if so many attempts fail when M reaches 32.
func paperBlocks(falseStarts, samples int) (blocks []int, err error) {
	fit := func(p []float64, block int) ([]float64, bool) {
		blocks = append(blocks, block)
		if block == 32 && falseStarts > 0 {
			falseStarts--
			return p, false
		}
		return p, true
	}
	_, err = rpda.PaperRecursion(fit, nil, samples-1)
	return blocks, err
}

func TestEngineFollowsPaperRecursion(t *testing.T) {
	wrong := named("nakl") // No attempt can succeed, so none is cut short.
	wrong.Channels[1].Gates[0].Power = 1
	const restarts = 2
	_, report := fit(t, rpda.Settings{Model: wrong, Schedule: rpda.Paper, Restarts: restarts}, twoSpikes(0.02))
	var got []int
	for _, stage := range report.Stages {
		got = append(got, stage.Block)
	}
	got = slices.Compact(got) // The engine repeats a block size with a lower barrier, or with shorter steps.

	// The engine skips to the free run, which it calls 0, once the data no longer hold two blocks.
	want := must(paperBlocks(restarts, report.Samples))
	want = slices.DeleteFunc(want, func(block int) bool { return 2*block >= report.Samples })
	want = append(want, 0)
	if !slices.Equal(got, want) {
		t.Errorf("block sizes = %v, want %v", got, want)
	}
}

func TestPaperRecursionFollowsFig1c(t *testing.T) {
	// Two false starts, from M₀ = 2 and 4. Then each stage adds 1 to p, from M₀ = 6 until M > N = 10.
	var blocks []int
	fit := func(p []float64, block int) ([]float64, bool) {
		blocks = append(blocks, block)
		return []float64{p[0] + 1}, len(blocks) > 2
	}
	p := must(rpda.PaperRecursion(fit, []float64{0}, 10))
	if want := []int{2, 4, 6, 8, 10, 12}; !slices.Equal(blocks, want) || p[0] != 4 {
		t.Errorf("block sizes %v led to %v, want %v and [4]", blocks, p, want)
	}
	if _, err := paperBlocks(5, 101); err == nil {
		t.Error("five false starts gave no error")
	}
}

func TestPaperMoveSolvesALinearProblem(t *testing.T) {
	// JᵀJ = diag(4, 25) and Jᵀr = (2, 10), so d = −(0.5, 0.4)/(1 + λ).
	J := mat.NewDense(3, 2, []float64{2, 0, 0, 3, 0, 4})
	for lambda, want := range map[float64][]float64{0: {-0.5, -0.4}, 1: {-0.25, -0.2}} {
		if got := must(rpda.PaperMove(J, []float64{1, 2, 1}, lambda)); !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("λ = %g: the move is %v, want %v", lambda, got, want)
		}
	}
}

func TestPaperFitRefusesAnEvenNumberOfSamples(t *testing.T) {
	problem := rpda.PaperProblem{Vmem: make([]float64, 4), Iinj: make([]float64, 4)}
	if _, err := rpda.PaperFit(problem, nil); err == nil {
		t.Error("four samples gave no error")
	}
}
