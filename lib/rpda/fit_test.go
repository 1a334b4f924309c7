package rpda_test

import (
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/stimulus"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func named(name string) *compartment.Description { return new(must(compartment.Named(name))) }

// sciPyTrace is RVLM as integrated by another program; see testdata/README.md.
var sciPyTrace = sync.OnceValue(func() recording.Recording {
	file := must(os.Open("testdata/rvlm_scipy.csv.gz"))
	defer file.Close()
	trace := recording.Recording{Name: "SciPy", Step: 0.02, Unit: recording.Nanoampere}
	for _, row := range must(csv.NewReader(must(gzip.NewReader(file))).ReadAll())[1:] {
		trace.Current = append(trace.Current, must(strconv.ParseFloat(row[1], 64)))
		trace.Voltage = append(trace.Voltage, must(strconv.ParseFloat(row[2], 64)))
	}
	return trace
})

func simulate(d *compartment.Description, drive recording.Stimulus) neuron.Trajectory {
	options := neuron.Options{Substeps: int(math.Round(drive.Step / 0.005))}
	return must(neuron.Simulate(context.Background(), must(compartment.New(*d)), drive, options))
}

// nakl returns a recording of the small model that most tests use.
func nakl(duration, step float64) recording.Recording {
	return simulate(named("nakl"), must(stimulus.Lorenz{}.Stimulus(duration, step))).Recording()
}

func fit(t *testing.T, settings rpda.Settings, sweeps ...recording.Recording) (*rpda.Model, rpda.Report) {
	t.Helper()
	fitted, report, err := rpda.Fit(t.Context(), sweeps, settings)
	if err != nil {
		t.Fatal(err)
	}
	return fitted, report
}

func checkRecovered(t *testing.T, fitted *rpda.Model, truth *compartment.Description, percent float64) {
	t.Helper()
	for i, e := range fitted.Estimates() {
		if want := truth.Values()[i]; !(100*math.Abs(e.Value/want-1) <= percent) {
			t.Errorf("%s = %g, want %g within %g%%", e.Name, e.Value, want, percent)
		}
	}
}

func warns(report rpda.Report, words string) bool {
	return slices.ContainsFunc(report.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func TestRecoversTableIFromAnIndependentTrace(t *testing.T) {
	truth := named("rvlm")
	fitted, report := fit(t, rpda.Settings{Start: rpda.RandomStart(*truth, 1)}, sciPyTrace())
	checkRecovered(t, fitted, truth, 0.05)
	if !report.Converged || report.Spikes < 18 || len(report.Warnings) > 0 {
		t.Errorf("converged %t with %d spikes and warnings %q; want true, at least 18 and none",
			report.Converged, report.Spikes, report.Warnings)
	}
}

func TestEveryWayOfSearchingRecoversNaKL(t *testing.T) {
	start, data := rpda.StartAt(*named("nakl"), 0.3), nakl(120, 0.02)
	for name, settings := range map[string]rpda.Settings{
		"default":    {},
		"paper":      {Schedule: rpda.Paper},
		"no barrier": {NoBarrier: true},
		"nudging":    {Schedule: rpda.SingleShot, Nudging: 5},
		"control":    {ControlPieces: 4},
	} {
		t.Run(name, func(t *testing.T) {
			settings.Start = start
			fitted, _ := fit(t, settings, data)
			checkRecovered(t, fitted, named("nakl"), 0.2) // With a control the steps are not halved.
		})
	}
}

func TestCoarseSamplesInSeparateSweeps(t *testing.T) {
	// The sweeps are out of order, so a run across their join could not fit.
	data := nakl(300, 0.2)
	settings := rpda.Settings{Start: rpda.StartAt(*named("nakl"), 0.3)}
	fitted, report := fit(t, settings, data.Window(180, 300), data.Window(0, 100))
	checkRecovered(t, fitted, named("nakl"), 0.1)
	if !report.Converged || len(fitted.Windows) != 2 {
		t.Errorf("converged %t in %d windows, want true in 2", report.Converged, len(fitted.Windows))
	}
}

func TestNoiseAndStandardErrors(t *testing.T) {
	const noise = 0.1
	data, random := nakl(200, 0.02), rand.New(rand.NewPCG(1, 2))
	for i := range data.Voltage {
		data.Voltage[i] += noise * random.NormFloat64()
	}
	fitted, report := fit(t, rpda.Settings{}, data)
	if !report.Converged || !(math.Abs(report.Noise/noise-1) < 0.05 && math.Abs(report.RMSE/noise-1) < 0.05) {
		t.Errorf("converged %t, noise %g, residual %g; want true and %g mV twice",
			report.Converged, report.Noise, report.RMSE, noise)
	}
	squares := 0.0
	for i, e := range fitted.Estimates() {
		squares += math.Pow((e.Value-named("nakl").Values()[i])/e.Error, 2)
	}
	if size := math.Sqrt(squares / float64(len(fitted.Errors))); !(size > 0.2 && size < 2) {
		t.Errorf("the misses are %.2f standard errors RMS, want about 1", size)
	}
}

func TestWrongModelSaysThatItDidNotConverge(t *testing.T) {
	wrong := named("nakl")
	wrong.Channels[1].Gates[0].Power = 1
	wrong.Channels[2].Reversal = compartment.Free(-100, -110, -90) // The truth, −77 mV, is outside.
	_, report := fit(t, rpda.Settings{Model: wrong, Restarts: rpda.NoRestarts}, nakl(100, 0.02))
	residual := strconv.FormatFloat(report.RMSE, 'g', 3, 64) + " mV RMS"
	warned := warns(report, "did not converge") && warns(report, residual) && warns(report, "EK")
	if report.Converged || report.Attempts != 1 || !warned {
		t.Errorf("converged %t in %d attempts, with warnings %q", report.Converged, report.Attempts, report.Warnings)
	}
}

func TestConstantCurrentIsReported(t *testing.T) {
	// I/A + gL·EL is all that a constant current shows of A and EL.
	drive := recording.Stimulus{Step: 0.02, Current: slices.Repeat([]float64{3}, 751), Unit: recording.Nanoampere}
	fitted, report := fit(t, rpda.Settings{Restarts: rpda.NoRestarts}, simulate(named("rvlm"), drive).Recording())
	want := []string{"the current is constant", "too few spikes", "do not constrain A,", "these gates open: z, r"}
	for _, words := range want {
		if !warns(report, words) {
			t.Errorf("no warning says %q in %q", words, report.Warnings)
		}
	}
	if area := fitted.Estimates()[0]; !area.Unconstrained {
		t.Errorf("the area is given as %g ± %g", area.Value, area.Error)
	}
}

func TestLongSweepIsCutToItsActivePart(t *testing.T) {
	drive := must(stimulus.Lorenz{}.Stimulus(600, 0.05))
	clear(drive.Current[:8000]) // Silent until 400 ms, and after 500 ms.
	clear(drive.Current[10000:])
	fitted, report := fit(t, rpda.Settings{Samples: 2001}, simulate(named("nakl"), drive).Recording())
	if w := fitted.Windows[0]; !(w.From >= 380 && w.To <= 520) || report.Samples > 2001 {
		t.Errorf("fitted %d samples from %g to %g ms, want about 400 to 500", report.Samples, w.From, w.To)
	}
}

func TestCancellationEndsTheFitAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stages := 0
	cancelAtFirst := func(progress.Step) {
		stages++
		cancel()
	}
	_, _, err := rpda.Fit(ctx, []recording.Recording{nakl(50, 0.02)}, rpda.Settings{Progress: cancelAtFirst})
	if !errors.Is(err, context.Canceled) || stages != 1 {
		t.Errorf("error %v after %d stages, want cancellation after 1", err, stages)
	}
}

func TestFitExplainsBadInput(t *testing.T) {
	data := nakl(10, 0.02)
	fixed := compartment.Description{Name: "fixed", Channels: []compartment.Channel{
		{Name: "L", Conductance: compartment.Fixed(1), Reversal: compartment.Fixed(-65)},
	}}
	slow := data
	slow.Step = 20
	for want, c := range map[string]struct {
		data     recording.Recording
		settings rpda.Settings
	}{
		"model rvlm takes nA":     {data, rpda.Settings{Model: named("rvlm")}},
		"nothing to fit":          {data, rpda.Settings{Model: &fixed}},
		"needs at least 101":      {data.Slice(0, 50), rpda.Settings{}},
		"check the time unit":     {slow, rpda.Settings{}},
		"but 2 values were given": {data, rpda.Settings{Start: []float64{1, 2}}},
		`no schedule "slow"`:      {data, rpda.Settings{Schedule: "slow"}},
		"the nudging is NaN":      {data, rpda.Settings{Nudging: math.NaN()}},
	} {
		_, _, err := rpda.Fit(t.Context(), []recording.Recording{c.data}, c.settings)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want it to say %q", err, want)
		}
	}
}

func TestAParameterThatIsFarOffIsNamed(t *testing.T) {
	// A short, noisy twin of RVLM. Its calcium channel is hardly open.
	drive := must(stimulus.IrregularSteps{First: 15 * 1009}.Stimulus(200, 0.02))
	data, random := simulate(named("rvlm"), drive).Recording(), rand.New(rand.NewPCG(15, 2))
	for i := range data.Voltage {
		data.Voltage[i] += 0.2 * random.NormFloat64()
	}
	fitted, report := fit(t, rpda.Settings{Seed: 1, Restarts: 2}, data)
	for i, e := range fitted.Estimates() {
		if off := math.Abs(e.Value/named("rvlm").Values()[i] - 1); !(off <= 0.25) && !e.Unconstrained {
			t.Errorf("%s is %.0f%% off, without a word", e.Name, 100*off)
		}
	}
	if !warns(report, "do not constrain") {
		t.Errorf("the warnings are %q", report.Warnings)
	}
}

func TestRecoversAModelOfFormulas(t *testing.T) {
	for name, c := range map[string]struct{ gain, step, duration float64 }{
		"wang":         {gain: 1, step: 0.01, duration: 60},
		"morris-lecar": {gain: 25, step: 0.1, duration: 300},
	} {
		drive := must(stimulus.IrregularSteps{Scale: c.gain}.Stimulus(c.duration, c.step))
		drive.Unit = recording.MicroamperePerCm2
		fitted, report := fit(t, rpda.Settings{Model: named(name)}, simulate(named(name), drive).Recording())
		checkRecovered(t, fitted, named(name), 0.5)
		if !report.Converged {
			t.Errorf("%s: %q", name, report.Warnings)
		}
	}
}
