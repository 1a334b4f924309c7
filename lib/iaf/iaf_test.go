package iaf

import (
	"context"
	"math"
	"slices"
	"testing"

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

func chaotic(duration float64) recording.Recording {
	drive := must(stimulus.Lorenz{}.Stimulus(duration, 0.05))
	return must(neuron.Simulate(context.Background(), neuron.NaKL{}, drive, neuron.Options{Substeps: 5})).Recording()
}

// The counts are those of Wang's neuron, of which the fit sees the steps in between.
func TestCountsSpikesUnderOtherSteps(t *testing.T) {
	m, _, err := Fit(t.Context(), must(celltest.Steps("wang", -1, 0.5, 1.5, 3)), Settings{Seed: 1, Generations: 120})
	if err != nil || m.Steps == nil {
		t.Fatalf("the model is %+v, with %v", m, err)
	}
	var want, got []float64
	for _, sweep := range must(celltest.Steps("wang", -0.5, 1, 2.2)) {
		forecast := must(m.Forecast(t.Context(), sweep.Voltage[:2000], sweep.Stimulus()))
		want, got = append(want, float64(len(spike.Crossings(sweep.Voltage, sweep.Step, 0)))), append(got, float64(len(spike.Crossings(forecast, sweep.Step, 0))))
	}
	if !(score.CountError(want, got) < 0.1) || want[2] < 10 {
		t.Errorf("the counts are %v for %v", got, want)
	}
}

func TestTrialsVaryAndAgreeWithTheCell(t *testing.T) {
	cell := chaotic(3000)
	test := cell.Window(2000, 3000)
	m, _, err := Fit(t.Context(), []recording.Recording{cell.Window(0, 2000)}, Settings{Seed: 1})
	if err != nil || m.Noise == nil {
		t.Fatalf("the model is %+v, with %v", m, err)
	}
	history := test.Voltage[:1]
	trials, fewer := must(m.Sample(t.Context(), history, test.Stimulus(), 20)), must(m.Sample(t.Context(), history, test.Stimulus(), 2))
	if slices.Equal(trials[0], trials[1]) || !slices.Equal(trials[1], fewer[1]) {
		t.Error("trials must differ from each other, and not with their number")
	}
	truth := spike.Crossings(test.Voltage, test.Step, m.Threshold)
	if got := score.MdStar([][]float64{truth, truth}, trials, 4); !(got > 0.7) {
		t.Errorf("Md* is %g", got)
	}
}

func TestConsensusTakesTheCommonestSpikes(t *testing.T) {
	fires := consensus([][]float64{{20, 100}, {22, 60}, {21, 101}, {99, 140}}, 0.5, 400, 16)
	var times []float64
	for n, fired := range fires {
		if fired {
			times = append(times, (float64(n)-0.5)*0.5+spikeLead)
		}
	}
	if len(times) != 2 || math.Abs(times[0]-21) > 0.5 || math.Abs(times[1]-100) > 0.5 {
		t.Errorf("the consensus is %v, want 21 and 100 ms", times)
	}
}

func TestSensitivitiesMatchFiniteDifferences(t *testing.T) {
	cell := chaotic(600)
	form, _, err := fitNoise(t.Context(), []recording.Recording{cell}, 0, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	c := newCourse(cell.Voltage, spike.Times(cell, 0), cell.Stimulus(), form.Step, 0, spikeLead, float64(form.Refractory)*form.Step)
	f := noiseFit{ctx: t.Context(), courses: []course{c}, steps: len(c.current)}
	var d sensitivity
	var gradient [unknowns]float64
	total := func(form noiseForm, derive bool) (sum float64) { // Of x over all steps.
		f.follow(&form, false, d.propagate, func(s *state, _ course, _ int, free bool) {
			if sum += s.x; !free {
				clear(d.x[:])
			}
			for j := 0; derive && j < unknowns; j++ {
				gradient[j] += d.x[j]
			}
		})
		return sum
	}
	total(*form, true)
	for j, got := range gradient {
		const h = 1e-7
		up, down := *form, *form
		up.Membrane[j], down.Membrane[j] = up.Membrane[j]+h, down.Membrane[j]-h
		if want := (total(up, false) - total(down, false)) / (2 * h); math.Abs(got-want) > 1e-3*(1+math.Abs(want)) {
			t.Errorf("the derivative by weight %d is %g, want %g", j, got, want)
		}
	}
}
