package project

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/course"
	"neurofit/reproduce/recordings"
)

var membrane = Membrane{Tau: 12, Rest: -68, Resistance: 90}

func TestFitRecoversTheMembraneThatMadeTheData(t *testing.T) {
	cell := recording.Recording{Step: cellStep, Current: noise(0.15, 0.15, 3, 1)}
	cell.Voltage = integrateAndFire(membrane, Trigger{Threshold: -50, Jump: 4, Decay: 50}, -60, cell.Current, cellStep)
	got := passiveFit(cell)
	miss := math.Abs(got.Tau-membrane.Tau) + math.Abs(got.Rest-membrane.Rest) +
		math.Abs(got.Resistance-membrane.Resistance)
	if !(miss < 1e-6) || len(SpikeSamples(cell.Voltage)) < 50 {
		t.Errorf("fitted %+v around %d spikes, want %+v", got, len(SpikeSamples(cell.Voltage)), membrane)
	}
}

// Under a steady current V = E + RI(1 − exp(−t/τ)) after a spike, and the next comes when that meets the threshold.
// At a steady interval T the jumps add up to a geometric series, J/(exp(T/τ_A) − 1), just before a spike.
func TestSteadyFiringMeetsItsClosedForm(t *testing.T) {
	const h, current = 0.002, 0.4
	trigger := Trigger{Threshold: -50, Jump: 4, Decay: 30}
	spikes := SpikeSamples(integrateAndFire(membrane, trigger, -68, slices.Repeat([]float64{current}, 200_000), h))
	period := h * float64(spikes[len(spikes)-1]-spikes[len(spikes)-2])
	voltage := membrane.Rest - membrane.Resistance*current*math.Expm1(-period/membrane.Tau)
	threshold := trigger.Threshold + trigger.Jump/math.Expm1(period/trigger.Decay)
	if !(math.Abs(voltage-threshold) < 0.01) {
		t.Errorf("after %.3f ms the voltage is %.3f mV, and the threshold %.3f mV", period, voltage, threshold)
	}
}

// The expected values are worked by hand.
func TestSpliceAndInterval(t *testing.T) {
	got, want := splice([]float64{10, 100, 250}, 100, []int{2, 2, 1}), []float64{50, 150, 200}
	if !slices.Equal(got, want) {
		t.Errorf("spliced %v, want %v", got, want)
	}
	if low, high := interval([]float64{5, 1, 9, 3, 7, 2, 8, 4, 6, 0}, 0.8); low != 1 || high != 8 {
		t.Errorf("the interval is %v to %v, want 1 to 8", low, high)
	}
}

func TestWithoutTheRecordingTheCellSaysThatItIsSimulated(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir())
	cell := course.Must(open("", recfile.Options{}))
	if !strings.Contains(cell.Name, "SIMULATED") || !strings.Contains(cell.Origin, "make recordings") {
		t.Errorf("it is called %q: %s", cell.Name, cell.Origin)
	}
	first := Measured("", cell.Recording)
	if gamma := Gamma(first, Measured("", cell.Repeat)); !(0.6 < gamma && gamma < 0.95) || len(first.Spikes) < 150 {
		t.Errorf("it fires %d spikes, and repeats them with Γ = %.2f", len(first.Spikes), gamma)
	}
}

func TestAStudentsFileIsReadOrRefusedByName(t *testing.T) {
	folder, cell := t.TempDir(), simulatedCell()
	must(recfile.Save(filepath.Join(folder, "long.csv"), cell.Window(3000, 9000).Resample(0.25)))
	must(recfile.Save(filepath.Join(folder, "short.csv"), cell.Window(0, 900)))
	own, err := open(filepath.Join(folder, "long.csv"), recfile.Options{})
	if err != nil || own.Step != cellStep || own.Duration() != 6000 {
		t.Errorf("read %v ms at a step of %v ms (%v)", own.Duration(), own.Step, err)
	}
	t.Setenv("HOME", folder)
	for _, name := range []string{"short.csv", "absent.csv"} {
		_, err := open("~/"+name, recfile.Options{})
		if err == nil || !strings.Contains(err.Error(), filepath.Join(folder, name)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnEntryIsKeptForItsOwnTestOnly(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	flat := make([]float64, 2*history)
	test := recording.Recording{Step: cellStep, Voltage: flat, Current: flat}
	runaway := func(_, current []float64) []float64 { return slices.Repeat([]float64{math.NaN()}, len(current)) }
	Seal(test, Measured("a/b", test))
	Seal(test, Forecast("a/b", runaway, test))
	entries := Unseal(test)
	if len(entries) != 1 || !math.IsNaN(Gamma(Measured("", test), entries[0])) || Unseal(test.Slice(0, 9)) != nil {
		t.Errorf("got %d entries, want only the one that diverged", len(entries))
	}
}
