package rpda_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rpda"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
)

// exact returns the model that a perfect fit to the start of sweep would give.
func exact(d *compartment.Description, sweep recording.Recording) *rpda.Model {
	start := must(compartment.New(*d)).Initial()
	return &rpda.Model{
		Description: *d,
		Errors:      make([]float64, len(d.Values())),
		Windows:     []rpda.Window{{Sweep: sweep.Name, To: sweep.Duration(), State: start}},
	}
}

func TestForecastMatchesSciPy(t *testing.T) {
	trace := sciPyTrace()
	for _, history := range []int{1, 4220} { // The second ends inside a spike.
		got := must(exact(named("rvlm"), trace).Forecast(t.Context(), trace.Voltage[:history], trace.Stimulus()))
		miss := score.RMSE(trace.Voltage, got)
		if !(miss < 0.02) || !slices.Equal(got[:history], trace.Voltage[:history]) {
			t.Errorf("after %d samples of history the forecast is %g mV RMS off", history, miss)
		}
	}
}

func TestCurrentsMatchThoseOfTheTrueStates(t *testing.T) {
	d := named("ca1")
	drive := must(stimulus.IrregularSteps{Scale: 0.3}.Stimulus(30, 0.01))
	truth := simulate(d, drive)
	cell := must(compartment.New(*d))
	data := truth.Recording()
	for _, history := range []int{1, data.Len()} { // Free, and clamped throughout.
		got := must(exact(d, data).Currents(t.Context(), data.Voltage[:history], data.Stimulus()))
		state, want := make([]float64, len(truth.States)), make([]float64, len(got))
		for i := range data.Len() {
			for k := range state {
				state[k] = truth.States[k][i]
			}
			cell.Currents(want, state)
			for k, series := range got {
				if !(math.Abs(series.Values[i]-want[k]) < 0.02*math.Abs(want[k])+0.1) {
					t.Fatalf("history %d: %s at sample %d is %g µA/cm², want %g",
						history, series.Name, i, series.Values[i], want[k])
				}
			}
		}
	}
}

func TestForecastIsFiniteAnywhereInTheRanges(t *testing.T) {
	// Fitted gates can be very fast. A forecast may run away, but must then say so.
	drive := must(stimulus.IrregularSteps{Scale: 0.1}.Stimulus(10, 0.1))
	models := []*compartment.Description{named("rvlm"), named("ca1"), named("errm2")}
	property.Check(t, func(t *rapid.T) {
		d := rapid.SampledFrom(models).Draw(t, "model")
		values := rpda.RandomStart(*d, rapid.Uint64().Draw(t, "seed"))
		m := rpda.Model{Description: must(d.WithValues(values))}
		voltage, err := m.Forecast(t.Context(), []float64{-65}, drive)
		if err != nil || slices.ContainsFunc(voltage, neuron.Diverged) {
			t.Fatalf("error %v, voltage %v", err, voltage)
		}
	})
}

func TestForecastReportsDivergence(t *testing.T) {
	drive := recording.Stimulus{Step: 0.1, Current: slices.Repeat([]float64{-1000}, 100), Unit: recording.Nanoampere}
	_, err := exact(named("rvlm"), sciPyTrace()).Forecast(t.Context(), []float64{-65}, drive)
	if _, diverged := errors.AsType[*neuron.DivergedError](err); !diverged {
		t.Errorf("error = %v, want a DivergedError", err)
	}
}

func TestModelRoundTripsAndRefusesDamage(t *testing.T) {
	original := exact(named("ca1"), sciPyTrace())
	text := string(must(json.Marshal(original)))
	var read rpda.Model
	if err := json.Unmarshal([]byte(text), &read); err != nil || !reflect.DeepEqual(&read, original) {
		t.Fatalf("error %v; read %+v", err, read)
	}
	for _, damage := range [][2]string{
		{`"standard_errors":[0,`, `"standard_errors":[`}, {`"state":[-68,`, `"state":[`}, {`"width"`, `"w"`},
		{`"calcium":{`, `"other":{`}, {`"power":3`, `"power":3000000000`}, {text, "{}"}, {text, "null"},
	} {
		if err := json.Unmarshal([]byte(strings.Replace(text, damage[0], damage[1], 1)), &read); err == nil {
			t.Errorf("no error with %s", damage[1])
		}
	}
}

func TestSpreadOfTwoMembers(t *testing.T) {
	// Two parameters at ±10% together have relative variances and covariance
	// of 0.02, and so one eigenvalue of 0.04.
	var ensemble rpda.Ensemble
	for _, factor := range []float64{0.9, 1.1} {
		d := named("nakl")
		d.Capacitance.Value *= factor
		d.Channels[1].Conductance.Value *= factor
		ensemble = append(ensemble, &rpda.Model{Description: *d})
	}
	s := must(ensemble.Spread())
	got := []float64{s.Mean[3], s.Deviation[3], s.Covariance.At(0, 3), s.Eigenvalues[0], s.Eigenvalues[1]}
	if want := []float64{120, 12 * math.Sqrt2, 0.02, 0.04, 0}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("mean, deviation, covariance and eigenvalues = %v, want %v", got, want)
	}
	if _, err := append(ensemble, &rpda.Model{Description: *named("rvlm")}).Spread(); err == nil {
		t.Error("mixed models gave no error")
	}
}

func TestEnsemblesDoNotDependOnTheWorkers(t *testing.T) {
	windows := must(rpda.SlidingWindows(nakl(80, 0.05), 60, 10, 3))
	one, _, err := rpda.FitWindows(t.Context(), windows, rpda.Settings{Workers: 1})
	three, _, errThree := rpda.FitWindows(t.Context(), windows, rpda.Settings{Workers: 3})
	if err != nil || errThree != nil || !reflect.DeepEqual(one, three) || one[2].Windows[0].From < 20 {
		t.Errorf("errors %v and %v, or the fits differ", err, errThree)
	}
	starts := [][]float64{rpda.StartAt(*named("nakl"), 0), rpda.StartAt(*named("nakl"), 1)}
	corners, _, err := rpda.FitStarts(t.Context(), windows[:1], starts, rpda.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for _, fitted := range corners {
		checkRecovered(t, fitted, named("nakl"), 0.5)
	}
}

func TestCurrentsDuringASpikeBalanceTheCharge(t *testing.T) {
	trace := sciPyTrace()
	run := must(exact(named("rvlm"), trace).Reconstruct(t.Context(), trace))
	// Kirchhoff: C ΔV = ∫(I/A − ΣJ) dt, here across the upstroke at 84.18 ms.
	total, net := must(run.Current("L", "Na", "K", "H", "CaT")), 0.0
	for i := 4150; i < 4220; i++ {
		net += 0.02 * ((trace.Current[i]+trace.Current[i+1])/0.29 - total[i] - total[i+1]) / 2
	}
	if rise := trace.Voltage[4220] - trace.Voltage[4150]; !(math.Abs(net-rise) < 0.1) {
		t.Errorf("the currents carry %g nC/cm², but the voltage rises by %g mV", net, rise)
	}
	silent := named("rvlm")
	silent.Channels[1].Conductance.Value = 0
	runs := []rpda.Reconstruction{run, must(exact(silent, trace).Reconstruct(t.Context(), trace))}
	sodium := must(rpda.Spike{Time: 84.18, Threshold: -10, Before: 1, After: 3}.During(runs, "Na"))
	want := rpda.Charge(must(run.Current("Na"))[4159:4360], 0.02)
	if sodium.Missed != 1 || len(sodium.Low) != 201 || !(math.Abs(sodium.Charges[0]/want-1) < 0.002) {
		t.Errorf("charges %v over %d samples with %d missed; want %g over 201 with 1",
			sodium.Charges, len(sodium.Low), sodium.Missed, want)
	}
}

func TestRealCell(t *testing.T) {
	folder := os.Getenv("NEUROFIT_RECORDINGS")
	stem := filepath.Join(folder, "current-clamp", "hvc", "20120406_1_3_19")
	if _, err := os.Stat(stem + "v.dat"); folder == "" || err != nil {
		t.Skip("NEUROFIT_RECORDINGS does not name a folder with current-clamp/hvc")
	}
	options := recfile.Options{CurrentFile: stem + "i.dat", Step: 0.02, CurrentUnit: "nA", VoltageUnit: "mV"}
	data := must(recfile.Load(stem+"v.dat", options))[0].Resample(0.1).Window(0, 3000)
	fitted, report := fit(t, rpda.Settings{Samples: 10001, Restarts: rpda.NoRestarts}, data.Window(0, 1800))
	later := data.Window(1800, 3000)
	forecast := must(fitted.Forecast(t.Context(), later.Voltage[:1000], later.Stimulus()))
	r := score.Correlation(later.Voltage, forecast)
	spikes := spike.Crossings(forecast, 0.1, -20)
	if report.Converged || !(r > 0.7) || len(spikes) == 0 {
		t.Errorf("converged %t; the forecast's correlation is %g, or it has no spike", report.Converged, r)
	}
	tripled := later.Stimulus()
	tripled.Current = floats.ScaleTo(make([]float64, later.Len()), 3, later.Current)
	if _, err := fitted.Forecast(t.Context(), later.Voltage[:1], tripled); err != nil {
		t.Errorf("at three times the current: %v", err)
	}
}
