package rmm

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/reproduce/internal/each"
)

// The sizes are the constants' own. Euler's steps widen the current by 1.3%.
func TestATrialHidesItsUnmeasuredCurrentAndItsNoise(t *testing.T) {
	const duration, seed = 10_000, 3
	in, err := drawInputs(0, duration, seed)
	if err != nil {
		t.Fatal(err)
	}
	clean, _, err := in.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	trial, _, err := Trial(t.Context(), 0, duration, seed)
	if err != nil {
		t.Fatal(err)
	}
	for cell, r := range trial {
		noise := floats.SubTo(make([]float64, r.Len()), r.Voltage, clean[cell].Voltage)
		for want, values := range map[float64][]float64{RecordingNoise: noise, unmeasuredSize: in.unmeasured[cell]} {
			if got := stat.StdDev(values, nil); !(math.Abs(got/want-1) < 0.05) {
				t.Errorf("cell %d: a standard deviation of %g, want %g", cell+1, got, want)
			}
		}
		if !slices.Equal(r.Current, in.injected[cell]) {
			t.Errorf("the current of cell %d is not the injected one alone", cell+1)
		}
	}
}

// A square wave between 0 and −2 nA has a mean of −1, a standard deviation of 1 and an RMS of √2.
// The second prediction is 1.5 times that plus 3 nA, so its errors follow by hand.
func TestAMatchTakesShapeAmplitudeAndLevelApart(t *testing.T) {
	samples := int(WarmUp()/step) + 1 + 1000
	open := each.Upto(samples, func(k int) float64 { return float64(k % 2) })
	linear := func(slope, offset float64) []float64 {
		return each.Of(open, func(x float64) float64 { return slope*x + offset })
	}
	truth := linear(-2, 0)
	segment, _, err := Trial(t.Context(), 0, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	segment[0].Voltage, segment[1].Voltage = linear(20, -60), linear(20, -60)
	m := Segment{Cells: segment, Synaptic: [2][]float64{truth, truth}}.Match([2][]float64{truth, linear(-3, 3)})
	got := []float64{m.Correlation, m.Swing, m.SwingMiss, m.MeanMiss, m.Miss, m.ShiftedMiss, m.AnchoredMiss}
	want := []float64{1, 1.25, 50, 250, 100 * math.Sqrt(6.5/2), 50 / math.Sqrt2, 50}
	if floats.HasNaN(got) || !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}
