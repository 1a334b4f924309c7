package report

import (
	"errors"
	"math"
	"testing"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// skill is how well a made-up method does on every cell.
type skill struct {
	coincidence, rmse, countError float64
	spikes                        int
}

// The made-up cells fire 40 spikes, and their voltage has a standard deviation of about 7 mV.
var (
	good     = skill{coincidence: 0.8, rmse: 3, countError: 0.02, spikes: 40}
	middling = skill{coincidence: 0.5, rmse: 5, countError: 0.3, spikes: 40}
	poor     = skill{coincidence: 0.2, rmse: 9, countError: 0.6, spikes: 20}
	silent   = skill{rmse: 6, countError: 1}
)

// madeUp returns outcomes on four cells, on which the papers' methods and our own have the given skills.
func madeUp(papers, ours skill) []Outcome {
	skills := map[string]skill{"passive": silent, "gif": middling, "iaf": ours, "conductance": ours}
	for _, method := range paperMethods {
		skills[method] = papers
	}
	voltage := each.Upto(1000, func(i int) float64 { return -60 + 10*math.Sin(float64(i)/7) })
	result := compare.Result{TrueSpikes: 40}
	result.Problem.Test = []recording.Recording{{Step: 1, Voltage: voltage}}
	for method, s := range skills {
		row := compare.Row{Method: method, Scored: 5, CountError: compare.Spread{Median: s.countError}}
		row.Trials = each.Upto(5, func(seed int) compare.Trial {
			jitter := 0.01 * float64(seed)
			scores := score.Summary{Coincidence4: s.coincidence + jitter, RMSE: s.rmse + jitter}
			scores.ForecastSpikes = s.spikes
			return compare.Trial{Scores: scores}
		})
		result.Rows = append(result.Rows, row)
	}
	return each.Of(experiments.Cells(scale.Standard), func(c experiments.Cell) Outcome {
		return Outcome{Cell: c, Result: result}
	})
}

func checkVerdicts(t *testing.T, when string, want ledger.Verdict, rows []ledger.Row) {
	t.Helper()
	for _, row := range rows {
		if row.Verdict != want {
			t.Errorf("%s: %s is %s with %s, want %s", when, row.ID, row.Verdict, row.Ours, want)
		}
	}
	if faults := ledger.Ledger(rows).Faults(); len(rows) == 0 || len(faults) > 0 {
		t.Errorf("%s: %d claims, with the faults %q", when, len(rows), faults)
	}
}

func TestRichCurrentsJudgeThePapersMethods(t *testing.T) {
	checkVerdicts(t, "if they are good", ledger.Reproduced, Claims(madeUp(good, poor)))
	checkVerdicts(t, "if they are poor", ledger.NotReproduced, Claims(madeUp(poor, good)))
}

func TestNoiseAndStepsJudgeOurMethods(t *testing.T) {
	for _, judge := range []func([]Outcome) []ledger.Row{noiseClaims, StepClaims} {
		checkVerdicts(t, "if ours lead", ledger.Reproduced, judge(madeUp(middling, good)))
		checkVerdicts(t, "if ours trail", ledger.NotReproduced, judge(madeUp(middling, poor)))
		checkVerdicts(t, "on two cells", ledger.Skipped, judge(madeUp(middling, good)[:2]))
	}
}

func TestWithoutRecordingsItemsAndTheirClaimsAreSkipped(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir()) // With a folder named, nothing is downloaded.
	var claims []ledger.Row
	for _, item := range Items {
		exhibit, err := item.Make(t.Context(), scale.Quick)
		if !errors.Is(err, recordings.ErrUnavailable) {
			t.Errorf("%s: error = %v, want that the recordings are not available", item.File, err)
		}
		claims = append(claims, exhibit.Claims...)
	}
	checkVerdicts(t, "without recordings", ledger.Skipped, claims)
	// Two on each of four cells, three of timing, one under noise and two under steps.
	if want := 2*4 + 3 + 1 + 2; len(claims) != want {
		t.Errorf("%d claims, want %d", len(claims), want)
	}
}
