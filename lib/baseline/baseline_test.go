package baseline

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
)

// stepResponse is the closed form for 100 MΩ, 20 ms and a rest of −70 mV, under 0.1 nA from 50 ms.
func stepResponse() recording.Recording {
	r := recording.Recording{Name: "step", Step: 0.1, Unit: recording.Nanoampere}
	for i := range 2000 {
		since := max(r.Time(i)-49.95, 0) // The step falls between two samples.
		r.Voltage = append(r.Voltage, -70+10*(1-math.Exp(-since/20)))
		current := 0.0
		if since > 0 {
			current = 0.1
		}
		r.Current = append(r.Current, current)
	}
	return r
}

func TestFitPassiveRecoversTheClosedForm(t *testing.T) {
	cell, _, err := FitPassive(t.Context(), []recording.Recording{stepResponse()})
	if err != nil {
		t.Fatal(err)
	}
	got := []float64{cell.Rest, cell.Resistance, cell.Tau}
	if want := []float64{-70, 100, 20}; !floats.EqualApprox(got, want, 1e-3) {
		t.Errorf("rest, resistance and τ are %v, want %v", got, want)
	}
}

func TestPassiveForecastFollowsTheClosedForm(t *testing.T) {
	r := stepResponse()
	cell := Passive{
		Domain:     Domain{Step: 0.1, Unit: r.Unit, Low: -100, High: 0},
		Rest:       -70,
		Resistance: 100,
		Tau:        20,
	}
	got, err := cell.Forecast(t.Context(), r.Voltage[:100], r.Stimulus())
	if err != nil || !floats.EqualApprox(got, r.Voltage, 1e-4) {
		t.Errorf("the forecast is off the closed form (%v)", err)
	}
}

// leakyCell is a textbook leaky integrate-and-fire neuron under noise, written
// apart from the package: threshold −50 mV, a 4 ms spike, reset −65 mV.
func leakyCell(t *testing.T, seed uint64) recording.Recording {
	drive, err := stimulus.OrnsteinUhlenbeck{Mean: 0.16, Rate: 0.2, Noise: 0.1, Seed: seed}.Stimulus(1500, 0.25)
	if err != nil {
		t.Fatal(err)
	}
	r := recording.Recording{Name: "leaky", Step: drive.Step, Current: drive.Current, Unit: drive.Unit}
	v, sinceSpike := -70.0, math.Inf(1)
	for _, current := range drive.Current {
		r.Voltage = append(r.Voltage, v)
		sinceSpike += r.Step
		if sinceSpike > 4 && v >= -50 {
			sinceSpike = 0
		}
		switch {
		case sinceSpike < 0.75:
			v = -48
		case sinceSpike < 1.5:
			v = 25
		case sinceSpike < 4:
			v = -65
		default:
			v += r.Step * (-70 - v + 100*current) / 15
		}
	}
	return r
}

func TestGIFLearnsALeakyNeuron(t *testing.T) {
	train := []recording.Recording{leakyCell(t, 1)}
	test := leakyCell(t, 2)
	cell, _, err := fitGIF(t.Context(), train, gifSettings{Seed: 1, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	forecast, err := cell.Forecast(t.Context(), test.Voltage[:400], test.Stimulus())
	if err != nil {
		t.Fatal(err)
	}
	if s := score.Summarize(test.Voltage, forecast, test.Step, -20); s.TrueSpikes < 15 || !(s.Coincidence2 > 0.75) {
		t.Errorf("on new noise: %+v", s)
	}

	again, _, err := fitGIF(t.Context(), train, gifSettings{Seed: 1, Workers: 3})
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(again)
	if err != nil {
		t.Fatal(err)
	}
	var reread gif
	if err := json.Unmarshal(text, &reread); err != nil || !reflect.DeepEqual(&reread, cell) {
		t.Errorf("three workers and a trip through JSON changed the model (%v)", err)
	}

	floats.Scale(-30, test.Current)
	forecast, err = cell.Forecast(t.Context(), test.Voltage[:1], test.Stimulus())
	floor := slices.Min(train[0].Voltage) - 30 // As the package promises.
	if err != nil || !(slices.Min(forecast) >= floor-1e-9) {
		t.Errorf("a strong current drove it below %g mV (%v)", floor, err)
	}
}

func TestGIFWithoutSpikesSaysSo(t *testing.T) {
	r := stepResponse()
	cell, report, err := fitGIF(t.Context(), []recording.Recording{r}, gifSettings{})
	if err != nil || len(cell.Spike) > 0 || len(report.Warnings) != 1 || !(report.RMSE < 0.1) {
		t.Errorf("report %+v, error %v", report, err)
	}
}

func TestUninformativeDataAreRefused(t *testing.T) {
	for want, r := range map[string]recording.Recording{
		"longer recording": stepResponse().Window(48, 52),
		"constant":         stepResponse().Window(60, 200),
	} {
		_, _, err := FitPassive(t.Context(), []recording.Recording{r})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

func TestDamagedModelsAreRefused(t *testing.T) {
	if json.Unmarshal([]byte(`{"Tau": 5}`), new(Passive)) == nil {
		t.Error("a passive model without a step was accepted")
	}
	if json.Unmarshal([]byte(`{}`), new(gif)) == nil {
		t.Error("a GIF without a step was accepted")
	}
}
