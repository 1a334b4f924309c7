package compare_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"neurofit/lib/compare"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/toycell"
)

// pulses is a cell that spikes lag ms after each pulse of current, one every period ms.
func pulses(name string, period, lag int) recording.Recording {
	r := recording.Recording{Name: name, Step: 1, Unit: recording.Nanoampere, Current: make([]float64, 3000)}
	for i := period; i < len(r.Current)-50; i += period {
		r.Current[i] = 1
	}
	r.Voltage, _ = echo{lag: lag}.Forecast(context.Background(), nil, r.Stimulus())
	return r
}

// echo spikes lag samples after each pulse, and diverges under a current above limit.
type echo struct {
	lag   int
	limit float64
}

func (e echo) Forecast(_ context.Context, _ []float64, drive recording.Stimulus) ([]float64, error) {
	voltage := slices.Repeat([]float64{-70}, len(drive.Current))
	for i, current := range drive.Current {
		if e.limit > 0 && current > e.limit {
			return nil, &neuron.DivergedError{}
		} else if current > 0 {
			voltage[i+e.lag] = 30
		}
	}
	return voltage, nil
}

// method makes a method of a made-up fit. The one called "base" is the baseline.
func method(name string, fit func(context.Context) (model.Forecaster, error)) compare.Method {
	var fitted sync.Map // By the file's report, since fits may run at once.
	return compare.Method{
		Name:     name,
		Baseline: name == "base",
		Fit: func(ctx context.Context, _ []recording.Circuit, o model.Options) (model.File, error) {
			forecaster, err := fit(ctx)
			if err != nil {
				return model.File{}, err
			}
			file := model.File{Method: name, Report: fmt.Append(nil, o.Seed)}
			fitted.Store(string(file.Report), forecaster)
			return file, nil
		},
		Open: func(file model.File) (model.Opened, error) {
			forecaster, _ := fitted.Load(string(file.Report))
			return model.Opened{Predict: model.PredictWith(forecaster.(model.Forecaster))}, nil
		},
	}
}

func fixed(name string, e echo) compare.Method {
	return method(name, func(context.Context) (model.Forecaster, error) { return e, nil })
}

func run(t *testing.T, settings compare.Settings, tests ...recording.Recording) compare.Result {
	problem, err := compare.NewProblem([]recording.Recording{pulses("train", 70, 2)}, tests, 100)
	if err != nil {
		t.Fatal(err)
	}
	result, err := compare.Run(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func ExampleRun() {
	problem, _ := compare.NewProblem([]recording.Recording{pulses("train", 70, 2)}, []recording.Recording{pulses("test", 110, 2)}, 100)
	methods := []compare.Method{fixed("base", echo{lag: 20}), fixed("exact", echo{lag: 2})} // Nil would try all of compare.Methods.
	result, _ := compare.Run(context.Background(), problem, compare.Settings{Methods: methods})
	fmt.Println(result.Verdict) // With no match, Γ = −f/(1 − f) for f = 8·26/2899.
	// Output: Use exact: with coincidence 1.00 it beats the baseline, base, which has coincidence −0.08.
}

func TestVerdicts(t *testing.T) {
	right, late := echo{lag: 2}, echo{lag: 20}
	for want, c := range map[string]struct {
		base, other echo
		trusted     string
	}{
		"No method beats the baseline": {right, late, "base"},
		"Trust none with spike times":  {late, late, ""},
		"other ran away":               {late, echo{lag: 2, limit: 2}, ""},
	} {
		result := run(t, compare.Settings{Methods: []compare.Method{fixed("base", c.base), fixed("other", c.other)}}, pulses("test", 110, 2))
		if text := result.Verdict + strings.Join(result.Cautions, " "); !strings.Contains(text, want) || result.Trusted != c.trusted {
			t.Errorf("trusted %q with %q, want %q with %q", result.Trusted, text, c.trusted, want)
		}
	}
	tie := run(t, compare.Settings{Methods: []compare.Method{fixed("other", right), fixed("base", right)}}, pulses("test", 110, 2))
	if tie.Trusted != "base" {
		t.Errorf("a tie went to %q", tie.Trusted)
	}
}

func TestFailingMethodsDoNotSinkTheRest(t *testing.T) {
	result := run(t, compare.Settings{Workers: 1, Budget: 300 * time.Millisecond, Methods: []compare.Method{
		method("errs", func(context.Context) (model.Forecaster, error) { return nil, errors.New("<script>no</script>") }),
		method("panics", func(context.Context) (model.Forecaster, error) { panic("broken") }),
		fixed("base", echo{lag: 2}),
		method("slow", func(ctx context.Context) (model.Forecaster, error) { <-ctx.Done(); return nil, ctx.Err() }),
	}}, pulses("<img src=x>.csv", 110, 2))

	var page strings.Builder
	if err := result.WriteHTML(&page); err != nil || result.Trusted != "base" {
		t.Fatalf("trusted %q, error %v", result.Trusted, err)
	}
	for _, want := range []string{"&lt;script&gt;no", "&lt;img src=x&gt;.csv", "internal error: broken", "within the time budget", "data:image/svg"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if _, err := json.Marshal(result); err != nil {
		t.Error(err)
	}
	if !strings.Contains(result.Verdict, "slow did not finish") || !strings.Contains(result.Verdict, "errs") {
		t.Errorf("the verdict hides what it does not rest on: %s", result.Verdict)
	}
}

// Under steps, iaf and conductance win on most cells.
func TestLikelyWinnersRunFirst(t *testing.T) {
	sweeps, _ := toycell.Usual.Steps(100, 400, 0.12, 0.16, 0.2, 0.24)
	problem, err := compare.NewProblem(sweeps[1:], sweeps[:1], 100)
	if err != nil {
		t.Fatal(err)
	}
	var methods []compare.Method
	var order []string
	for _, name := range []string{"rmm", "ddf", "conductance", "iaf"} {
		methods = append(methods, method(name, func(context.Context) (model.Forecaster, error) {
			order = append(order, name)
			return nil, errors.New("not fitted")
		}))
	}
	_, _ = compare.Run(t.Context(), problem, compare.Settings{Workers: 1, Methods: methods})
	if len(order) < 4 || order[0] != "iaf" || order[1] != "conductance" {
		t.Errorf("they ran in the order %v", order)
	}
}

func TestRepeatsAndReusedStimuliAreRecognised(t *testing.T) {
	settings := compare.Settings{Methods: []compare.Method{fixed("base", echo{lag: 2})}}
	if r := run(t, settings, pulses("a", 110, 2), pulses("b", 130, 2)); r.Repeatability != nil || len(r.Cautions) > 0 {
		t.Errorf("different stimuli: %+v", r.Cautions)
	}
	// The repeats differ by 3 ms, inside the window of ±4.
	r := run(t, settings, pulses("a", 70, 2), pulses("b", 70, 5))
	if r.Repeatability == nil || math.Abs(*r.Repeatability-1) > 1e-12 || !strings.Contains(strings.Join(r.Cautions, " "), "repeats a training stimulus") {
		t.Errorf("repeatability %v, cautions %q", r.Repeatability, r.Cautions)
	}
}
