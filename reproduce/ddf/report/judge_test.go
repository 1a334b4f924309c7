package report

import (
	"slices"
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

// A rising signal follows another, and does not when it is played backwards. A bump follows it neither way.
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

func judged(checks []ledger.Check) []ledger.Row { return []ledger.Row{ledger.Claim{}.Judge(checks...)} }

func TestAccuracyAsksLessOfARealCell(t *testing.T) {
	loose := alike(0.9)
	for i := range loose {
		loose[i].Score.Coincidence2, loose[i].Score.Coincidence4 = 0.3, 0.6
	}
	mixed := slices.Concat(alike(0.9)[:3], diverging()[:2])
	expect(t, "good", judged(alike(0.9).accurate()), pass)
	expect(t, "diverged", judged(diverging().accurate()), fail)
	expect(t, "sometimes diverged", judged(mixed.accurate()), ledger.Inconclusive)
	expect(t, "loose timing", judged(loose.accurate()), fail)
	expect(t, "loose timing, real cell", judged(loose.accurateForRealCell()), pass)
	expect(t, "low correlation, real cell", judged(alike(0.7).accurateForRealCell()), fail)
}

func TestJudgeStates(t *testing.T) {
	expect(t, "right", judgeStates(stateForecasts(rising, 1.1)), pass, pass)
	expect(t, "one gate wrong", judgeStates(stateForecasts(bump, 1.1)), fail, pass)
	expect(t, "capacitance wrong", judgeStates(stateForecasts(rising, 1.5)), pass, fail)
}

func TestJudgeVoltageOnly(t *testing.T) {
	with := func(runs repeats, capacitance float64) []ledger.Row {
		for i := range runs {
			runs[i].Model = &ddf.Model{Step: experiment.Step, CurrentWeight: experiment.Step / capacitance}
		}
		return judgeVoltageOnly(runs, stateForecasts(rising, 1))
	}
	expect(t, "good forecast", with(alike(0.9), 2.5), pass, fail)
	expect(t, "good capacitance", with(alike(0.5), 1), fail, pass)
}

func TestJudgeCalcium(t *testing.T) {
	with := func(forecast []float64) []ledger.Row {
		r := experiment.CalciumForecast{Truth: rising, Forecast: forecast}
		return judgeCalcium(slices.Repeat([]experiment.CalciumForecast{r}, repeatCount))
	}
	expect(t, "right", with(rising), pass)
	expect(t, "diverged", with(nil), fail)
}

func TestACircuitNeedsBothCellsInTime(t *testing.T) {
	with := func(first, second float64) []ledger.Row {
		r := experiment.CircuitForecast{
			Forecast: make([][]float64, cellsInCircuit),
			Scores:   []score.Summary{{Coincidence2: first}, {Coincidence2: second}},
			Reversed: make([]score.Summary, cellsInCircuit),
		}
		return judged(inTime(slices.Repeat([]experiment.CircuitForecast{r}, repeatCount)))
	}
	expect(t, "both in time", with(0.9, 0.9), pass)
	expect(t, "driven cell late", with(0.9, 0.5), fail)
	expect(t, "diverged", judged(inTime(make([]experiment.CircuitForecast, repeatCount))), fail)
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
		return judgeCentres(each.Of(byCount, times), authors, perfect)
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
	expect(t, "evolution wins", judgeSearches(searched(0.9, 20), searched(0.9, 15)), pass, pass)
	expect(t, "a poor grid wins", judgeSearches(searched(0.5, 20), searched(0.9, 25)), fail, fail)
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
