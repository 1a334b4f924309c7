package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

func checkVerdicts(t *testing.T, when string, want ledger.Verdict, rows ...ledger.Row) {
	t.Helper()
	for _, row := range rows {
		if row.Verdict != want {
			t.Errorf("%s: %s is %s with %s, want %s", when, row.ID, row.Verdict, row.Ours, want)
		}
	}
}

// withError makes up a test in which the voltage's 1 − r² is about so many percent at every seed.
func withError(percent float64) runs {
	run := func(percent float64) paper.Scores { return paper.Scores{Unexplained: []float64{percent}} }
	others := each.Upto(11, func(i int) paper.Scores { return run(percent * (1 + 0.01*float64(i))) })
	return runs{authors: run(percent), others: others}
}

// table4With makes up Table 4 from the published scores, and changes every run.
func table4With(change func(*paper.Scores)) Scores {
	table := Scores{table: 4, scale: scale.Standard}
	for _, c := range paper.Cells {
		for _, input := range paper.Inputs {
			row := scoreRow{cell: c, input: input, published: publishedScores(4, c, input)}
			row.authors = paper.Scores{
				Overlap:             0.9,
				ReversedUnexplained: []float64{200, 200, 200},
				ReversedCosine:      []float64{0.5, 0.5, 0.5},
				SlowerOverlap:       0.2,
			}
			for _, p := range row.published {
				row.authors.Unexplained = append(row.authors.Unexplained, p.unexplained.value())
				row.authors.Cosine = append(row.authors.Cosine, p.cosine.value())
			}
			change(&row.authors)
			row.others = slices.Repeat([]paper.Scores{row.authors}, 11)
			table.rows = append(table.rows, row)
		}
	}
	return table
}

func TestTable4IsHeldToThePrintedScores(t *testing.T) {
	rows := table4With(func(*paper.Scores) {}).Claims()
	if len(rows) != 9 { // Four cells in two tests, and the intervals.
		t.Fatalf("%d claims, want 9", len(rows))
	}
	checkVerdicts(t, "with the printed scores", ledger.Reproduced, rows...)
	if faults := ledger.Ledger(rows).Faults(); len(faults) > 0 {
		t.Errorf("the claims have faults: %q", faults)
	}
	for when, change := range map[string]func(*paper.Scores){
		"with a quarter more error": func(s *paper.Scores) { s.Unexplained[0] *= 1.25 },
		"with a lower cosine":       func(s *paper.Scores) { s.Cosine[1] -= 0.003 },
		"with NaN":                  func(s *paper.Scores) { s.Unexplained[1] = math.NaN() },
		"after diverging":           func(s *paper.Scores) { s.Diverged = true },
	} {
		checkVerdicts(t, when, ledger.NotReproduced, table4With(change).Claims()[:8]...)
	}
	unlike := table4With(func(s *paper.Scores) { s.Overlap = 0.7 })
	checkVerdicts(t, "with other intervals", ledger.NotReproduced, unlike.intervalClaim())
}

func TestTheQuickScaleJudgesOnlyScoresThatTheNoiseSets(t *testing.T) {
	table := table4With(func(*paper.Scores) {})
	table.scale = scale.Quick
	judged := each.Where(table.Claims(), func(row ledger.Row) bool { return row.Verdict != ledger.Skipped })
	got := each.Of(judged, func(row ledger.Row) string { return strings.TrimPrefix(row.ID, "wavenet-table4-") })
	if want := []string{"ml-step", "fhn-step", "fhn3d-step"}; !slices.Equal(got, want) {
		t.Errorf("judged %v, want %v", got, want)
	}
}

// Table 5 prints 62.64% and 0.9753 for this row.
func TestThreeDimensionsMayScoreNoWorseThanPrinted(t *testing.T) {
	run := func(percent, cosine float64) paper.Scores {
		return paper.Scores{Unexplained: []float64{percent}, Cosine: []float64{cosine}, ConstantCosine: 0.96}
	}
	judge := func(authors, others paper.Scores) ledger.Row {
		row := scoreRow{cell: paper.FitzHughRinzel, input: paper.Oscillatory}
		row.published = publishedScores(5, row.cell, row.input)
		row.runs = runs{authors: authors, others: slices.Repeat([]paper.Scores{others}, 31)}
		return row.judgeAsBound()
	}
	good := run(40, 0.98)
	passed := judge(good, good)
	checkVerdicts(t, "with better scores", ledger.Reproduced, passed)
	if faults := (ledger.Ledger{passed}).Faults(); len(faults) > 0 {
		t.Errorf("the claim has faults: %q", faults)
	}
	for when, bad := range map[string]paper.Scores{
		"with more error":     run(63, 0.98),
		"with a lower cosine": run(40, 0.975),
		"after diverging":     {Diverged: true},
	} {
		checkVerdicts(t, when, ledger.NotReproduced, judge(bad, good), judge(good, bad))
	}
	checkVerdicts(t, "with NaN", ledger.NotReproduced, judge(run(math.NaN(), 0.98), good))
}

func TestTheCardOfADivergedRunSaysSo(t *testing.T) {
	table := table4With(func(s *paper.Scores) { s.Diverged, s.Lasted = true, 0.2 })
	if card := ledger.Ledger(table.Claims()[:1]).Cards(); !strings.Contains(card, "diverged after 0.2 ms") {
		t.Errorf("the card is %s", card)
	}
}

func TestFramesAreHeldToFigure5(t *testing.T) {
	study := func(cubicErrors ...float64) Frames { // By level, in %.
		frames := Frames{scale: scale.Standard}
		for _, training := range paper.FrameStudy(scale.Standard) {
			percent := 0.01
			if training.Frame.Spline == wavenet.Cubic {
				percent = cubicErrors[training.Frame.Levels]
			}
			test := frameTest{frame: training.Frame, runs: withError(percent)}
			if !slices.Contains(comparedFrames, test.frame) {
				test.others = nil // As in CompareFrames.
			}
			frames.tests = append(frames.tests, test)
		}
		return frames
	}
	checkVerdicts(t, "with the errors of Fig. 5", ledger.Reproduced, study(200, 0.005, 0.001).Claims()...)
	checkVerdicts(t, "with ten times those", ledger.NotReproduced, study(200, 0.05, 0.01).Claims()...)
}

func TestThePapersAccountHoldsOnlyIfTheErrorOutlastsTheNoise(t *testing.T) {
	claims := func(symmetric, quiet float64) []ledger.Row {
		tests := noiseTests{asCoded: withError(6), symmetric: withError(symmetric), quiet: withError(quiet)}
		return noiseClaims([]noiseTests{tests})
	}
	checkVerdicts(t, "if the noise matters little", ledger.Reproduced, claims(5, 2)...)
	checkVerdicts(t, "if its mean makes the error", ledger.NotReproduced, claims(0.05, 0.0004)...)
}

// The paper prints 39.9632 for the fold of the Morris–Lecar model.
func TestBifurcationsAreHeldToFiveDigits(t *testing.T) {
	judge := func(folds ...paper.Point) ledger.Row {
		return publishedBifurcations()[0].judge(paper.Diagram{Folds: folds})
	}
	checkVerdicts(t, "off in the sixth digit", ledger.Reproduced, judge(paper.Point{Current: 39.9634}))
	checkVerdicts(t, "off in the fifth", ledger.NotReproduced, judge(paper.Point{Current: 39.964}))
	checkVerdicts(t, "without a fold", ledger.NotReproduced, judge())
}

// With one level, J = N_I − 1 + (2·N_S)^N_I. The paper prints the count of the Wang model, which has two.
func TestTable3IsMadeThroughItems(t *testing.T) {
	exhibit, err := itemNamed(t, "table3").Make(t.Context(), scale.Quick)
	if err != nil {
		t.Fatal(err)
	}
	column := slices.Index(exhibit.Table.Columns, "wavelons")
	got := each.Of(exhibit.Table.Rows, func(row []string) string { return row[column] })
	if want := []string{"1002", "1002", "10003", "24579"}; !slices.Equal(got, want) {
		t.Errorf("the networks have %v wavelons, want %v", got, want)
	}
}
