package wavenet

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
)

// Step is the time between the samples of the simulated neuron, in ms.
const Step = 1.0

// Strongest is the largest current in the usual training run. The neuron fires repeatedly from about half of it.
const Strongest = 0.08

// cell is the paper's FitzHugh–Nagumo neuron with a recovery five times slower, so that it fires distinct spikes.
func cell() *neuron.FitzHughNagumo {
	return &neuron.FitzHughNagumo{A: 0.14, Gamma: 2.54, Epsilon: 0.02}
}

// trueMap is the neuron: one Euler step from (v, w, I), as in the paper.
func trueMap(x []float64) []float64 {
	rate := make([]float64, 2)
	cell().Derivative(rate, x[:2], x[2])
	return []float64{x[0] + Step*rate[0], x[1] + Step*rate[1]}
}

// Run is a simulation, with one element of each field for each sample.
type Run struct {
	States [][]float64 // (v, w).
	Drive  [][]float64 // (I).
}

// Training returns 3 s under 100 evenly spaced currents from 0 to strongest, in a random order.
func Training(strongest float64, seed uint64) Run { return simulate(100, 30, 0, strongest, seed) }

// Test returns 800 ms under 10 currents that last longer than those of training, and lie within their usual range.
func Test(seed uint64) Run { return simulate(10, 80, 0.1*Strongest, 0.9*Strongest, seed) }

// simulate starts at rest, and holds each level for so many samples.
func simulate(levels, hold int, low, high float64, seed uint64) Run {
	var drive [][]float64
	for _, level := range rand.New(rand.NewPCG(seed, uint64(levels))).Perm(levels) {
		for range hold {
			drive = append(drive, []float64{low + (high-low)*float64(level)/float64(levels-1)})
		}
	}
	return Run{States: freeRun(trueMap, []float64{0, 0}, drive), Drive: drive}
}

// Pairs returns the examples to learn from: x is (v, w, I) at one sample, and y is (v, w) at the next.
func (r Run) Pairs() (x, y [][]float64) {
	for m := range len(r.States) - 1 {
		x = append(x, slices.Concat(r.States[m], r.Drive[m]))
	}
	return x, r.States[1:]
}

// Recording returns what an electrode sees: the current, and v with Gaussian noise of the given standard deviation.
func (r Run) Recording(noise float64) recording.Recording {
	random := rand.New(rand.NewPCG(1, uint64(len(r.States))))
	voltage := Column(r.States, 0)
	for m := range voltage {
		voltage[m] += noise * random.NormFloat64()
	}
	return recording.Recording{
		Name: "simulated", Step: Step, Voltage: voltage, Current: Column(r.Drive, 0), Unit: cell().CurrentUnit(),
	}
}

// Error returns the squared error of a forecast of v, as a percentage of the variance of the true v.
func (r Run) Error(voltage []float64) float64 {
	return 100 * score.Unexplained(Column(r.States, 0), voltage)
}

// Linear returns the baseline: the forecast of v in test by the linear rule, with a constant, that fits training best.
func Linear(training, test Run) []float64 {
	withConstant := func(x []float64) []float64 { return slices.Concat(x, []float64{1}) }
	x, y := training.Pairs()
	for m := range x {
		x[m] = withConstant(x[m])
	}
	var coefficients mat.Dense
	if err := coefficients.Solve(matrix(x), matrix(y)); err != nil {
		panic(err)
	}
	next := func(x []float64) []float64 {
		var y mat.Dense
		y.Mul(matrix([][]float64{withConstant(x)}), &coefficients)
		return y.RawRowView(0)
	}
	return Column(freeRun(next, test.States[0], test.Drive), 0)
}

func matrix(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// The voltages over which Sodium is sampled, mV.
const sodiumFrom, sodiumTo = -100.0, 40.0

// Sodium returns a curve to practise on. x is the voltage, scaled to [0, 1], and y is the steady sodium current
// of the Hodgkin–Huxley neuron in µA/cm², with inward currents negative.
func Sodium() (x, y [][]float64) {
	const samples = 200 // None falls on −40 mV, where the opening rate of m is 0/0.
	for _, scaled := range grid(0, 1, samples) {
		v := sodiumFrom + scaled*(sodiumTo-sodiumFrom)
		openM, closeM := 0.1*(v+40)/(1-math.Exp(-(v+40)/10)), 4*math.Exp(-(v+65)/18)
		openH, closeH := 0.07*math.Exp(-(v+65)/20), 1/(1+math.Exp(-(v+35)/10))
		m, h := openM/(openM+closeM), openH/(openH+closeH)
		x = append(x, []float64{scaled})
		y = append(y, []float64{120 * m * m * m * h * (v - 50)})
	}
	return x, y
}
