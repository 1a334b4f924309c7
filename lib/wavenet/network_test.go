package wavenet

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

func mustAdd(t rapid.TB, design Design, x, y [][]float64) *Trainer {
	t.Helper()
	trainer, err := NewTrainer(design)
	for i := 0; i < len(x) && err == nil; i++ {
		err = trainer.Add(x[i], y[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return trainer
}

func mustTrain(t rapid.TB, design Design, x, y [][]float64, mu float64) (*Network, Solution) {
	t.Helper()
	network, solution, err := mustAdd(t, design, x, y).Solve(context.Background(), mu, 0)
	if err != nil {
		t.Fatal(err)
	}
	return network, solution
}

// eulerRows simulates m through levels of current, each held for so many steps.
func eulerRows(m neuron.Model, step float64, levels []float64, hold int) (x, y [][]float64) {
	state := m.Initial()
	stepper := neuron.NewStepper(m, neuron.Euler)
	for i := range len(levels) * hold {
		current := levels[i/hold]
		x = append(x, append(slices.Clone(state), current))
		stepper.Step(state, step, current, current)
		y = append(y, slices.Clone(state))
	}
	return x, y
}

var morrisLecarDesign = Design{
	Frame:   Frame{Spline: Cubic, Displaced: 5, Levels: 1},
	Ranges:  []Range{{-70, 40}, {-0.04, 0.55}, {-10, 100}},
	Outputs: 2,
}

func constantDrive(current float64, samples int) recording.Stimulus {
	return recording.Stimulus{
		Step:    0.05,
		Current: slices.Repeat([]float64{current}, samples),
		Unit:    recording.MicroamperePerCm2,
	}
}

// linearNetwork learns v′ = a·v + b·earlier on [0, 1], whatever the current.
func linearNetwork(t *testing.T, a, b float64, target Target) *Network {
	t.Helper()
	var x, y [][]float64
	levels := floats.Span(make([]float64, 21), 0, 1)
	for _, current := range []float64{0, 0.5, 1} {
		for _, earlier := range levels {
			for _, v := range levels {
				x = append(x, []float64{v, earlier, current})
				y = append(y, []float64{a*v + b*earlier})
			}
		}
	}
	design := Design{Frame: Frame{Cubic, 5, 0}, Ranges: slices.Repeat([]Range{{0, 1}}, 3), Outputs: 1, Target: target}
	network, _ := mustTrain(t, design, x, y, 1e-15)
	return network
}

// Fibonacci's numbers, in hundredths: 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233.
func TestFreeRunReportsWhenItLeavesAndWhenItDiverges(t *testing.T) {
	for _, target := range []Target{NextState, Normalised, Increment} {
		run, err := linearNetwork(t, 1, 1, target).FreeRun(t.Context(), []float64{0.01, 0.01}, constantDrive(0.5, 100))
		if err != nil {
			t.Fatal(err)
		}
		want := []float64{0.01, 0.02, 0.03, 0.05, 0.08, 0.13, 0.21, 0.34, 0.55, 0.89, 1.44}
		if !floats.EqualApprox(run.Outputs[0], want, 1e-5) {
			t.Errorf("target %q: run = %.4f, want %v", target, run.Outputs[0], want)
		}
		const exit = "left the trained region 0.5 ms after the start, when state 0 was 1.44 (trained on 0 to 1)"
		if !run.Diverged || run.Left.String() != exit {
			t.Errorf("target %q: diverged = %t and %v, want true and %s", target, run.Diverged, run.Left, exit)
		}
	}
}

func TestFreeRunInsideTheTrainedRegionReportsNothing(t *testing.T) {
	network := linearNetwork(t, 0.5, 0.5, NextState)
	run, err := network.FreeRun(t.Context(), []float64{0.6, 0.3}, constantDrive(0.5, 100))
	// (2v + earlier)/3 is conserved.
	if err != nil || run.Left != nil || run.Diverged || !(math.Abs(run.Outputs[0][99]-0.5) < 1e-5) {
		t.Errorf("run %+v, error %v; want it to settle at 0.5", run, err)
	}
	run, _ = network.FreeRun(t.Context(), []float64{0.6, 0.3}, constantDrive(1.1, 3))
	if run.Left == nil || run.Left.Input != "the current" {
		t.Errorf("under too strong a current: %v", run.Left)
	}
}

func TestPredictingAndAddingDoNotAllocate(t *testing.T) {
	x, y := eulerRows(neuron.NewMorrisLecar(), 0.05, []float64{50}, 2000)
	trainer := mustAdd(t, morrisLecarDesign, slices.Repeat(x, batch), slices.Repeat(y, batch))
	network, _, err := trainer.Solve(t.Context(), 1e-10, 0)
	if err != nil {
		t.Fatal(err)
	}
	predictor, next := network.NewPredictor(), make([]float64, 2)
	allocations := testing.AllocsPerRun(3, func() {
		for i := range x {
			predictor.Predict(next, x[i])
			err = errors.Join(err, trainer.Add(x[i], y[i]))
		}
	})
	if allocations != 0 || err != nil {
		t.Errorf("%g allocations, error %v; want none", allocations, err)
	}
}

func TestSolveRaisesARegulariserThatRoundingDefeats(t *testing.T) {
	x, y := eulerRows(neuron.NewMorrisLecar(), 0.05, []float64{50}, 2000)
	network, solution := mustTrain(t, morrisLecarDesign, x, y, 1e-30)
	next := make([]float64, 2)
	network.NewPredictor().Predict(next, x[700])
	if !(Range{PaperRegulariser, 1e-14}).contains(solution.Regulariser) || !floats.EqualApprox(next, y[700], 1e-4) {
		t.Errorf("μ = %g, and a fitted row is %v, want %v", solution.Regulariser, next, y[700])
	}
}

// The count of 66,586 wavelons is in Sec. 3.3 of the paper.
func TestHugeFramesAreRefusedWithTheirSize(t *testing.T) {
	design := Design{Frame: Frame{Quadratic, 3, 2}, Ranges: slices.Repeat([]Range{{0, 1}}, 5), Outputs: 1}
	_, err := NewTrainer(design)
	if _, ok := errors.AsType[*TooLargeError](err); !ok || !strings.Contains(err.Error(), "66586 wavelons") {
		t.Errorf("error = %v", err)
	}
	for _, design.Frame = range []Frame{{Cubic, math.MaxInt, 1}, {Cubic, 2, math.MaxInt}} {
		if _, err = NewTrainer(design); !errors.As(err, new(*TooLargeError)) {
			t.Errorf("%v: error = %v", design.Frame, err)
		}
	}
}

func TestBadRowsAreRefusedAndChangeNothing(t *testing.T) {
	trainer := mustAdd(t, morrisLecarDesign, nil, nil)
	for fault, row := range map[string]struct{ inputs, next []float64 }{
		"no current":             {[]float64{-50, 0.1}, []float64{-50, 0.1}},
		"a voltage out of reach": {[]float64{-200, 0.1, 0}, []float64{-50, 0.1}},
		"an input of NaN":        {[]float64{-50, math.NaN(), 0}, []float64{-50, 0.1}},
		"an infinite output":     {[]float64{-50, 0.1, 0}, []float64{math.Inf(1), 0.1}},
	} {
		if err := trainer.Add(row.inputs, row.next); err == nil {
			t.Errorf("a row with %s was accepted", fault)
		}
	}
	if _, _, err := trainer.Solve(t.Context(), 1e-8, 0); err == nil || !strings.Contains(err.Error(), "no rows") {
		t.Errorf("error without rows = %v", err)
	}
}

func TestSolveStopsWhenCancelled(t *testing.T) {
	x, y := eulerRows(neuron.NewMorrisLecar(), 0.05, []float64{50}, 100)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := mustAdd(t, morrisLecarDesign, x, y).Solve(ctx, 1e-8, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}

func TestNetworkRoundTripsThroughJSON(t *testing.T) {
	network := linearNetwork(t, 0.3, 0.6, Increment)
	var restored Network
	data, err := json.Marshal(network)
	if err == nil {
		err = json.Unmarshal(data, &restored)
	}
	if err != nil || !slices.Equal(restored.table, network.table) || restored.stored.Target != Increment ||
		!slices.Equal(restored.Trained(), network.Trained()) {
		t.Errorf("the restored network differs; error %v", err)
	}
}
