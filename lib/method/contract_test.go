package method_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/ddf"
	"neurofit/lib/freerun"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rpda"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
	"neurofit/lib/training"
	"neurofit/lib/wavenet"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// nakl returns a simulated cell under a chaotic current.
func nakl(duration float64) recording.Recording {
	drive := must(stimulus.Lorenz{}.Stimulus(duration, 0.05))
	run := must(neuron.Simulate(context.Background(), neuron.NaKL{}, drive, neuron.Options{Substeps: 5}))
	return run.Recording()
}

// contract holds one method's fit to two sweeps, which are out of order so that a run across their join cannot fit.
type contract struct {
	model.Method
	sweeps  []recording.Recording
	test    recording.Recording
	history []float64
	fitted  *method.Model
}

// methods returns the list. Under -short, which is for an emulator, the slow ones search less.
func methods() []model.Method {
	all := append(method.All(), leakyMethod())
	if !testing.Short() {
		return all
	}
	small := must(compartment.Named("nakl"))
	for _, p := range small.Parameters() {
		if p.Name[0] != 'g' { // Only the conductances are searched.
			p.Min, p.Max = 0, 0
		}
	}
	brief := []model.Method{
		ddf.Method(ddf.Settings{Centres: 40}),
		rmm.Method(rmm.Settings{Members: 2, Epochs: 8}),
		wavenet.Method(wavenet.Settings{Effort: 0.05}),
		rpda.Method(rpda.Settings{Samples: 1500}),
		freerun.Method(freerun.Settings{Model: &small, Generations: 25}),
	}
	for _, b := range brief {
		i := slices.IndexFunc(all, func(m model.Method) bool { return m.Name == b.Name })
		all[i] = b
	}
	return all
}

func TestContract(t *testing.T) {
	cell := nakl(800)
	for _, m := range methods() {
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			c := contract{
				Method: m,
				sweeps: []recording.Recording{cell.Window(250, 500), cell.Window(0, 250)},
				test:   cell.Window(500, 800),
			}
			c.history = c.test.Voltage[:c.test.Samples(60)]
			c.fitted = must(c.fit(t.Context(), c.sweeps, model.Options{Seed: 3, Workers: 1}))
			for name, check := range map[string]func(*testing.T){
				"forecast":       c.forecasts,
				"workers":        c.ignoresWorkers,
				"cancellation":   c.stops,
				"other step":     c.takesAnotherStep,
				"bad input":      c.refuses,
				"history":        c.readsOnlyTheHistory,
				"strong current": c.staysBounded,
			} {
				t.Run(name, check)
			}
		})
	}
}

func (c contract) fit(ctx context.Context, sweeps []recording.Recording, o model.Options) (*method.Model, error) {
	return method.FitWith(ctx, c.Method, training.Cells(sweeps), o)
}

func (c contract) forecast(t *testing.T) []float64 {
	return must(c.fitted.Forecast(t.Context(), c.history, c.test.Stimulus()))
}

func (c contract) forecasts(t *testing.T) {
	got := c.forecast(t)
	known := len(c.history)
	if !slices.Equal(got[:known], c.history) {
		t.Error("the forecast does not begin with its history")
	}
	// The truth is the simulated cell. Both scores are near 0 for a forecast that ignores the current.
	s := score.Summarize(c.test.Voltage[known:], got[known:], c.test.Step, 0)
	followsSpikes := c.Silent || s.Coincidence4 > 0.5
	if !(s.Correlation > 0.5 && followsSpikes) {
		t.Errorf("the scores are %+v", s)
	}
	if len(c.fitted.Facts) == 0 || len(c.fitted.Training) != 2 || c.fitted.Method != c.Name {
		t.Errorf("the model tells %v of itself, after a fit to %v", c.fitted.Facts, c.fitted.Training)
	}
	if _, err := method.ByName(c.Name); err != nil {
		return // The example is not in the list.
	}
	path := filepath.Join(t.TempDir(), "cell.model")
	if err := c.fitted.Save(path); err != nil {
		t.Fatal(err)
	}
	c.fitted = must(method.Load(path))
	if !slices.Equal(c.forecast(t), got) {
		t.Error("the saved model forecasts otherwise")
	}
}

func (c contract) ignoresWorkers(t *testing.T) {
	again := must(c.fit(t.Context(), c.sweeps, model.Options{Seed: 3, Workers: 3}))
	if !slices.Equal(again.Model, c.fitted.Model) {
		t.Error("three workers give another model than one")
	}
}

func (c contract) stops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := c.fit(ctx, c.sweeps, model.Options{Progress: func(progress.Step) { cancel() }})
	reported := ctx.Err() != nil // A quick method reports no progress.
	if reported && !errors.Is(err, context.Canceled) {
		t.Errorf("a fit that was cancelled at its first report gave %v", err)
	}
	cancel()
	if _, err := c.fit(ctx, c.sweeps, model.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

func (c contract) takesAnotherStep(t *testing.T) {
	for _, step := range []float64{0.02, 0.1} {
		other := c.test.Resample(step)
		got := must(c.fitted.Forecast(t.Context(), other.Voltage[:other.Samples(60)], other.Stimulus()))
		want := recording.Resample(c.forecast(t), c.test.Step, step, other.Len())
		if len(got) != len(want) || !(score.Correlation(want, got) > 0.85) {
			t.Errorf("at %g ms the forecast has %d samples for %d, and is another", step, len(got), len(want))
		}
	}
}

func (c contract) refuses(t *testing.T) {
	for name, damage := range map[string]func(*recording.Recording){
		"NaN":           func(r *recording.Recording) { r.Voltage[9], r.Current[9] = math.NaN(), math.NaN() },
		"no current":    func(r *recording.Recording) { r.Current = nil },
		"no step":       func(r *recording.Recording) { r.Step = 0 },
		"another unit":  func(r *recording.Recording) { r.Unit = recording.Nanoampere },
		"three samples": func(r *recording.Recording) { *r = r.Slice(0, 3) },
	} {
		bad := c.test
		bad.Voltage, bad.Current = slices.Clone(bad.Voltage), slices.Clone(bad.Current)
		damage(&bad)
		sweeps := []recording.Recording{bad}
		if name == "another unit" {
			sweeps = append(sweeps, c.test)
		}
		_, fitErr := c.fit(t.Context(), sweeps, model.Options{})
		if _, err := c.fitted.Forecast(t.Context(), c.history, bad.Stimulus()); fitErr == nil || err == nil {
			t.Errorf("%s: the fit gave %v, and the forecast %v", name, fitErr, err)
		}
	}
	if _, err := c.fit(t.Context(), nil, model.Options{}); err == nil {
		t.Error("no sweeps were fitted")
	}
}

// The history is the start of a longer slice, which a model could read on in, or write to.
func (c contract) readsOnlyTheHistory(t *testing.T) {
	const marker = 444
	want := c.forecast(t)
	known := len(c.history)
	longer := slices.Concat(c.history, slices.Repeat([]float64{marker}, c.test.Len()))
	c.history = longer[:known]
	got := c.forecast(t)
	isChanged := func(v float64) bool { return v != marker }
	if !slices.Equal(got, want) || slices.ContainsFunc(longer[known:], isChanged) {
		t.Error("what lies after the history was read or changed")
	}
}

func (c contract) staysBounded(t *testing.T) {
	strong := c.test.Stimulus()
	strong.Current = floats.ScaleTo(make([]float64, c.test.Len()), 3, strong.Current)
	got, err := c.fitted.Forecast(t.Context(), c.history, strong)
	if err != nil || slices.ContainsFunc(got, neuron.Diverged) {
		t.Errorf("three times the current gave %v", err)
	}
}
