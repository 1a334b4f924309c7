package report

import (
	"slices"
	"strings"
	"testing"

	"neurofit/lib/ddf"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
)

// The results here are made up, to lie well on one side of each criterion or the other.

const repeatCount = 5

// alike returns repeats whose correlation and coincidences are all near level, and 0 backwards.
func alike(level float64) repeats {
	return each.Upto(repeatCount, func(i int) experiment.Forecast {
		x := level + 0.001*float64(i)
		return experiment.Forecast{Score: score.Summary{Correlation: x, Coincidence2: x, Coincidence4: x}}
	})
}

func diverging() repeats { return slices.Repeat(repeats{{Diverged: true}}, repeatCount) }

func times(value float64) []float64 { return slices.Repeat([]float64{value}, repeatCount) }

// perfect holds the scores of a good map, which serve as a control.
var perfect = []score.Summary{{RMSE: 1, Correlation: 1, Coincidence2: 1}}

// leaky holds the scores of a passive membrane, whose r would pass by itself.
var leaky = score.Summary{Correlation: 0.82, Coincidence2: 0.7, Coincidence4: 0.2}

var passive = controls{{
	Brief: leaky, Usual: leaky, States: []float64{0.8, 0.6, 0.9, 0.9}, Calcium: 0.9,
	GapJunction: []score.Summary{leaky, leaky},
}}

// A rising signal follows another, and a bump does not.
var rising, bump = []float64{1, 2, 3, 4}, []float64{1, 4, 4, 1}

func stateForecasts(forecast []float64, capacitance float64) []experiment.StateForecast {
	r := experiment.StateForecast{
		Truth:       [][]float64{rising, rising, rising, rising},
		Forecast:    [][]float64{rising, rising, rising, forecast},
		Capacitance: capacitance,
		Unrelated:   50,
	}
	return slices.Repeat([]experiment.StateForecast{r}, repeatCount)
}

const (
	pass = ledger.Reproduced
	fail = ledger.NotReproduced
)

// expect checks the verdicts of rows, and that none of their controls passes.
func expect(t *testing.T, name string, rows []ledger.Row, want ...ledger.Verdict) {
	t.Helper()
	got := each.Of(rows, func(r ledger.Row) ledger.Verdict { return r.Verdict })
	if !slices.Equal(got, want) {
		t.Errorf("%s: the verdicts are %q, want %q", name, got, want)
	}
	if faults := ledger.Ledger(rows).Faults(); len(faults) > 0 {
		t.Errorf("%s: %q", name, faults)
	}
}

func judged(checks ...ledger.Check) []ledger.Row {
	return []ledger.Row{ledger.Claim{}.Judge(checks...)}
}

func TestAccuracyAsksLessOfARealCell(t *testing.T) {
	loose, uncorrelated := alike(0.9), alike(0.9)
	for i := range loose {
		loose[i].Score.Coincidence2, loose[i].Score.Coincidence4 = 0.3, 0.6
		uncorrelated[i].Score.Correlation = 0.7
	}
	accurate := func(r repeats) []ledger.Row { return judged(r.reaches(accuracy, passive.usual())) }
	expect(t, "good", accurate(alike(0.9)), pass)
	expect(t, "diverged", accurate(diverging()), fail)
	expect(t, "sometimes diverged", accurate(slices.Concat(alike(0.9)[:3], diverging()[:2])), ledger.Inconclusive)
	expect(t, "loose timing", accurate(loose), fail)
	expect(t, "low correlation", accurate(uncorrelated), fail)
	expect(t, "loose timing, real cell", judged(loose.reaches(realCoincidence, passive.usual())), pass)
}

// Student's interval of these three values runs from about −1.6 to 2.2.
func TestIntervalsHoldOnlyPossibleValues(t *testing.T) {
	c := medianCheck("r", []float64{-0.6, 0.6, 0.9}, scoreRange, ledger.AtLeast(0.8))
	if c.Low != -1 || c.High != 1 {
		t.Errorf("the interval is %g to %g, want −1 to 1", c.Low, c.High)
	}
}

func TestTablesNameTheRunsThatDiverged(t *testing.T) {
	good := experiment.Forecast{Score: score.Summary{RMSE: 20, Correlation: 0.9}}
	table := tabulate("runs", []string{"some", "all"}, []repeats{{good, good, {Diverged: true}}, diverging()})
	got := [][]string{table.whole.Rows[0][3:5], table.whole.Rows[1][3:5], table.brief.Rows[0], table.brief.Rows[1]}
	want := [][]string{
		{"20.0 (20.0 to diverged)", "0.90 (diverged to 0.90)"}, {"diverged", "diverged"}, // RMSE and r.
		{"some", "1 of 3", "0.90", "0.00"}, {"all", "5 of 5", "diverged", "diverged"},
	}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the cells are %q, want %q", got, want)
	}
}

func TestAVerdictSaysIfMostRunsDiverged(t *testing.T) {
	for want, runs := range map[bool]repeats{true: diverging(), false: append(alike(0.9), diverging()[0])} {
		row := runs.judge(ledger.Claim{}, runs.reaches(accuracy, passive.usual()))
		card := ledger.Ledger{row}.Cards()
		if strings.Contains(card, "diverged") != want || strings.Contains(row.Control, "diverged") {
			t.Errorf("%d of %d runs diverged, and the card is\n%s", runs.diverged(), len(runs), card)
		}
	}
}

func TestJudgeExample(t *testing.T) {
	good, lost := alike(0.9)[0], diverging()[0]
	expect(t, "only the lag lasts", judgeExample(repeats{lost, good}, leaky), fail, pass)
	expect(t, "only the lag fails", judgeExample(repeats{good, lost}, leaky), pass, fail)
	expect(t, "a quick run", judgeExample(repeats{good}, leaky), pass, ledger.Skipped)
}

func TestJudgeStates(t *testing.T) {
	expect(t, "right", judgeStates(stateForecasts(rising, 1.1), passive), pass, pass)
	expect(t, "one gate wrong", judgeStates(stateForecasts(bump, 1.1), passive), fail, pass)
	expect(t, "capacitance wrong", judgeStates(stateForecasts(rising, 1.5), passive), pass, fail)
}

func TestJudgeVoltageOnly(t *testing.T) {
	with := func(runs repeats, capacitance float64) []ledger.Row {
		for i := range runs {
			runs[i].Model = &ddf.Model{Step: experiment.Step, CurrentWeight: experiment.Step / capacitance}
		}
		return judgeVoltageOnly(runs, stateForecasts(rising, 1), passive)
	}
	expect(t, "good forecast", with(alike(0.9), 2.5), pass, fail)
	expect(t, "good capacitance", with(alike(0.5), 1), fail, pass)
}

func TestJudgeCalcium(t *testing.T) {
	with := func(forecast []float64) []ledger.Row {
		r := experiment.CalciumForecast{Truth: rising, Forecast: forecast}
		return judgeCalcium(slices.Repeat([]experiment.CalciumForecast{r}, repeatCount), passive)
	}
	expect(t, "right", with(rising), pass)
	expect(t, "diverged", with(nil), fail)
}

func TestACircuitNeedsBothCellsInTime(t *testing.T) {
	with := func(first, second float64) []ledger.Row {
		r := experiment.CircuitForecast{
			Forecast: make([][]float64, cellsInCircuit),
			Scores:   []score.Summary{{Coincidence2: first}, {Coincidence2: second}},
		}
		return judged(inTime(slices.Repeat([]experiment.CircuitForecast{r}, repeatCount), passive.gapJunction())...)
	}
	expect(t, "both in time", with(0.9, 0.9), pass)
	expect(t, "driven cell late", with(0.9, 0.5), fail)
	lost := make([]experiment.CircuitForecast, repeatCount)
	expect(t, "diverged", judged(inTime(lost, passive.gapJunction())...), fail)
}

func TestJudgeBases(t *testing.T) {
	good, poor := alike(0.9), alike(0.4)
	expect(t, "as the paper says", judgeBases([]repeats{good, good, poor, diverging()}, perfect), pass, pass)
	expect(t, "poor multiquadric", judgeBases([]repeats{good, poor, poor, poor}, perfect), fail, pass)
	expect(t, "good quartic", judgeBases([]repeats{good, good, poor, good}, perfect), pass, fail)
}

func TestJudgeStimuli(t *testing.T) {
	good, poor := alike(0.9), alike(0.4)
	expect(t, "both harm", judgeStimuli([]repeats{good, poor, poor}, perfect), pass)
	expect(t, "speed does no harm", judgeStimuli([]repeats{good, poor, good}, perfect), fail)
}

func TestJudgeCentres(t *testing.T) {
	with := func(authors repeats, byCount ...float64) []ledger.Row {
		return judgeCentres(each.Of(byCount, times), authors, perfect, passive)
	}
	expect(t, "the error levels off", with(alike(0.9), 50, 40, 20, 20, 20), pass, pass)
	expect(t, "it goes on falling", with(alike(0.9), 50, 40, 30, 20, 10), fail, pass)
	expect(t, "it never falls", with(diverging(), 50, 50, 50, 50, 50), fail, fail)
}

func TestJudgeSearches(t *testing.T) {
	searched := func(level, lowestError float64) repeats {
		runs := alike(level)
		for i := range runs {
			for _, rmse := range []float64{60, lowestError, 50} {
				trial := ddf.Trial{HeldOut: &ddf.Score{Summary: score.Summary{RMSE: rmse}}}
				runs[i].Report.Trials = append(runs[i].Report.Trials, trial)
			}
		}
		return runs
	}
	expect(t, "evolution wins", judgeSearches(searched(0.9, 20), searched(0.9, 15), passive), pass, pass)
	expect(t, "a poor grid wins", judgeSearches(searched(0.5, 20), searched(0.9, 25), passive), fail, fail)
}

func TestJudgeTimes(t *testing.T) {
	with := func(many, few experiment.Times) []ledger.Row {
		return sortTimes(slices.Repeat([]experiment.Times{many, few}, repeatCount)).judge()
	}
	few := experiment.Times{Training: 1, Forecast: 1}
	slowEquations := experiment.Times{Integration: 9, Training: 8, Forecast: 3}
	fastEquations := experiment.Times{Integration: 1, Training: 8, Forecast: 1.1}
	expect(t, "as the paper says", with(slowEquations, few), pass, pass, ledger.Skipped)
	expect(t, "no gain", with(fastEquations, few), fail, fail, ledger.Skipped)
}

func TestJudgeReceptors(t *testing.T) {
	ampa := response{rise: 1, decay: 3}
	expect(t, "as printed", judgeReceptors(ampa, response{rise: 2, decay: 8}), pass)
	expect(t, "a slow decay", judgeReceptors(ampa, response{rise: 2, decay: 9}), fail)
}
