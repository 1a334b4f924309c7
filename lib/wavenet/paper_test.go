package wavenet

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// fitzHughNagumoSamples returns Euler steps of 0.05 ms from random states, under random currents.
func fitzHughNagumoSamples(count int) (x, y [][]float64) {
	random := rand.New(rand.NewPCG(1, 0))
	stepper := neuron.NewStepper(neuron.NewFitzHughNagumo(), neuron.Euler)
	for range count {
		v, w, current := -0.2+random.Float64(), -0.3+0.4*random.Float64(), 0.1*random.Float64()
		next := []float64{v, w}
		stepper.Step(next, 0.05, current, current)
		x = append(x, []float64{v, w, current})
		y = append(y, next)
	}
	return x, y
}

// fitzHughNagumoRanges put those samples in the middle half of each range.
// There five cubic bumps can add up to any cubic polynomial, as this model's step is.
var fitzHughNagumoRanges = []Range{{-0.7, 1.3}, {-0.5, 0.3}, {-0.05, 0.15}}

// Learn both states of the FitzHugh–Nagumo model, and let the network run on its own.
func ExamplePaperFit() {
	x, y := fitzHughNagumoSamples(1000) // x is (v, w, I), and y is (v, w) one step later.
	network, err := PaperFit(Frame{Spline: Cubic, Displaced: 5}, fitzHughNagumoRanges, x, y, PaperRegulariser)
	if err != nil {
		log.Fatal(err)
	}
	// At I = 0.05 the equations rest where v(v − 1)(v − 0.14) + v/2.54 = 0.05, at v = 0.122.
	states := network.FreeRun([]float64{0.28, -0.1}, slices.Repeat([]float64{0.05}, 4001))
	fmt.Printf("the network rests at v = %.3f\n", states[4000][0])
	// Output: the network rests at v = 0.122
}

// The expected values are those of eq. 7 as the paper prints it.
func TestQuadraticSplineIsEquation7(t *testing.T) {
	for u := -0.5; u < 3.5; u += 0.125 {
		want := 0.0
		switch math.Floor(u) {
		case 0:
			want = u * u / 2
		case 1:
			want = -u*u + 3*u - 1.5
		case 2:
			want = u*u/2 - 3*u + 4.5
		}
		if got := Quadratic.at(u); !(math.Abs(got-want) <= 1e-15) {
			t.Errorf("φ(%g) = %g, want %g", u, got, want)
		}
	}
}

// The frame holds the model's step exactly, so a free run must follow the equations through their oscillations.
func TestPaperFitLearnsFitzHughNagumo(t *testing.T) {
	x, y := fitzHughNagumoSamples(1000)
	network, err := PaperFit(Frame{Spline: Cubic, Displaced: 5}, fitzHughNagumoRanges, x, y, PaperRegulariser)
	if err != nil {
		t.Fatal(err)
	}
	const steps, current = 2000, 0.09 // It lies between the two Hopf points.
	cell := neuron.NewFitzHughNagumo()
	want, _ := eulerRows(cell, 0.05, []float64{current}, steps)
	for i, got := range network.FreeRun(cell.Initial(), slices.Repeat([]float64{current}, steps)) {
		if !floats.EqualApprox(got, want[i][:2], 1e-4) {
			t.Fatalf("step %d: the state is %v, want %v", i, got, want[i][:2])
		}
	}
}

// drawDesign returns a small design, whose inputs have different ranges.
func drawDesign(t *rapid.T) Design {
	f := Frame{
		Spline:    rapid.SampledFrom([]Spline{Quadratic, Cubic}).Draw(t, "spline"),
		Displaced: rapid.IntRange(2, 5).Draw(t, "displaced"),
		Levels:    rapid.IntRange(0, 3).Draw(t, "levels"),
	}
	inputs := rapid.IntRange(2, 4).Draw(t, "inputs")
	for f.Wavelons(inputs) > 300 {
		f.Displaced = max(f.Displaced-1, 2)
		f.Levels = max(f.Levels-1, 0)
	}
	return Design{
		Frame:   f,
		Ranges:  []Range{{0, 1}, {-70, 40}, {-0.1, 0.5}, {2, 3}}[:inputs],
		Outputs: rapid.IntRange(1, inputs-1).Draw(t, "outputs"),
	}
}

// wanderingRows returns a random walk that strays outside the ranges, with a current
// that changes in its first half only, and random outputs. stride is a share of each range.
func wanderingRows(random *rand.Rand, design Design, rows int, stride float64) (x, y [][]float64) {
	scaled := slices.Repeat([]float64{0.4}, len(design.Ranges))
	for row := range rows {
		inputs := make([]float64, len(scaled))
		for i, r := range design.Ranges {
			if i < len(scaled)-1 || row < rows/2 {
				scaled[i] = Range{-0.45, 1.45}.clamp(scaled[i] + stride*random.NormFloat64())
			}
			inputs[i] = r.Lo + scaled[i]*r.width()
		}
		outputs := make([]float64, design.Outputs)
		for k := range outputs {
			outputs[k] = random.NormFloat64()
		}
		x = append(x, inputs)
		y = append(y, outputs)
	}
	return x, y
}

func TestTrainerGivesThePapersNetwork(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		design := drawDesign(t)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		x, y := wanderingRows(random, design, 150, rapid.Float64Range(0, 0.2).Draw(t, "stride"))
		const mu = 1e-4
		network, solution := mustTrain(t, design, x, y, mu)

		// The trainer's eigenvalue comes from an iteration that stops early. So it is checked
		// on its own, and the paper's fit gets the μ that gives it the trainer's γ.
		var gram mat.SymDense
		gram.SymOuterK(1, PaperMatrix(design.Frame, design.Ranges, x).T())
		eigenvalue, err := PaperPenalty(&gram, 1)
		ratio := solution.Eigenvalue / eigenvalue
		if err != nil || !(math.Abs(ratio-1) <= 1e-3) {
			t.Fatalf("the largest eigenvalue is %g, want %g; error %v", solution.Eigenvalue, eigenvalue, err)
		}
		paper, err := PaperFit(design.Frame, design.Ranges, x, y, mu*ratio)
		if err != nil {
			t.Fatal(err)
		}

		elsewhere, _ := wanderingRows(random, design, 10, 1)
		beyondTheFrame := slices.Repeat([]float64{200}, len(design.Ranges))
		probes := slices.Concat(x[:5], elsewhere, [][]float64{beyondTheFrame})
		var want mat.Dense
		want.Mul(PaperMatrix(design.Frame, design.Ranges, probes), paper.Weights)
		predictor := network.NewPredictor()
		got := make([]float64, design.Outputs)
		for i, probe := range probes {
			predictor.Predict(got, probe)
			if !floats.EqualApprox(got, want.RawRowView(i), 1e-8) {
				t.Fatalf("the prediction at %v is %v, want %v", probe, got, want.RawRowView(i))
			}
		}
	})
}

// ringingCell is a damped oscillator under a random current. Its next voltage follows from the last two.
func ringingCell(seed uint64, samples int) recording.Recording {
	random := rand.New(rand.NewPCG(seed, 0))
	r := recording.Recording{Step: 1, Unit: recording.Nanoampere}
	v, earlier := 0.0, 0.0
	for range samples {
		current := random.Float64() - 0.5
		r.Voltage = append(r.Voltage, v)
		r.Current = append(r.Current, current)
		v, earlier = 0.9*v-0.4*earlier+5*current, v
	}
	return r
}

// A plain Model and a Network's FreeRun are both the paper's Paradigm II.
func TestPlainForecastsAreThePapersFreeRun(t *testing.T) {
	const mu = 1e-8
	recipe := Recipe{Step: 1, Lags: []float64{1}, Frame: Frame{Spline: Cubic, Displaced: 5}, Regulariser: mu}
	for seed := range uint64(3) {
		train, test := ringingCell(seed, 1000), ringingCell(seed+100, 30)
		data := newDataset([]recording.Recording{train}, 1, 0)
		fitted, _, err := data.train(t.Context(), recipe, Settings{Plain: true}, everySample)
		if err != nil {
			t.Fatal(err)
		}
		network := fitted.stored.Network
		x, y := PaperLags(train.Voltage, train.Current, 1)
		paper, err := PaperFit(recipe.Frame, network.stored.Ranges, x, y, mu)
		if err != nil {
			t.Fatal(err)
		}

		start := []float64{test.Voltage[1], test.Voltage[0]}
		drive := test.Slice(1, test.Len()).Stimulus()
		var want []float64
		for _, state := range paper.FreeRun(start, drive.Current) {
			want = append(want, state[0])
		}
		const tolerance = 1e-6 // Rounding, magnified by a condition number of 1/μ.
		run, err := network.FreeRun(t.Context(), start, drive)
		if err != nil || !floats.EqualApprox(run.Outputs[0], want, tolerance) {
			t.Errorf("seed %d: the free run is %v, want %v; error %v", seed, run.Outputs, want, err)
		}
		forecast, err := fitted.Forecast(t.Context(), test.Voltage[:2], test.Stimulus())
		if err != nil || !floats.EqualApprox(forecast[1:], want, tolerance) {
			t.Errorf("seed %d: the forecast is %v, want %v; error %v", seed, forecast, want, err)
		}
	}
}
