package rpda

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/rpda"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

func TestPaperScaleHasThePapersCounts(t *testing.T) {
	s := scale.Paper
	got := []int{len(Starts(s)), len(WideWindows(s)), len(Variants), len(Variants[1].Shown(s, Warmed).jobs())}
	if want := []int{28, 11, 6, 41}; !slices.Equal(got, want) {
		t.Errorf("starts, wide windows, variants and narrow windows = %v, want %v", got, want)
	}
}

func TestStarredSpikeIsInTheRecording(t *testing.T) {
	data, err := Clean.Load()
	if err != nil {
		t.Fatal(err)
	}
	// SciPy's integration of the same cell has 18 spikes in 200 ms, the seventh just before 84.18 ms.
	spikes := spike.Crossings(data.Window(0, WindowLength).Voltage, step, spikeThreshold)
	if len(spikes) != 18 || !(math.Abs(spikes[6]-Starred.Time) < step) {
		t.Errorf("spikes at %v ms", spikes)
	}
}

// Dividing a gate's times by φ is the same as multiplying its rate by φ.
func TestPrintedFormLacksOnlyTheTemperatureFactors(t *testing.T) {
	warmed, warmedErr := Warmed.Describe("rvlm")
	printed, err := AsPrinted.Describe("rvlm")
	if warmedErr != nil || err != nil {
		t.Fatal(warmedErr, err)
	}
	for c, channel := range warmed.Channels {
		for g, gate := range channel.Gates {
			own := &printed.Channels[c].Gates[g]
			if own.Speed != 1 || !(gate.Speed >= 3) {
				t.Fatalf("gate %s has φ = %g as printed, and %g in rvlm", gate.Name, own.Speed, gate.Speed)
			}
			own.TauBase = compartment.Fixed(gate.TauBase.Value / gate.Speed)
			own.TauBell = compartment.Fixed(gate.TauBell.Value / gate.Speed)
		}
	}
	want, err := Clean.Load()
	if err != nil {
		t.Fatal(err)
	}
	want = want.Window(0, 50)
	got, err := simulate(t.Context(), printed, want.Stimulus())
	if err != nil || !floats.EqualApprox(got.States[0], want.Voltage, 1e-6) {
		t.Errorf("the two forms differ by more than φ (%v)", err)
	}
}

func TestUnconvergedFitsAreLeftOut(t *testing.T) {
	for _, c := range []struct {
		residuals []float64
		kept      int
	}{
		{[]float64{1e-6, 9e-6, 1e-6, 0.01}, 3},      // Beside an exact fit, only exact ones count,
		{[]float64{1e-6, 0.02, 0.03}, 1},            // even if they are few.
		{[]float64{0.32, 0.37, 0.46, 0.35, 3.5}, 4}, // Otherwise the limit is twice the median.
	} {
		results := each.Of(c.residuals, func(rms float64) Result {
			return Result{Model: &rpda.Model{}, Report: rpda.Report{RMSE: rms}}
		})
		if got := Converged(results); len(got) != c.kept {
			t.Errorf("of residuals %v, %d are kept, want %d", c.residuals, len(got), c.kept)
		}
	}
}

// Sec. III A 2 asks for five spikes in a window, and HCN is half open at −76 mV.
func TestEveryStimulusSuitsThePapersProtocol(t *testing.T) {
	for repeat := range 4 {
		data, dataErr := Drawn(repeat).Load()
		if _, err := Drawn(repeat).Starred(); dataErr != nil || err != nil {
			t.Fatal(repeat, dataErr, err)
		}
		for _, from := range []float64{0, narrowSpan} {
			spikes := spike.Crossings(data.Window(from, from+WindowLength).Voltage, step, spikeThreshold)
			if len(spikes) < 5 {
				t.Errorf("repeat %d has %d spikes in the window from %g ms", repeat, len(spikes), from)
			}
		}
		if data.Len() != 50_001 || !(slices.Min(data.Voltage) < -75) {
			t.Errorf("repeat %d has %d samples, down to %g mV", repeat, data.Len(), slices.Min(data.Voltage))
		}
	}
}

// The expected ranges are lines of pyDSI's examples/bounds.txt, and of our own rvlm.toml and A current.
func TestOnlyTheSearchedModelsHavePyDSIsRanges(t *testing.T) {
	searched, searchedErr := Warmed.Searched("errm4")
	builtIn, err := compartment.Named("errm4")
	if searchedErr != nil || err != nil {
		t.Fatal(searchedErr, err)
	}
	ranges := func(d compartment.Description) (ends []float64) {
		for _, k := range []int{0, 25, 35, 40} { // A, dV_z, Vt_r and gA.
			ends = append(ends, d.Parameters()[k].Min, d.Parameters()[k].Max)
		}
		return ends
	}
	if got, want := ranges(searched), []float64{0.1, 0.4, -50, -0.1, -110, -20, 0, 20}; !slices.Equal(got, want) {
		t.Errorf("searched ranges = %v, want %v", got, want)
	}
	if got, want := ranges(builtIn), []float64{0.02, 1, -40, -1, -110, -70, 0, 20}; !slices.Equal(got, want) {
		t.Errorf("built-in ranges = %v, want %v", got, want)
	}
}

func TestTwinsDifferFromTableIAndAreRounded(t *testing.T) {
	nominal, err := compartment.Named("rvlm")
	if err != nil {
		t.Fatal(err)
	}
	cell, err := newTwin(t.Context(), 1, 2)
	if err != nil {
		t.Fatal(err)
	}
	furthest := 0.0
	for i, value := range nominal.Values() {
		furthest = max(furthest, math.Abs(cell.truth[i]/value-1))
	}
	unrounded := slices.ContainsFunc(cell.recording.Voltage, func(v float64) bool {
		return !(math.Abs(100*v-math.Round(100*v)) <= 1e-9)
	})
	// Of 40 parameters drawn evenly within 15%, one is all but sure to be over 10% off.
	if !(furthest >= 0.1 && furthest <= 0.15) || unrounded {
		t.Errorf("the furthest parameter is off by %g; unrounded voltages: %t", furthest, unrounded)
	}
}

// The sample SD of 50,001 normal draws is within 1% of the true one, at three standard errors.
func TestNoiseHasTheLevelThatIsAskedFor(t *testing.T) {
	for level, cell := range map[float64]Cell{
		0.1: {Source: Noisy, Form: Warmed},
		0.5: {Source: Clean, Form: Warmed, Noise: 0.5},
	} {
		noisy, noisyErr := cell.Load()
		exact, err := cell.Exact().Load()
		if noisyErr != nil || err != nil {
			t.Fatal(noisyErr, err)
		}
		got := floats.Distance(noisy.Voltage, exact.Voltage, 2) / math.Sqrt(float64(exact.Len()))
		if !(math.Abs(got/level-1) < 0.01) {
			t.Errorf("%+v has %g mV of noise, want %g", cell, got, level)
		}
	}
}
