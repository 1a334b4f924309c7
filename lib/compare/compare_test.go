package compare_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"neurofit/internal/fortests/toycell"
	"neurofit/lib/compare"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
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

// madeUp makes a method whose every fit gives one model, unless train fails. The one called "base" is the baseline.
func madeUp(name string, fitted model.Forecaster, train func(context.Context) error) compare.Method {
	return compare.Method{
		Name:     name,
		Baseline: name == "base",
		Fit: func(ctx context.Context, _ []recording.Circuit, _ model.Options) (model.File, error) {
			if err := train(ctx); err != nil {
				return model.File{}, err
			}
			return model.File{Method: name}, nil
		},
		Open: func(model.File) (model.Opened, error) { return model.Opened{Predict: model.PredictWith(fitted)}, nil },
	}
}

// fixed makes a method that never fails.
func fixed(name string, fitted model.Forecaster) compare.Method {
	return madeUp(name, fitted, func(context.Context) error { return nil })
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
	train := []recording.Recording{pulses("train", 70, 2)}
	test := []recording.Recording{pulses("test", 110, 2)}
	problem, _ := compare.NewProblem(train, test, 100)
	// Two made-up methods. Nil would try all of compare.Methods.
	methods := []compare.Method{fixed("base", echo{lag: 20}), fixed("exact", echo{lag: 2})}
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
		methods := []compare.Method{fixed("base", c.base), fixed("other", c.other)}
		result := run(t, compare.Settings{Methods: methods}, pulses("test", 110, 2))
		text := result.Verdict + strings.Join(result.Cautions, " ")
		if !strings.Contains(text, want) || result.Trusted != c.trusted {
			t.Errorf("trusted %q with %q, want %q with %q", result.Trusted, text, c.trusted, want)
		}
	}
	equals := []compare.Method{fixed("other", right), fixed("base", right)}
	tie := run(t, compare.Settings{Methods: equals}, pulses("test", 110, 2))
	if tie.Trusted != "base" {
		t.Errorf("a tie went to %q", tie.Trusted)
	}
}

func TestFailingMethodsDoNotSinkTheRest(t *testing.T) {
	methods := []compare.Method{
		madeUp("errs", nil, func(context.Context) error { return errors.New("<script>no</script>") }),
		madeUp("panics", nil, func(context.Context) error { panic("broken") }),
		fixed("base", echo{lag: 2}),
		madeUp("slow", nil, func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		}),
	}
	var result compare.Result
	// This clock moves only while the slow method waits, so a busy machine costs the others nothing.
	synctest.Test(t, func(t *testing.T) {
		settings := compare.Settings{Methods: methods, Workers: 1, Budget: time.Minute}
		result = run(t, settings, pulses("<img src=x>.csv", 110, 2))
	})

	var page strings.Builder
	if err := result.WriteHTML(&page); err != nil || result.Trusted != "base" {
		t.Fatalf("trusted %q, error %v", result.Trusted, err)
	}
	for _, want := range []string{
		"&lt;script&gt;no", "&lt;img src=x&gt;.csv", "internal error: broken", "within the time budget",
		"data:image/svg",
	} {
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
		methods = append(methods, madeUp(name, nil, func(context.Context) error {
			order = append(order, name)
			return errors.New("not fitted")
		}))
	}
	_, _ = compare.Run(t.Context(), problem, compare.Settings{Workers: 1, Methods: methods})
	if len(order) < 4 || order[0] != "iaf" || order[1] != "conductance" {
		t.Errorf("they ran in the order %v", order)
	}
}

func TestRepeatsAndReusedStimuliAreRecognised(t *testing.T) {
	settings := compare.Settings{Methods: []compare.Method{fixed("base", echo{lag: 2})}}
	r := run(t, settings, pulses("a", 110, 2), pulses("b", 130, 2))
	if r.Repeatability != nil || len(r.Cautions) > 0 {
		t.Errorf("different stimuli: %+v", r.Cautions)
	}
	// The repeats differ by 3 ms, inside the window of ±4.
	r = run(t, settings, pulses("a", 70, 2), pulses("b", 70, 5))
	if r.Repeatability == nil || !(math.Abs(*r.Repeatability-1) <= 1e-12) {
		t.Errorf("repeatability %v, want 1", r.Repeatability)
	}
	if !strings.Contains(strings.Join(r.Cautions, " "), "repeats a training stimulus") {
		t.Errorf("cautions %q", r.Cautions)
	}
}

// Try fits a model and scores it, so scoring the same model apart must give the same.
func TestScoreAgreesWithTry(t *testing.T) {
	train := []recording.Recording{pulses("train", 70, 2)}
	problem, err := compare.NewProblem(train, []recording.Recording{pulses("test", 110, 2)}, 100)
	if err != nil {
		t.Fatal(err)
	}
	late := fixed("late", echo{lag: 5, limit: 2})
	fitted, err := method.FitWith(t.Context(), late, []recording.Circuit{train}, model.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, want := problem.Score(t.Context(), fitted), problem.Try(t.Context(), late, 0)
	if got.Error != "" || got.Scores != want.Scores || !got.RanAway || got.Method != "late" {
		t.Errorf("Score gives %+v, and Try %+v; error %q", got.Scores, want.Scores, got.Error)
	}
}
