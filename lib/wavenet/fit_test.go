package wavenet_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
)

// noisyCell records a Morris-Lecar neuron at 2.5 kHz, with 0.2 mV of noise and
// in steps of 0.1 mV.
func noisyCell(duration float64, seed uint32) recording.Recording {
	current := stimulus.Oscillatory{Mean: 35, Amplitude: 15, Period: 270, Tau: 10, Noise: 14, Seed: seed}
	drive := must(current.Stimulus(duration, 0.4))
	run := must(neuron.Simulate(context.Background(), neuron.NewMorrisLecar(), drive, neuron.Options{Substeps: 2}))
	r := run.Recording()
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	for i, v := range r.Voltage {
		r.Voltage[i] = math.Round(10*v+2*random.NormFloat64()) / 10
	}
	return r
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fit(settings wavenet.Settings, sweeps ...recording.Recording) (*wavenet.Model, error) {
	fitted, _, err := wavenet.Fit(context.Background(), sweeps, settings)
	return fitted, err
}

var noisyModel = sync.OnceValue(func() *wavenet.Model {
	return must(fit(wavenet.Settings{Effort: 0.1}, noisyCell(2000, 1), noisyCell(2000, 2)))
})

// passiveCell obeys dV/dt = (−65 − V + 50 I)/10 exactly, for I held over each step.
func passiveCell(seed uint32) recording.Recording {
	levels := stimulus.UniformLevels(30, -0.2, 0.2, seed)
	drive := must(stimulus.Stepwise{Levels: levels, Hold: 50, Unit: recording.Nanoampere}.Stimulus(1))
	r := recording.Recording{Step: 1, Current: drive.Current, Unit: drive.Unit, Voltage: []float64{-65}}
	for i, current := range drive.Current[:len(drive.Current)-1] {
		goal := -65 + 50*current
		r.Voltage = append(r.Voltage, goal+(r.Voltage[i]-goal)*math.Exp(-0.1))
	}
	return r
}

func TestPassiveCellFollowsOhmsLawFarOutsideTheTrainedRange(t *testing.T) {
	sweeps := []recording.Recording{passiveCell(1)}
	fitted, report, err := wavenet.Fit(t.Context(), sweeps, wavenet.Settings{Effort: 0.02})
	if err != nil {
		t.Fatal(err)
	}
	drive := must(stimulus.Stepwise{Levels: []float64{0.1, -0.6}, Hold: 200, Unit: recording.Nanoampere}.Stimulus(0.25))
	voltage, exit, err := fitted.Run(t.Context(), []float64{-65}, drive)
	if err != nil || len(voltage) != len(drive.Current) {
		t.Fatalf("%d samples, error %v", len(voltage), err)
	}
	got := []float64{voltage[790], voltage[1600]} // At the end of each level.
	if want := []float64{-65 + 50*0.1, -65 - 50*0.6}; !floats.EqualApprox(got, want, 1e-3) {
		t.Errorf("steady voltages = %.3f, want %v", got, want)
	}
	if exit == nil || exit.Time != 200 || exit.Input != "the current in nA" {
		t.Errorf("exit = %v, want the current at 200 ms", exit)
	}
	if len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "no spikes") {
		t.Errorf("warnings = %q", report.Warnings)
	}
}

func TestConstantCurrentIsFittedWithAWarning(t *testing.T) {
	drive := must(stimulus.Stepwise{Levels: []float64{50.1}, Hold: 600}.Stimulus(0.05))
	r := must(neuron.Simulate(t.Context(), neuron.NewMorrisLecar(), drive, neuron.Options{})).Recording()
	fitted, report, err := wavenet.Fit(t.Context(), []recording.Recording{r}, wavenet.Settings{Effort: 0.02})
	if err != nil || len(report.Warnings) == 0 || !strings.Contains(report.Warnings[0], "never changes") {
		t.Fatalf("warnings %q, error %v", report.Warnings, err)
	}
	forecast := must(fitted.Forecast(t.Context(), r.Voltage[:2000], drive))
	s := score.Summarize(r.Voltage, forecast, r.Step, 0)
	if s.TrueSpikes < 5 || !(math.Abs(float64(s.ForecastSpikes-s.TrueSpikes)) <= 1) {
		t.Errorf("%d spikes for %d", s.ForecastSpikes, s.TrueSpikes)
	}
}

func TestFitForecastsANoisyCellUnderANewCurrent(t *testing.T) {
	test := noisyCell(3000, 3)
	history := test.Voltage[:250]
	forecast := must(noisyModel().Forecast(t.Context(), history, test.Stimulus()))
	if s := score.Summarize(test.Voltage, forecast, test.Step, 0); s.TrueSpikes < 10 || !(s.Coincidence4 > 0.5) {
		t.Errorf("scores %+v, want a coincidence above 0.5", s)
	}
	if !slices.Equal(forecast[:len(history)], history) {
		t.Error("the history was changed")
	}
}

func TestGuardedForecastIsBoundedUnderAnyCurrent(t *testing.T) {
	fitted := noisyModel()
	property.Check(t, func(t *rapid.T) {
		levels := rapid.SliceOfN(rapid.Float64Range(-1e6, 1e6), 1, 8).Draw(t, "levels")
		step := rapid.Float64Range(0.05, 3).Draw(t, "step")
		start := rapid.Float64Range(-200, 100).Draw(t, "start")
		drive := must(stimulus.Stepwise{Levels: levels, Hold: 30}.Stimulus(step))
		voltage, err := fitted.Forecast(context.Background(), []float64{start}, drive)
		if err != nil || floats.HasNaN(voltage) || !(floats.Min(voltage) > -200.001 && floats.Max(voltage) < 100.001) {
			t.Fatalf("voltage %v, error %v", voltage, err)
		}
	})
}

func TestPlainFitKeepsItsSettingsAndReportsDivergence(t *testing.T) {
	settings := wavenet.Settings{
		Plain:       true,
		Step:        1,
		Lags:        []float64{1.2},
		Frame:       wavenet.Frame{Spline: wavenet.Cubic, Displaced: 5, Levels: 1},
		Regulariser: 1e-12,
	}
	sweeps := []recording.Recording{passiveCell(1), passiveCell(2), passiveCell(3)}
	fitted, report, err := wavenet.Fit(t.Context(), sweeps, settings)
	if err != nil {
		t.Fatal(err)
	}
	if r := report.Recipe; r.Frame != settings.Frame || !slices.Equal(r.Lags, []float64{1}) || len(r.Averages) > 0 {
		t.Errorf("recipe %+v for settings %+v", r, settings)
	}
	test := passiveCell(1)
	floats.AddConst(50, test.Voltage)
	_, exit, err := fitted.Run(t.Context(), test.Voltage[:2], test.Stimulus())
	diverged, ok := errors.AsType[*neuron.DivergedError](err) // Only a plain model can.
	if !ok || exit == nil || exit.Time != 1 || diverged.Time != 2 {
		t.Errorf("from 50 mV above its data: exit %v, error %v", exit, err)
	}
}

func TestEqualSeedsGiveEqualModelsAtAnyWorkerCount(t *testing.T) {
	data := noisyCell(500, 1)
	encoded := func(workers int) []byte {
		fitted := must(fit(wavenet.Settings{Effort: 0.04, Seed: 7, Workers: workers}, data))
		return must(json.Marshal(fitted))
	}
	if !bytes.Equal(encoded(1), encoded(3)) {
		t.Error("the models differ")
	}
}

func TestFitStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	settings := wavenet.Settings{Progress: func(progress.Step) { cancel() }}
	_, _, err := wavenet.Fit(ctx, []recording.Recording{passiveCell(1)}, settings)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}

func TestFitNamesWhatIsWrong(t *testing.T) {
	data, microvolts := passiveCell(1), passiveCell(1)
	floats.Scale(1000, microvolts.Voltage)
	for want, c := range map[string]struct {
		settings wavenet.Settings
		data     recording.Recording
	}{
		"too few":        {wavenet.Settings{}, data.Slice(0, 50)},
		"check its unit": {wavenet.Settings{}, microvolts},
		"too short":      {wavenet.Settings{Lags: []float64{5000}}, data},
		"shorter than":   {wavenet.Settings{Step: 0.1}, data},
		"regulariser":    {wavenet.Settings{Regulariser: math.NaN()}, data},
		"unknown spline": {wavenet.Settings{Frame: wavenet.Frame{Displaced: 3}}, data},
		"GB of memory":   {wavenet.Settings{Lags: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}}, data},
		"effort":         {wavenet.Settings{Effort: -1}, data},
	} {
		if _, err := fit(c.settings, c.data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func TestModelRoundTripsThroughJSON(t *testing.T) {
	var restored wavenet.Model
	if err := json.Unmarshal(must(json.Marshal(noisyModel())), &restored); err != nil {
		t.Fatal(err)
	}
	test := noisyCell(200, 4)
	forecast := func(m *wavenet.Model) []float64 {
		return must(m.Forecast(t.Context(), test.Voltage[:10], test.Stimulus()))
	}
	if !slices.Equal(forecast(&restored), forecast(noisyModel())) {
		t.Error("the restored model forecasts differently")
	}
}

// Each field in turn is renamed away, and each that is a number made extreme.
func TestDamagedModelIsRefusedOrRunsSafely(t *testing.T) {
	data := must(json.Marshal(noisyModel()))
	var damaged [][]byte
	for _, at := range regexp.MustCompile(`"\w+":\[*([-+.e\d]*)`).FindAllSubmatchIndex(data, -1) {
		damaged = append(damaged, slices.Concat(data[:at[0]+1], []byte("x"), data[at[0]+1:]))
		for _, value := range []string{"0", "-1", "1e-300", "1e300", "9223372036854775807", "null"} {
			damaged = append(damaged, slices.Concat(data[:at[2]], []byte(value), data[at[3]:]))
		}
	}
	test := noisyCell(20, 4)
	refused := 0
	for _, text := range damaged {
		var m wavenet.Model
		if json.Unmarshal(text, &m) != nil {
			refused++
			continue
		}
		voltage, err := m.Forecast(t.Context(), test.Voltage[:5], test.Stimulus())
		if err == nil && floats.HasNaN(voltage) {
			t.Errorf("NaN without an error from %.300s", text)
		}
	}
	if refused < len(damaged)/3 {
		t.Errorf("only %d of %d damaged models were refused", refused, len(damaged))
	}
}
