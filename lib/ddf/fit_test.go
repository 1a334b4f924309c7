package ddf

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// The truth is the Runge-Kutta solution of leaky, whose capacitance is 2 µF/cm².
func TestFitRecoversAPassiveMembrane(t *testing.T) {
	cell := simulate(t, leaky{}, 700).Recording()
	for name, settings := range map[string]Settings{
		"plain":   linear(),
		"guarded": {Centres: 10, Step: 0.2},
	} {
		// Two sweeps in the wrong order: a step across their join would be a huge error.
		m, _ := mustFit(t, settings, cell.Window(320, 600), cell.Window(0, 300))
		if got := scoreAfter(t, m, cell, 600); !near(m.Capacitance(), 2, 0.1) || !(got.RMSE < 0.3) {
			t.Errorf("%s: capacitance %g, want 2; RMSE %g mV", name, m.Capacitance(), got.RMSE)
		}
	}
}

// The truth is the Runge-Kutta solution of NaKL, of which the fit sees the first half.
func TestFitForecastsNaKL(t *testing.T) {
	cell := nakl(t, 1000)
	for name, c := range map[string]struct {
		settings                 Settings
		correlation, coincidence float64
	}{
		"plain":   {settings: fixed(500), correlation: 0.8, coincidence: 0.8},
		"default": {settings: Settings{}, correlation: 0.9, coincidence: 0.9},
	} {
		m, report := mustFit(t, c.settings, cell.Window(0, 500))
		got := scoreAfter(t, m, cell, 500)
		if !(got.Correlation >= c.correlation && got.Coincidence2 >= c.coincidence) || len(report.Warnings) > 0 {
			t.Errorf("%s: %+v, warnings %q", name, got, report.Warnings)
		}
	}
}

func TestFitIsTheSameAtAnyWorkerCount(t *testing.T) {
	cell := nakl(t, 30)
	for name, settings := range map[string]Settings{
		"guarded":   {Centres: 12},
		"grid":      {Centres: 12, Plain: &Plain{Dimension: 2}},
		"evolution": {Centres: 12, Plain: &Plain{Evolve: true}},
	} {
		settings.Workers = 1
		serial, serialReport := mustFit(t, settings, cell)
		settings.Workers = 3
		parallel, parallelReport := mustFit(t, settings, cell)
		if !reflect.DeepEqual(serial, parallel) || !reflect.DeepEqual(serialReport, parallelReport) {
			t.Errorf("%s: one worker and three disagree", name)
		}
	}
}

// At most eight leaders are refitted, so fewer than eight trials can have beaten the winner.
func TestSearchKeepsFixedSettingsAndPicksALeadingTrial(t *testing.T) {
	for _, evolve := range []bool{false, true} {
		settings := Settings{Centres: 15, Plain: &Plain{Dimension: 2, Ridge: 50, Evolve: evolve}}
		m, report := mustFit(t, settings, nakl(t, 30))
		chosen := false
		better := map[float64]bool{} // By error, since a setting may be tried twice.
		for _, trial := range report.Trials {
			if trial.Embedding.Dimension() != 2 || trial.Ridge != 50 {
				t.Errorf("evolve %v: trial %+v changes a fixed setting", evolve, trial)
			}
			if trial.HeldOut != nil && !(trial.HeldOut.RMSE >= report.HeldOut.RMSE) {
				better[trial.HeldOut.RMSE] = true
			}
			if trial.HeldOut == report.HeldOut {
				chosen = reflect.DeepEqual(trial.Embedding, m.Embedding) && trial.Shape == m.Field.Basis.Shape
			}
		}
		if !chosen || len(better) >= 8 {
			t.Errorf("evolve %v: the model is a trial's: %t; %d trials did better", evolve, chosen, len(better))
		}
	}
}

func TestEverySearchHasTheSameBudget(t *testing.T) {
	cell := nakl(t, 30)
	for _, settings := range []Settings{
		{Centres: 8, Plain: &Plain{}},
		{Centres: 8, Plain: &Plain{Evolve: true}},
		{Centres: 8, Plain: &Plain{Basis: Basis{Radial: Multiquadric}}},
		{Plain: &Plain{Basis: Basis{Radial: Polynomial, Degree: 2}}},
	} {
		if _, report := mustFit(t, settings, cell); len(report.Trials) != 187 {
			t.Errorf("%+v made %d trials, want 2×5×16 + 27", settings.Plain, len(report.Trials))
		}
	}
}

// Few Gaussians leave gaps, in which the map is a bare capacitor. The held-out
// winner's refit then often runs away; the test demands that this case occurs.
func TestSearchNeverReturnsAModelThatRunsAwayOnItsTrainingData(t *testing.T) {
	cell := nakl(t, 200)
	floor, ceiling := slices.Min(cell.Voltage)-100, slices.Max(cell.Voltage)+100
	staysInRange := func(m *Model) bool {
		known := m.Embedding.reach() + 1
		voltage, err := m.Forecast(t.Context(), cell.Voltage[:known], cell.Stimulus())
		return err == nil && slices.Min(voltage) >= floor && slices.Max(voltage) <= ceiling
	}
	traps := 0
	for seed := range uint64(16) {
		plain := Plain{Dimension: 3, Delay: 25, Basis: Basis{Shape: 0.002}} // The ridge is searched for.
		settings := Settings{Centres: 20, Seed: seed, Plain: &plain}
		m, report, err := Fit(t.Context(), []recording.Recording{cell}, settings)
		if errors.Is(err, ErrAllDiverged) {
			continue
		}
		if err != nil || !staysInRange(m) || report.Training == nil {
			t.Fatalf("seed %d: the model runs away (%v)", seed, err)
		}
		trials := slices.DeleteFunc(report.Trials, func(trial Trial) bool { return trial.HeldOut == nil })
		winner := slices.MinFunc(trials, func(a, b Trial) int { return cmp.Compare(a.HeldOut.RMSE, b.HeldOut.RMSE) })
		plain.Ridge = winner.Ridge
		refitted, _ := mustFit(t, settings, cell)
		if !staysInRange(refitted) {
			traps++
		}
	}
	t.Logf("%d of 16 held-out winners run away", traps)
	if traps == 0 {
		t.Error("no held-out winner runs away, so the test shows nothing")
	}
}

func TestFitExplainsBadInput(t *testing.T) {
	good := nakl(t, 20)
	with := func(change func(*recording.Recording)) recording.Recording {
		bad := good
		bad.Voltage = slices.Clone(good.Voltage)
		change(&bad)
		return bad
	}
	for want, c := range map[string]struct {
		cell     recording.Recording
		settings Settings
	}{
		"NaN at sample 7":      {cell: with(func(r *recording.Recording) { r.Voltage[7] = math.NaN() })},
		"flat":                 {cell: with(func(r *recording.Recording) { clear(r.Voltage) })},
		"no known unit":        {cell: with(func(r *recording.Recording) { r.Unit = "" })},
		"longer recording":     {cell: good.Slice(0, 40)},
		"shorter delays":       {good, Settings{Plain: &Plain{Delay: 5000}}},
		"a step of 0.001":      {good, Settings{Step: 0.001}},
		"centres were asked":   {good, Settings{Centres: 1e6}},
		"the ridge is -1":      {good, Settings{Plain: &Plain{Ridge: -1}}},
		"the delays are":       {good, Settings{Plain: &Plain{Delay: -1}}},
		"the dimension is":     {good, Settings{Plain: &Plain{Dimension: 1e9}}},
		`the basis is "cubic"`: {good, Settings{Plain: &Plain{Basis: Basis{Radial: "cubic"}}}},
		"needs a degree":       {good, Settings{Plain: &Plain{Basis: Basis{Radial: Polynomial}}}},
	} {
		_, _, err := Fit(t.Context(), []recording.Recording{c.cell}, c.settings)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func TestFitWarnsOfUninformativeData(t *testing.T) {
	cell := nakl(t, 40)
	cell.Current = slices.Repeat([]float64{3}, cell.Len())
	_, report := mustFit(t, Settings{Centres: 10}, cell)
	got := strings.Join(report.Warnings, "\n")
	if !strings.Contains(got, "never changes") || !strings.Contains(got, "few spikes") {
		t.Errorf("warnings: %s", got)
	}
}

func TestFitStopsWhenCancelled(t *testing.T) {
	for _, settings := range []Settings{{}, {Plain: &Plain{}}} {
		ctx, cancel := context.WithCancel(t.Context())
		settings.Progress = func(progress.Step) { cancel() }
		_, _, err := Fit(ctx, []recording.Recording{nakl(t, 100)}, settings)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("error = %v, want the cancellation", err)
		}
	}
}

func TestPlainForecastReportsDivergence(t *testing.T) {
	cell := nakl(t, 100)
	m, _ := mustFit(t, fixed(50), cell)
	// Far from its centres the map only integrates the current.
	strong := recording.Stimulus{Step: cell.Step, Current: slices.Repeat([]float64{-500}, 1000), Unit: cell.Unit}
	voltage, err := m.Forecast(t.Context(), cell.Voltage[:1], strong)
	if _, diverged := errors.AsType[*neuron.DivergedError](err); !diverged || voltage != nil {
		t.Errorf("got %d samples and error %v, want a divergence", len(voltage), err)
	}
}

func TestModelSurvivesJSONAndRefusesDamage(t *testing.T) {
	m, _ := mustFit(t, Settings{Centres: 8}, nakl(t, 40))
	reread := func(m *Model) (*Model, error) {
		var back Model
		text, err := json.Marshal(m)
		if err != nil {
			t.Fatal(err)
		}
		err = json.Unmarshal(text, &back)
		return &back, err
	}
	if back, err := reread(m); err != nil || !reflect.DeepEqual(back, m) {
		t.Errorf("read back %+v (error %v), want %+v", back, err, m)
	}
	for name, damage := range map[string]func(*Model){
		"no step":        func(m *Model) { m.Step = 0 },
		"no unit":        func(m *Model) { m.Unit = "" },
		"lost weight":    func(m *Model) { m.Field.Weights = m.Field.Weights[1:] },
		"extra delay":    func(m *Model) { m.Embedding.Delays = []int{3} },
		"negative shape": func(m *Model) { m.Field.Basis.Shape = -1 },
		"huge degree":    func(m *Model) { m.Field.Basis.Degree = 1e9 },
		"no range":       func(m *Model) { m.Guard.High = nil },
	} {
		broken := m.clone()
		damage(broken)
		if _, err := reread(broken); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
