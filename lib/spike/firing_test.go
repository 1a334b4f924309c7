package spike_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/spike"
)

func TestDescribeRecoversAPeriodicBurster(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		spikes := rapid.IntRange(2, 12).Draw(t, "spikes per burst")
		interval, pause := rapid.Float64Range(2, 20).Draw(t, "interval"), rapid.Float64Range(60, 900).Draw(t, "pause")
		duration := float64(spikes-1) * interval
		var times []float64
		for burst := range rapid.IntRange(5, 9).Draw(t, "bursts") {
			for k := range spikes {
				times = append(times, float64(burst)*(duration+pause)+float64(k)*interval)
			}
		}
		got := spike.Describe(times[rapid.IntRange(0, spikes-1).Draw(t, "spikes cut from the start"):])
		want := []float64{0, 1000 * float64(spikes) / duration, 1000 / (duration + pause), duration, float64(spikes)}
		if got.Class != spike.Bursting || !got.Complete() || !floats.EqualApprox(got.Values[:], want, 1e-9) {
			t.Fatalf("got %+v, want bursting with %g", got, want)
		}
	})
}

func TestClassBoundaries(t *testing.T) {
	// Intervals that alternate between 100 − d and 100 + d have a CV of d/100.
	for _, c := range []struct {
		times    []float64
		class    spike.Class
		complete bool
	}{
		{nil, spike.Silent, false},
		{[]float64{1, 2}, spike.Silent, false},
		{[]float64{0, 86, 200}, spike.Spiking, true},
		{[]float64{0, 84, 200}, spike.Bursting, false},
		{[]float64{0, 5, 100, 105, 200, 205}, spike.Bursting, false}, // One whole burst has no period.
	} {
		if got := spike.Describe(c.times); got.Class != c.class || got.Complete() != c.complete {
			t.Errorf("%g: got %+v, want %v, complete %t", c.times, got, c.class, c.complete)
		}
	}
	rate := spike.Describe([]float64{0, 90, 200}).Values[spike.SpikingRate]
	if want := (1000.0/90 + 1000.0/110) / 2; !(math.Abs(rate-want) < 1e-12) {
		t.Errorf("rate = %g, want %g", rate, want)
	}
}

// The first and last bursts may be cut short, and a lone spike is no burst. That leaves those at 200 and 600 ms.
func ExampleDescribe() {
	firing := spike.Describe([]float64{0, 5, 200, 205, 210, 400, 600, 610, 620, 800, 805})
	fmt.Println(firing.Class)
	for _, descriptor := range firing.Class.Descriptors() {
		fmt.Printf("%s: %g\n", descriptor.Label(), firing.Values[descriptor])
	}
	// Output:
	// bursting
	// intra-burst rate (Hz): 225
	// inter-burst rate (Hz): 2.5
	// burst duration (ms): 15
	// spikes per burst: 3
}
