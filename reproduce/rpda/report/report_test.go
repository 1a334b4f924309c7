package report

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron/compartment"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The results in these tests are made up, to lie clearly on one side of each claim's criterion.

const stimuli = 5

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// madeUpFits returns, for each stimulus, 28 fits that end with every parameter at factor times its true value.
func madeUpFits(factor float64) []group {
	truth := must(compartment.Named("rvlm"))
	fitted := truth.Clone()
	for _, p := range fitted.Parameters() {
		p.Value *= factor
	}
	results := each.Upto(28, func(i int) rpda.Result {
		return rpda.Result{
			Model:  &method.Model{Description: fitted},
			Report: method.Report{Converged: true, Attempts: 1, Samples: 10001, Stages: []method.Stage{{Block: 8}}},
			Start:  method.RandomStart(truth, uint64(i)),
			Path:   [][]float64{fitted.Values()},
		}
	})
	return slices.Repeat([]group{{results: results, truth: truth.Parameters()}}, stimuli)
}

func checkVerdicts(t *testing.T, rows []ledger.Row, want ledger.Verdict) {
	t.Helper()
	for _, row := range rows {
		if row.Verdict != want {
			t.Errorf("%s is %s with %s, want %s", row.ID, row.Verdict, row.Ours, want)
		}
	}
	if faults := ledger.Ledger(rows).Faults(); len(faults) > 0 {
		t.Errorf("faults: %q", faults)
	}
}

// madeUpSearches has one kind of fit for the paper's search, and another for the baseline.
func madeUpSearches(paper, baseline []group) searches {
	unguided := madeUpFits(1.5)[0]
	unguided.results[0] = madeUpFits(2)[0].results[0]
	return searches{starts: paper, windows: paper, noBarrier: paper[0], baseline: baseline, unguided: unguided}
}

func TestTableIIsJudgedByTheParametersFound(t *testing.T) {
	right, wrong := madeUpFits(1), madeUpFits(1.02)
	checkVerdicts(t, judgeStartsAndWindows(madeUpSearches(right, wrong)), ledger.Reproduced)
	checkVerdicts(t, judgeStartsAndWindows(madeUpSearches(wrong, wrong)), ledger.NotReproduced)
}

func TestReinjectionMustBeatTheBaseline(t *testing.T) {
	right, wrong := madeUpFits(1), madeUpFits(1.02)
	fits := madeUpSearches(right, wrong)
	checkVerdicts(t, judgeSearch(fits), ledger.Reproduced)
	checkVerdicts(t, []ledger.Row{fits.rescue()}, ledger.Skipped) // No fit had a false start to be rescued from.
	checkVerdicts(t, judgeSearch(madeUpSearches(wrong, right))[:1], ledger.NotReproduced)
}

// madeUpSweeps returns all variants under each stimulus. Every true charge is 100, and the fits give those charges.
// The parameters of the wrong models are 40% off and vary by about 40%, and those of ErrM3 are exact.
func madeUpSweeps(charges []float64, chargeOfA float64) repeats {
	currents := func(chargeOfA float64, charges ...float64) rpda.Currents {
		return rpda.Currents{Shared: rpda.Charges{Na: charges, K: charges, HCN: charges, A: []float64{chargeOfA}}}
	}
	wrong := sweep{minimum: minimum{
		summary:   summary{errors: slices.Repeat([]float64{40}, 40), spreads: []float64{39, 40}},
		currents:  currents(chargeOfA, charges...),
		reference: rpda.Reference{True: currents(0, 100), Weakened: currents(0, 50), Unpruned: currents(50, 100)},
		limits:    overSharedStretch,
	}}
	exact := wrong
	exact.errors = make([]float64, 40)
	all := slices.Repeat(repeats{slices.Repeat([]sweep{wrong}, stimuli)}, len(rpda.Variants))
	all[errM3] = slices.Repeat([]sweep{exact}, stimuli)
	return all
}

func TestChargesAreJudgedByTheirBiasAndSpread(t *testing.T) {
	judgeCharges := func(r repeats) []ledger.Row {
		return slices.Concat(r.rightWaveforms(), r.wrongWaveforms(), r.chargesAgainstParameters(), r.wrongCharges())
	}
	checkVerdicts(t, judgeCharges(madeUpSweeps([]float64{99, 101}, 0.5)), ledger.Reproduced)
	checkVerdicts(t, judgeCharges(madeUpSweeps([]float64{100, 160}, 30)), ledger.NotReproduced)

	for _, row := range judgeCharges(madeUpSweeps([]float64{math.NaN(), math.NaN()}, math.NaN())) {
		if row.Verdict == ledger.Reproduced {
			t.Errorf("%s is reproduced by charges that are NaN", row.ID)
		}
	}
}

// Two fits that differ only in gNa, by 10 of its range of 100, have a variance of 0.1²/2 and no other.
func TestCovarianceIsOfSharesOfTheRange(t *testing.T) {
	truth := must(rpda.Warmed.Searched("rvlm"))
	other := truth.Clone()
	other.Parameters()[sodiumConductance].Value += 10
	results := []rpda.Result{{Model: &method.Model{Description: truth}}, {Model: &method.Model{Description: other}}}
	s := group{results: results, truth: truth.Parameters()}.summarize()
	got := []float64{s.byRange.eigenvalues[0], s.byRange.eigenvalues[1], s.spreadsInRange[sodiumConductance]}
	if want := []float64{0.005, 0, 10 / math.Sqrt2}; !(floats.Distance(got, want, 1) < 1e-12) {
		t.Errorf("two eigenvalues and gNa's SD = %v, want %v", got, want)
	}
}

// The expected slope and correlation come from Python's statistics module, on the same tables.
func TestTableIIsDeviationsFollowTheRanges(t *testing.T) {
	rows := must(sharesInTable2(t.Context(), scale.Quick)).Claims
	checkVerdicts(t, rows, ledger.Reproduced)
	got := []float64{rows[0].Checks[0].Value, rows[0].Checks[1].Value}
	if want := []float64{0.99830, 0.92825}; !(floats.Distance(got, want, 1) < 1e-4) {
		t.Errorf("slope and r = %v, want %v", got, want)
	}
}

func TestRealCellIsJudgedByItsForecastsAndCharges(t *testing.T) {
	judge := func(correlation float64, charges ...float64) []ledger.Row {
		outcome := rpda.RealOutcome{
			Na:           method.SpikeCurrent{Charges: charges},
			K:            method.SpikeCurrent{Charges: charges},
			Correlations: slices.Repeat([]float64{correlation}, 71),
			Reversed:     make([]float64, 71),
		}
		parameters := method.Spread{Mean: []float64{1}, Deviation: []float64{0.5}}
		return judgeReal(outcome, slices.Repeat([]rpda.RealOutcome{outcome}, stimuli), parameters)[:2]
	}
	checkVerdicts(t, judge(0.9, 95, 105), ledger.Reproduced)
	checkVerdicts(t, judge(0.5, 50, 150), ledger.NotReproduced)
}

func TestFig2IsMadeThroughItems(t *testing.T) {
	item := must(Items.Named("fig02"))[0]
	exhibit, err := item.Make(t.Context(), scale.Quick)
	if err != nil {
		t.Fatal(err)
	}
	if err := item.Save(t.TempDir(), exhibit, scale.Quick); err != nil {
		t.Error(err)
	}
}

func TestWithoutTheRecordingItsClaimsAreSkipped(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir()) // An empty folder, and no download.
	t.Setenv(store.Variable, t.TempDir())
	var claims []ledger.Row
	for _, file := range []string{"fig05.svg", "table4.csv"} {
		item := must(Items.Named(file))[0]
		exhibit, err := item.Make(t.Context(), scale.Quick)
		if !errors.Is(err, recordings.ErrUnavailable) {
			t.Errorf("%s: error = %v, want ErrUnavailable", file, err)
		}
		claims = append(claims, exhibit.Claims...)
		if item.Judge != nil {
			claims = append(claims, must(item.Judge(t.Context(), scale.Quick))...)
		}
	}
	if len(claims) != len(RealClaims) {
		t.Errorf("%d claims are recorded, want %d", len(claims), len(RealClaims))
	}
	checkVerdicts(t, claims, ledger.Skipped)
}

func TestPaperReinjectorFollowsTheTrueCell(t *testing.T) {
	// The data come from the same cell, by steps a quarter as long.
	data := must(rpda.Clean.Load()).Window(0, 5)
	cell := must(compartment.New(must(compartment.Named("rvlm"))))
	for i, got := range paperReinjector(cell, data, 20) {
		if !(math.Abs(got-data.Voltage[i]) <= 0.1) {
			t.Fatalf("sample %d is %g mV, want %g", i, got, data.Voltage[i])
		}
	}
}
