package collocation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// descriptions returns models that between them use every kind of term.
func descriptions() map[string]compartment.Description {
	all := map[string]compartment.Description{}
	for _, name := range []string{"rvlm", "ca1", "nakl", "errm4", "wang", "morris-lecar"} {
		all[name] = must(compartment.Named(name))
	}
	odd := must(compartment.Named("ca1"))
	odd.Capacitance = compartment.Free(0.8, 0.5, 2)
	calcium := &odd.Channels[5]
	calcium.Gates[0].TauMidpoint = compartment.Free(-30, -50, 0)
	calcium.Gates[1] = compartment.Gate{ // Calcium inactivates its own channel.
		Name:     "r",
		Input:    compartment.Calcium,
		Midpoint: compartment.Free(0.5, 0, 2),
		Width:    compartment.Fixed(-0.5),
		TauBase:  compartment.Free(2, 1, 9),
		TauBell:  compartment.Free(3, 1, 9),
	}
	all["odd"] = odd
	mixed := odd.Clone()
	mixed.Constants = map[string]*compartment.Quantity{
		"half":  compartment.Free(0.4, 0.1, 2),
		"shift": compartment.Free(-30, -50, 0),
	}
	mixed.Channels[5].Gates[1] = compartment.Gate{
		Name:   "r",
		Steady: "half / (Ca + half) / (1 + exp((V - shift) / 40))",
		Tau:    "2 + Ca * exp(V / 50) + half",
	}
	instantaneous := compartment.Gate{Name: "block", Steady: "1 / (1 + Ca * half * exp(V / 60))"}
	mixed.Channels[6].Gates = append(mixed.Channels[6].Gates, instantaneous)
	all["mixed"] = mixed
	return all
}

// spiking returns 20 ms of d by ten Runge-Kutta steps a sample, and its first state.
func spiking(t *testing.T, d compartment.Description) (recording.Recording, []float64) {
	t.Helper()
	gains := map[string]float64{"ca1": 0.4, "nakl": 5, "morris-lecar": 60} // The others take the steps as they are.
	step := 0.02                                                           // ms.
	if d.Name == "wang" {                                                  // Its spike is the fastest.
		step = 0.005
	}
	drive := must(stimulus.IrregularSteps{Scale: gains[d.Name]}.Stimulus(20, step))
	drive.Unit = d.CurrentUnit()
	cell := must(compartment.New(d))
	data := must(neuron.Simulate(t.Context(), cell, drive, neuron.Options{Substeps: 10})).Recording()
	if !(slices.Max(data.Voltage) > 0) {
		t.Fatal("the test's cell does not spike")
	}
	return data, cell.Initial()
}

func worstResidual(t *testing.T, d compartment.Description, track Track, start []float64) float64 {
	t.Helper()
	residuals := make([]float64, track.Residuals())
	if !New(d, 0).Follow(track, start, Guidance{}, residuals, nil) {
		t.Fatal("a step has no solution")
	}
	if floats.HasNaN(residuals) {
		t.Fatal("a residual is NaN")
	}
	return floats.Norm(residuals, math.Inf(1))
}

func TestRuleConvergesToRungeKuttaAtFourthOrder(t *testing.T) {
	for name, d := range descriptions() {
		t.Run(name, func(t *testing.T) {
			data, start := spiking(t, d)
			coarse := worstResidual(t, d, NewTrack(data, 1), start)
			fine := worstResidual(t, d, NewTrack(data, 2), start)
			if order := math.Log2(coarse / fine); !(order > 3.3 && fine < 0.1) {
				t.Errorf("errors of %g and %g mV give order %.1f, want 4", coarse, fine, order)
			}
		})
	}
}

func TestThinnedTrackIsShortAndClose(t *testing.T) {
	d := must(compartment.Named("rvlm"))
	data, start := spiking(t, d)
	track := NewThinnedTrack(data, 1, 0)
	if worst := worstResidual(t, d, track, start); track.Steps() > 400 || !(worst < 0.05) {
		t.Errorf("%d of 500 steps are left, and the error is %g mV", track.Steps(), worst)
	}
}

func TestJacobianMatchesCentralDifferences(t *testing.T) {
	for name, d := range descriptions() {
		t.Run(name, func(t *testing.T) {
			data, start := spiking(t, d)
			floats.AddConst(0.3, data.Voltage) // So that the control has something to pull on.
			tracksByBlock := map[int]Track{
				0:  NewTrack(data, 1),
				2:  NewThinnedTrack(data, 1, 0),
				10: NewTrack(data.Resample(5*data.Step), 3),
			}
			for block, track := range tracksByBlock {
				track.Tolerance = 1e-7
				checkJacobian(t, New(d, 2), track, block, slices.Concat(d.Values(), start, []float64{0.1, 0.4}))
			}
		})
	}
}

func checkJacobian(t *testing.T, s *System, track Track, block int, unknowns []float64) {
	t.Helper()
	columns := s.Columns()
	follow := func(column int, change float64, jacobian *vec.Matrix) []float64 {
		x, residuals := slices.Clone(unknowns), make([]float64, track.Residuals())
		x[column] += change
		s.SetParameters(x)
		guide := Guidance{Block: block, Nudging: 0.05, Control: x[columns.Parameters+columns.States:]}
		if !s.Follow(track, x[columns.Parameters:][:columns.States], guide, residuals, jacobian) {
			t.Fatal("a step has no solution")
		}
		return residuals
	}
	jacobian := vec.NewMatrix(track.Residuals(), columns.Width())
	follow(0, 0, &jacobian)
	for column, value := range unknowns {
		h := 1e-6 * max(math.Abs(value), 0.1)
		want := follow(column, h, nil)
		floats.Sub(want, follow(column, -h, nil))
		floats.Scale(1/(2*h), want)
		tolerance := 1e-5*floats.Norm(want, math.Inf(1)) + 1e-11/h
		for i := range want {
			if got := vec.Row(jacobian, i)[column]; !(math.Abs(got-want[i]) <= tolerance) {
				t.Fatalf("M = %d, row %d, column %d: %g, want %g", block, i, column, got, want[i])
			}
		}
	}
}

func TestReinjectionConfinesAnError(t *testing.T) {
	// A passive membrane started 10 mV off relaxes as exp(−gt), until the data reset it.
	d := compartment.Description{Name: "passive", Channels: []compartment.Channel{
		{Name: "L", Conductance: compartment.Fixed(0.5), Reversal: compartment.Fixed(-65)},
	}}
	data := recording.Recording{Step: 0.1, Voltage: slices.Repeat([]float64{-65}, 9), Current: make([]float64, 9)}
	residuals := make([]float64, 9)
	New(d, 0).Follow(NewTrack(data, 1), []float64{-55}, Guidance{Block: 4}, residuals, nil)
	want := make([]float64, 9)
	for i := range 5 {
		want[i] = 10 * math.Exp(-0.5*data.Time(i))
	}
	if !floats.EqualApprox(residuals, want, 1e-6) {
		t.Errorf("residuals = %v, want %v", residuals, want)
	}
}

func TestCombineMatchesPlainGo(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		width := 8 * rapid.IntRange(1, 14).Draw(t, "vectors")
		rows := rapid.SliceOfN(rapid.Float64Range(-1, 1), 3*width, 3*width).Draw(t, "rows")
		var terms []term
		for _, row := range rapid.SliceOfN(rapid.IntRange(0, 2), 0, 5).Draw(t, "terms") {
			terms = append(terms, term{row * width, rapid.Float64Range(-1, 1).Draw(t, "weight")})
		}
		want := slices.Clone(rows)
		combinePlain(want[:width], want, terms)
		combine(rows[:width], rows, terms)
		if !floats.EqualApprox(rows, want, 1e-14) {
			t.Fatalf("rows = %v, want %v", rows, want)
		}
	})
}
