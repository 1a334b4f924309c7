package report

import (
	"reflect"
	"testing"

	"neurofit/lib/compare"
)

// The expected texts are the made-up scores, rounded by hand.
func TestBriefsRoundEachScoreAndSayWhatIsMissing(t *testing.T) {
	fitted := func(method string, coincidence, spikes, countError float64) compare.Row {
		return compare.Row{
			Method:       method,
			Scored:       1,
			Coincidence4: compare.Spread{Median: coincidence},
			Spikes:       compare.Spread{Median: spikes},
			CountError:   compare.Spread{Median: countError},
		}
	}
	var o Outcome
	o.Name, o.TrueSpikes = "A", 40
	o.Steps = &compare.Steps{Yardstick: &compare.StepErrors{Count: 0.041}}
	o.Rows = []compare.Row{
		fitted("gif", 0.504, 31, 0.2), fitted("ddf", 0.6, 52, 0.3), fitted("rmm", 0.816, 41, 0.06), {Method: "iaf"},
	}

	want := [][]string{{"gif", "0.50 (31)"}, {"ddf", "0.60 (52)"}, {"rmm", "0.82 (41)"}, {"iaf", "failed"}}
	if got := timingBrief([]Outcome{o}); got.Columns[1] != "A (40 spikes)" || !reflect.DeepEqual(got.Rows, want) {
		t.Errorf("timing: got %q, want the rows %q", got, want)
	}
	want = [][]string{{"A", "0.04", "0.20", "0.06 (rmm)", "failed", "not run"}}
	if got := countBrief([]Outcome{o}).Rows; !reflect.DeepEqual(got, want) {
		t.Errorf("counts: got %q, want %q", got, want)
	}
}
