package spike_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/spike"
)

// bump is a Gaussian peak: its time in ms, height in mV and deviation in ms.
type bump struct{ time, height, width float64 }

// bumpy returns 400 ms of a baseline with bumps and white noise.
func bumpy(step, noise float64, baseline func(t float64) float64, bumps ...bump) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	voltage := make([]float64, int(400/step))
	for i := range voltage {
		t := float64(i) * step
		voltage[i] = baseline(t) + noise*random.NormFloat64()
		for _, b := range bumps {
			if z := (t - b.time) / b.width; math.Abs(z) < 8 {
				voltage[i] += b.height * math.Exp(-z*z/2)
			}
		}
	}
	return voltage
}

func resting(float64) float64 { return -65 }

func within(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance })
}

func ExampleDetect() {
	small := bumpy(0.1, 0, resting, bump{100, 32, 0.5}, bump{250, 25, 0.5})
	found := spike.Detect(small, 0.1)
	fmt.Printf("%.1f ms, through %g mV\n", found.Times, found.Threshold)
	// Output: [99.5 249.7] ms, through -45 mV
}

func TestCrossingsInterpolateAndRearm(t *testing.T) {
	// It starts inside a spike, wavers on the next, and ends inside the last.
	voltage := []float64{20, 5, -30, 10, -5, 5, -10.5, 31.5}
	if got, want := spike.Crossings(voltage, 2, 0), []float64{5.5, 12.5}; !slices.Equal(got, want) {
		t.Errorf("crossings = %v, want %v", got, want)
	}
}

// A Gaussian of height h reaches a rise r at √(2 ln(h/r)) deviations from its top.
func TestDetectTimesMatchTheClosedForm(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		step, height := rapid.Float64Range(0.02, 0.1).Draw(t, "step"), rapid.Float64Range(20, 110).Draw(t, "height")
		at := rapid.Float64Range(20, 380).Draw(t, "time")
		voltage := bumpy(step, 0, resting, bump{at, height, 0.5})
		found := spike.Detect(voltage, step)
		want := []float64{at - 0.5*math.Sqrt(2*math.Log(height/(found.Threshold+65)))}
		if !within(found.Times, want, step/10) {
			t.Fatalf("times = %v, want %v", found.Times, want)
		}
		if got := spike.Crossings(voltage, step, spike.Threshold(voltage)); !within(got, []float64{at}, 1.5) {
			t.Fatalf("crossings of the threshold = %v, want one near %g", got, at)
		}
	})
}

func TestDetect(t *testing.T) {
	wave := func(t float64) float64 { return -50 + 15*math.Sin(2*math.Pi*t/400) }
	block := func(t float64) float64 { return -65 + 65*min(max(t-100, 0)/80, 1) }
	square := func(t float64) float64 { return -65 + 70*math.Floor(math.Mod(t, 300)/100/1.5) }
	shrinking := []bump{{50, 100, 0.5}, {90, 60, 0.7}, {130, 35, 0.9}}
	small := []bump{{20, 14, 0.7}, {100, 14, 0.7}, {200, 14, 0.7}}
	for name, c := range map[string]struct {
		baseline func(float64) float64
		noise    float64
		bumps    []bump
		want     []float64
	}{
		"noise alone":          {resting, 2, nil, nil},
		"noisy spikes":         {resting, 2, []bump{{50, 90, 0.5}, {58, 80, 0.5}}, []float64{50, 58}},
		"synaptic potentials":  {resting, 0.3, []bump{{100, 20, 6}, {200, 90, 0.5}}, []float64{200}},
		"shrinking spikes":     {resting, 0.3, shrinking, []float64{50, 90, 130}},
		"small on a slow wave": {wave, 0.3, small, []float64{20, 100, 200}},
		"on a rising plateau":  {block, 0.3, []bump{{110, 90, 0.5}, {300, 30, 0.5}}, []float64{110, 300}},
		"slow spike":           {resting, 0.3, []bump{{200, 60, 3}}, []float64{198}},
		"square step":          {square, 0.3, nil, nil},
		"starts on the way up": {resting, 0, []bump{{0.3, 100, 0.5}, {200, 100, 0.5}}, []float64{200}},
		"starts after the top": {resting, 0, []bump{{-0.2, 100, 0.5}, {200, 100, 0.5}}, []float64{200}},
		"ends inside":          {resting, 0, []bump{{200, 100, 0.5}, {400.2, 100, 0.5}}, []float64{200, 400}},
		"ends before crossing": {resting, 0, []bump{{200, 100, 0.5}, {401, 100, 0.5}}, []float64{200}},
	} {
		for _, step := range []float64{0.02, 0.2} {
			voltage := bumpy(step, c.noise, c.baseline, c.bumps...)
			if got := spike.Detect(voltage, step).Times; !within(got, c.want, 1.5) {
				t.Errorf("%s at %g ms: times = %.1f, want near %v", name, step, got, c.want)
			}
		}
	}
}

func TestDetectOnAnyTrace(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		voltage := rapid.SliceOf(rapid.Float64Range(-120, 60)).Draw(t, "voltage")
		step := rapid.Float64Range(0.01, 20).Draw(t, "step")
		last := 0.0
		for _, at := range spike.Detect(voltage, step).Times {
			if !(at >= last && at <= step*float64(len(voltage)-1)) {
				t.Fatalf("a spike at %g ms follows one at %g", at, last)
			}
			last = at
		}
		if threshold := spike.Threshold(voltage); !(math.Abs(threshold) <= 60) {
			t.Fatalf("threshold = %g", threshold)
		}
	})
}
