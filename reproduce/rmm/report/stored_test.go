package report

import (
	"reflect"
	"strings"
	"testing"

	published "neurofit/data/rmm"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

func TestCurvesAreReadAsTheyWereWritten(t *testing.T) {
	var fits []Fit
	for repeat, v := range []paper.Variant{paper.Generalised(0.025), paper.Forced(200, false)} {
		curve := []paper.Point{
			{Epoch: 6, Loss: 1.5, Scores: []float64{0.25, 0.75}},
			{Epoch: 12, Loss: 0.02, Scores: []float64{0, 0.125}},
		}
		fits = append(fits, Fit{
			Fit:  paper.Fit{Job: paper.Job{Variant: v, Repeat: repeat}, Curve: curve, BestEpoch: 6},
			Free: []paper.Outcome{{Score: 0.5}, {Score: 1}},
		})
	}
	origin := Origin{"abc", "make sweep-rmm SEEDS=2", "a processor, 2 cores"}
	var text strings.Builder
	if err := Curves(fits, origin).WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	read, named, err := readCurves(text.String())
	if err != nil || named != origin || len(read) != len(fits) {
		t.Fatalf("%d fits from %v: %v", len(read), named, err)
	}
	for k, got := range read {
		want := fits[k]
		sameJob := got.Job.Variant == want.Job.Variant && got.Job.Repeat == want.Job.Repeat
		sameScores := reflect.DeepEqual(got.Curve, want.Curve) && reflect.DeepEqual(got.Free, want.Free)
		if !sameJob || !sameScores || got.BestEpoch != 6 {
			t.Errorf("read %+v, wrote %+v", got, want)
		}
	}
	_, _, err = readCurves(strings.Replace(text.String(), "0.125", "x", 1))
	if err == nil || !strings.Contains(err.Error(), "line 3") {
		t.Errorf("a damaged score gave %v", err)
	}
}

func TestScalesDisagreeInTrendOrInSize(t *testing.T) {
	lead := interval.Estimate{Value: 0.02, Low: -0.03, High: 0.07, Repeats: 3}
	check := ledger.Estimated("lead", lead, ledger.Above(0))
	for other, want := range map[float64]string{
		0.05:  "agrees",
		-0.01: "has the opposite trend",
		0.1:   "lies outside the interval",
		-0.1:  "has the opposite trend, and lies outside the interval",
	} {
		if got := disagreement(check, other); got != want {
			t.Errorf("%g %s, but should read %q", other, got, want)
		}
	}
}

func TestTheShippedSweepsAreWholeAndSayWhatMadeThem(t *testing.T) {
	fits, origin, err := readCurves(published.PaperScale)
	if err != nil || len(fits) < len(Swept()) || len(fits)%len(Swept()) != 0 {
		t.Fatalf("%d fits for %d settings: %v", len(fits), len(Swept()), err)
	}
	if origin.Commit == "" || !strings.Contains(origin.Command, "make ") || origin.Processor == "" {
		t.Errorf("the origin is %+v", origin)
	}
	for _, f := range fits {
		if len(f.Free) == 0 {
			t.Errorf("%s has no test scores", describe(f.Job.Variant))
		}
	}
}
