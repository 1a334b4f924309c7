package rmm_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
)

func pair() []recording.Circuit {
	return []recording.Circuit{{passiveCell(600, 1), passiveCell(600, 2)}}
}

// tiny is a quick fit with one synapse of each kind.
func tiny(training rmm.Training) rmm.Settings {
	return rmm.Settings{
		Training:      training,
		Epochs:        4,
		Batches:       3,
		Members:       2,
		Hidden:        []int{5},
		TimeConstants: []float64{1, 10},
		Synapses:      []rmm.Synapse{{From: 1, To: 0, Prior: true, Reversal: -80}, {From: 0, To: 1}},
	}
}

func mustFit(t *testing.T, settings rmm.Settings) (*rmm.Model, rmm.Report) {
	t.Helper()
	m, report, err := rmm.FitCircuit(t.Context(), pair(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return m, report
}

func TestAResumedFitEndsAsAnUnbrokenOneAtAnyWorkerCount(t *testing.T) {
	trainings := []rmm.Training{rmm.Staged, rmm.TeacherForcing, rmm.MultipleShooting, rmm.GeneralisedForcing}
	for _, training := range trainings {
		settings := tiny(training)
		settings.Workers, settings.Thinning = 3, 3
		settings.Redraw = training != rmm.GeneralisedForcing
		want, wantReport := mustFit(t, settings)

		ctx, cancel := context.WithCancel(t.Context())
		settings.Workers, settings.Checkpoint = 1, filepath.Join(t.TempDir(), "fit.state")
		settings.Progress = func(step progress.Step) {
			if step.Done == 7 {
				cancel()
			}
		}
		if _, _, err := rmm.FitCircuit(ctx, pair(), settings); !errors.Is(err, context.Canceled) {
			t.Fatalf("%s: a cancelled fit returned %v", training, err)
		}
		cancel()
		snapshots := 0
		settings.OnSnapshot = func(rmm.Snapshot, *rmm.Model) { snapshots++ }
		got, report := mustFit(t, settings)
		if !reflect.DeepEqual(got, want) || !slices.Equal(report.History, wantReport.History) || snapshots != 1 {
			t.Errorf("%s: the resumed fit differs, or took %d snapshots instead of the one left", training, snapshots)
		}
	}
}

func TestACheckpointNeverReplacesAnotherFile(t *testing.T) {
	settings := tiny(rmm.TeacherForcing)
	settings.Checkpoint = filepath.Join(t.TempDir(), "notes.txt")
	if err := os.WriteFile(settings.Checkpoint, []byte("notes"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, _, err := rmm.FitCircuit(t.Context(), pair(), settings)
	if content, _ := os.ReadFile(settings.Checkpoint); err == nil || string(content) != "notes" {
		t.Errorf("error %v, and the file holds %q", err, content)
	}
}

// failing is the fused code with a loss that turns to NaN after so many batches.
type failing struct {
	fused.Backend
	core.Engine
	batches int
}

func (f *failing) NewEngine(layout *core.Layout, workers int) (engine core.Engine, err error) {
	f.Engine, err = f.Backend.NewEngine(layout, workers)
	return f, err
}

func (f *failing) Gradient(ctx context.Context, gradient, weights []float32, batch *core.Batch) (float64, error) {
	f.batches--
	if f.batches < 0 {
		return math.NaN(), nil
	}
	return f.Engine.Gradient(ctx, gradient, weights, batch)
}

func TestALossThatIsNotFiniteKeepsTheBestSnapshot(t *testing.T) {
	settings := tiny(rmm.TeacherForcing)
	settings.Members, settings.Epochs = 1, 2
	want, _ := mustFit(t, settings)
	settings.Epochs, settings.Backend = 4, &failing{batches: 7}
	got, report := mustFit(t, settings)
	if !reflect.DeepEqual(got, want) || !report.Stopped || !strings.Contains(report.Warnings[0], "finite in epoch 3") {
		t.Errorf("the model is not the best of two epochs, or the warnings %q miss the cause", report.Warnings)
	}
}

func TestBadInputIsExplained(t *testing.T) {
	flat, volts := passiveCell(600, 1), passiveCell(600, 1)
	flat.Voltage, volts.Voltage[3] = make([]float64, flat.Len()), -65_000
	for says, c := range map[string]struct {
		sweeps   []recording.Circuit
		settings rmm.Settings
	}{
		"no recording":         {nil, rmm.Settings{}},
		"6908 ms to warm up":   {pair(), rmm.Settings{Plain: true}},
		"lasts 50 ms":          {[]recording.Circuit{{passiveCell(50, 1)}}, rmm.Settings{}},
		"recorded together":    {[]recording.Circuit{{passiveCell(600, 1), passiveCell(500, 1)}}, rmm.Settings{}},
		"the same cells":       {append(pair(), pair()[0][:1]), rmm.Settings{}},
		"cell 2 is flat":       {[]recording.Circuit{{passiveCell(600, 1), flat}}, rmm.Settings{}},
		"check its unit":       {[]recording.Circuit{{volts}}, rmm.Settings{}},
		"two different cells":  {pair(), rmm.Settings{Synapses: []rmm.Synapse{{From: 1, To: 1}}}},
		"does not contract":    {pair(), rmm.Settings{TimeConstants: []float64{-1}}},
		"the gain is 2":        {pair(), rmm.Settings{Gain: new(2.0)}},
		"shorten the shots":    {pair(), rmm.Settings{Training: rmm.MultipleShooting, Shot: 4000}},
		"before any usable":    {pair(), rmm.Settings{Backend: &failing{}}},
		"unknown training met": {pair(), rmm.Settings{Training: "sgd"}},
	} {
		_, _, err := rmm.FitCircuit(t.Context(), c.sweeps, c.settings)
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("error %v does not say %q", err, says)
		}
	}
}

func TestModelsSurviveJSONAndDamageIsRefused(t *testing.T) {
	m, _ := mustFit(t, tiny(rmm.TeacherForcing))
	text, err := json.Marshal(m)
	var read rmm.Model
	if err := errors.Join(err, json.Unmarshal(text, &read)); err != nil || !reflect.DeepEqual(&read, m) {
		t.Fatalf("the model changed in JSON (%v)", err)
	}
	for old, damaged := range map[string]string{
		`"members":2`:         `"members":3`,
		`"step_ms":0.2`:       `"step_ms":0`,
		`"from":1`:            `"from":7`,
		`"synaptic_states":2`: `"synaptic_states":3`,
		`"weights":[`:         `"weights":[-`,
		`"ranges":[[`:         `"ranges":[[[0,1],`,
		`"nA"`:                `"V"`,
		`"floor_mV":-`:        `"floor_mV":`,
		`[5]`:                 `[]`,
	} {
		if json.Unmarshal([]byte(strings.Replace(string(text), old, damaged, 1)), &read) == nil {
			t.Errorf("a model with %s was read", damaged)
		}
	}
}

// The loss is L + ρ·R, and one batch of one epoch reports it at the first weights. So it is linear in ρ.
func TestThePenaltyGrowsWithTheRegulariser(t *testing.T) {
	loss := func(rho float64) float64 {
		settings := tiny(rmm.TeacherForcing)
		settings.Epochs, settings.Batches, settings.Members, settings.Regulariser = 1, 1, 1, rho
		_, report := mustFit(t, settings)
		return report.History[0].Loss
	}
	if loss(0) != loss(5e-8) {
		t.Errorf("the default is not the paper's ρ: losses of %g and %g", loss(0), loss(5e-8))
	}
	if ratio := (loss(0.3) - loss(0.1)) / (loss(0.2) - loss(0.1)); !(ratio > 1.999 && ratio < 2.001) {
		t.Errorf("twice the rise in ρ adds %g times the loss", ratio)
	}
}
