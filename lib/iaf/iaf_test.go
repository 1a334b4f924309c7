package iaf

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/fit/celltest"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// chaotic returns the NaKL neuron under a Lorenz current.
func chaotic(duration float64) recording.Recording {
	drive := must(stimulus.Lorenz{}.Stimulus(duration, 0.05))
	run := must(neuron.Simulate(context.Background(), neuron.NaKL{}, drive, neuron.Options{Substeps: 5}))
	return run.Recording()
}

func countSpikes(voltage []float64, step float64) float64 {
	return float64(len(spike.Crossings(voltage, step, 0)))
}

// The counts are those of Wang's neuron, of which the fit sees the steps in between.
func TestCountsSpikesUnderOtherSteps(t *testing.T) {
	train := must(celltest.Steps("wang", -1, 0.5, 1.5, 3))
	m, _, err := Fit(t.Context(), train, Settings{Seed: 1, Generations: 120})
	if err != nil || m.Steps == nil {
		t.Fatalf("the model is %+v, with %v", m, err)
	}
	var want, got []float64
	for _, sweep := range must(celltest.Steps("wang", -0.5, 1, 2.2)) {
		forecast := must(m.Forecast(t.Context(), sweep.Voltage[:2000], sweep.Stimulus()))
		want = append(want, countSpikes(sweep.Voltage, sweep.Step))
		got = append(got, countSpikes(forecast, sweep.Step))
	}
	if !(score.CountError(want, got) < 0.1) || want[2] < 10 {
		t.Errorf("the counts are %v for %v", got, want)
	}
}

// The truth is the NaKL neuron's third second, which the fit does not see.
func TestTrialsVaryAndAgreeWithTheCell(t *testing.T) {
	cell := chaotic(3000)
	test := cell.Window(2000, 3000)
	m, _, err := Fit(t.Context(), []recording.Recording{cell.Window(0, 2000)}, Settings{Seed: 1})
	if err != nil || m.Noise == nil {
		t.Fatalf("the model is %+v, with %v", m, err)
	}
	history := test.Voltage[:1]
	trials := must(m.Sample(t.Context(), history, test.Stimulus(), 20))
	fewer := must(m.Sample(t.Context(), history, test.Stimulus(), 2))
	if slices.Equal(trials[0], trials[1]) || !slices.Equal(trials[1], fewer[1]) {
		t.Error("trials must differ from each other, and not with their number")
	}
	truth := spike.Crossings(test.Voltage, test.Step, m.Threshold)
	if got := score.MdStar([][]float64{truth, truth}, trials, 4); !(got > 0.7) {
		t.Errorf("Md* is %g", got)
	}
}

// Three of the four trials fire around 21 ms, and three around 100 ms. Each has two spikes.
func TestConsensusTakesTheCommonestSpikes(t *testing.T) {
	fires := consensus([][]float64{{20, 100}, {22, 60}, {21, 101}, {99, 140}}, 0.5, 400, 16)
	var times []float64
	for n, fired := range fires {
		if fired {
			times = append(times, (float64(n)-0.5)*0.5+spikeLead)
		}
	}
	if len(times) != 2 || !(math.Abs(times[0]-21) <= 0.5 && math.Abs(times[1]-100) <= 0.5) {
		t.Errorf("the consensus is %v, want 21 and 100 ms", times)
	}
}

func TestSensitivitiesMatchFiniteDifferences(t *testing.T) {
	cell := chaotic(600)
	form, _, err := fitNoise(t.Context(), []recording.Recording{cell}, 0, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	span := spikeSpan{lead: spikeLead, length: float64(form.Refractory) * form.Step}
	f := newNoiseFit([]recording.Recording{cell}, form.Step, span)

	// total returns the sum of x over all steps, and its gradient by the weights.
	total := func(form noiseForm) (sum float64, gradient [membraneCount]float64) {
		var d sensitivity
		f.follow(&form, pass{before: d.propagate, after: func(s *state, _ course, _ int, free bool) {
			if !free {
				clear(d.x[:])
			}
			sum += s.x
			floats.Add(gradient[:], d.x[:])
		}})
		return sum, gradient
	}
	_, gradient := total(*form)
	for j, got := range gradient {
		const h = 1e-7
		up, down := *form, *form
		up.Membrane[j] += h
		down.Membrane[j] -= h
		above, _ := total(up)
		below, _ := total(down)
		want := (above - below) / (2 * h)
		if !(math.Abs(got-want) <= 1e-3*(1+math.Abs(want))) {
			t.Errorf("the derivative by weight %d is %g, want %g", j, got, want)
		}
	}
}

// With one unknown, δ = (Σay − ridge·w) / ((1 + damping) Σa² + ridge). The rows fill more than one block.
func TestLeastSquaresMatchesItsFormula(t *testing.T) {
	const rows, ridge, damping, weight = 300, 50, 0.5, 4
	equations := newLeastSquares(1)
	for range rows {
		equations.add([]float64{1}, 1.5, 2) // a = 2, y = 3.
	}
	const want = (rows*2*3 - ridge*weight) / ((1+damping)*rows*2*2 + ridge)
	change, solved := equations.solve([]float64{weight}, ridge, damping)
	if !solved || !(math.Abs(change[0]-want) <= 1e-12) {
		t.Errorf("the change is %v, want %g", change, want)
	}
}

// One equation cannot fix two unknowns, unless a ridge helps.
func TestLeastSquaresSaysWhenItCannotSolve(t *testing.T) {
	equations := newLeastSquares(2)
	equations.add([]float64{1, 1}, 1, 1)
	if change, solved := equations.solve([]float64{0, 0}, 0, 0); solved {
		t.Errorf("singular equations gave %v", change)
	}
	if _, solved := equations.solve([]float64{0, 0}, 0.1, 0); !solved {
		t.Error("a ridge did not make them solvable")
	}
}
