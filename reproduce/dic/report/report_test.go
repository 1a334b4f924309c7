package report

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The results here are made up, so that each verdict follows from how they were made.

const repeats = 11

// expectTellsApart wants the first row reproduced, with controls that fail, and the second not reproduced.
func expectTellsApart(t *testing.T, right, wrong ledger.Row) {
	t.Helper()
	if faults := (ledger.Ledger{right}).Faults(); right.Verdict != ledger.Reproduced || len(faults) > 0 {
		t.Errorf("%s is %s on results that agree: %s %q", right.ID, right.Verdict, right.Ours, faults)
	}
	if wrong.Verdict != ledger.NotReproduced {
		t.Errorf("%s is %s on results that disagree: %s", wrong.ID, wrong.Verdict, wrong.Ours)
	}
}

// judged makes a row of some checks.
func judged(checks ...ledger.Check) ledger.Row {
	return ledger.Claim{ID: checks[0].Name}.Judge(checks...)
}

func repeated[T any](item T, n int) []T { return slices.Repeat([]T{item}, n) }

// spiker fires at a steady interval, in ms. Under noise it counts as bursting.
func spiker(interval float64) dataset.Row {
	clean := each.Upto(20, func(i int) float64 { return interval * float64(i) })
	return dataset.Row{Clean: clean, Noisy: burster(3).Clean}
}

// burster has bursts of some spikes. Their rates and duration all change with that number.
func burster(spikes int) dataset.Row {
	period := 100 + 20*float64(spikes)
	times := each.Upto(6*spikes, func(i int) float64 { return period*float64(i/spikes) + 5*float64(i%spikes) })
	return dataset.Row{Clean: times, Noisy: times}
}

// smoothGrid bursts where g_s is negative. Its firing changes with g_u alone.
func smoothGrid() grid {
	return each.Upto(12, func(row int) [][]dataset.Row {
		return each.Upto(12, func(column int) []dataset.Row {
			slow := 3 * (float64(column) - 5.5)
			neuron := spiker(50 + 5*float64(row))
			if slow < 0 {
				neuron = burster(3 + row)
			}
			neuron.Slow = slow
			return repeated(neuron, 4)
		})
	})
}

func TestMapClaims(t *testing.T) {
	const grids = 32 // They hold 3072 populations outside the zone; "no failures" needs 3000.
	smooth := smoothGrid()
	right, wrong := mapClaims(repeated(smooth, grids)), mapClaims(repeated(smooth.shuffled(1), grids))
	for i := range right {
		expectTellsApart(t, right[i], wrong[i])
	}
}

func TestClassShares(t *testing.T) {
	mixture := func(spiking, bursting int) []dataset.Row {
		return slices.Concat(repeated(spiker(70), spiking), repeated(burster(4), bursting))
	}
	silent := make([]dataset.Row, 10)
	expectTellsApart(t, classShares(mixture(1550, 1450), silent), classShares(mixture(1000, 2000), silent))
}

// madeUpReadings alternates spikers and bursters of ever higher rate. The network misses each rate by an offset,
// and every mistakeEvery-th class.
func madeUpReadings(offset float64, mistakeEvery int) []dic.Reading {
	return each.Upto(1000, func(i int) dic.Reading {
		rate := float64(i + 1)
		r := dic.Reading{Class: int(firingClasses[i%2]), Values: []float64{rate}, Read: []float64{rate + offset}}
		r.ReadClass = r.Class
		if (i+1)%mistakeEvery == 0 {
			r.ReadClass = int(firingClasses[1-i%2])
		}
		return r
	})
}

func TestHeadClaims(t *testing.T) {
	right, wrong := madeUpReadings(0.05, 1000), madeUpReadings(-0.2, 10)
	rateError := func(readings []dic.Reading) ledger.Row {
		return judged(descriptorError(readings, spike.SpikingRate, 0.11))
	}
	expectTellsApart(t, rateError(right), rateError(wrong))
	expectTellsApart(t, judged(classAccuracy(right)), judged(classAccuracy(wrong)))
}

func TestCalibrationClaim(t *testing.T) {
	const n = 4000
	upTo := func(highest float64) ledger.Row { // Credibilities are uniform from 0 to there.
		readings := each.Upto(n, func(i int) dic.Reading {
			return dic.Reading{Calibration: calibration.Case{Credibility: highest * float64(i) / n}}
		})
		list := dic.ReadingList{Readings: readings, Misfits: make([]calibration.Case, n)}
		return judged(calibrationChecks[0].judge(list, dic.Noisy))
	}
	expectTellsApart(t, upTo(1), upTo(0.8))
}

func TestDegeneracyClaims(t *testing.T) {
	varied := dic.Shown{Alike: 98, Scrambled: 20, Conductances: [][]float64{{1, 1}, {4, 3}}}
	narrow := dic.Shown{Alike: 60, Scrambled: 20, Conductances: [][]float64{{1, 1}, {2, 2}}}
	for _, check := range []func(spike.Class, []dic.Shown) ledger.Check{firesAlike, variesSeveralFold} {
		right, wrong := check(spike.Spiking, repeated(varied, repeats)), check(spike.Spiking, repeated(narrow, repeats))
		expectTellsApart(t, judged(right), judged(wrong))
	}
}

func TestSpeedClaim(t *testing.T) {
	taking := func(ms float64) ledger.Row {
		return speed(dic.Network{Family: "stg"}, dic.Timing{Populating: repeated(ms, repeats), Simulating: 1000})
	}
	expectTellsApart(t, taking(5), taking(200))
}

// spikers fire at those intervals, in ms, with and without noise.
func spikers(intervals ...float64) []dataset.Row {
	return each.Of(intervals, func(ms float64) dataset.Row {
		return dataset.Row{Clean: spiker(ms).Clean, Noisy: spiker(ms).Clean}
	})
}

func TestAgreementOfInputsAndOutputs(t *testing.T) {
	inputs, prior := spikers(66, 68, 70, 72, 74), append(spikers(50, 100, 140, 200, 300), burster(4))
	answered := func(check agreementCheck, outputs []dataset.Row) ledger.Row {
		r := replicas{jobs: make([]dic.Replica, 1), results: []dic.Replicated{{Inputs: inputs, Outputs: outputs}}}
		return judged(agreement(repeated(r, repeats), prior, check)...)
	}
	near, slow, wide := spikers(67, 69, 72, 75, 77), spikers(86, 88, 90, 92, 94), spikers(50, 60, 70, 80, 90)
	expectTellsApart(t, answered(sameClassCheck, near), answered(sameClassCheck, prior))
	expectTellsApart(t, answered(medianCheck, near), answered(medianCheck, slow))
	expectTellsApart(t, answered(cleanMeanCheck, near), answered(cleanMeanCheck, slow))
	expectTellsApart(t, answered(spreadCheck, near), answered(spreadCheck, wide))
	expectTellsApart(t, answered(spreadCheck, near), answered(spreadCheck, spikers(70, 70, 70)))
}

func TestAnExampleCountsByItsMedianTarget(t *testing.T) {
	var r replicas
	for i, outputs := range []int{1, 9, 4, 3} { // The first three stand for one example.
		r.jobs = append(r.jobs, dic.Replica{Example: i / 3})
		r.results = append(r.results, dic.Replicated{Outputs: make([]dataset.Row, outputs)})
	}
	if got := r.worst(func(result dic.Replicated) float64 { return float64(len(result.Outputs)) }); got != 4 {
		t.Errorf("the worst of the medians 4 and 3 is %g", got)
	}
}

func TestRidgeClaims(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	posterior := func(input dataset.Row, slow, ultraSlow float64) dic.Replicated { // With those deviations.
		samples := each.Upto(dic.SamplesPerTrain, func(int) family.Target {
			return family.Target{Slow: slow * random.NormFloat64(), UltraSlow: ultraSlow * random.NormFloat64()}
		})
		outputs := each.Of(samples, func(target family.Target) dataset.Row { // Their rate depends on g_u alone.
			clean := spiker(1000 / (15 + target.UltraSlow)).Clean
			return dataset.Row{Slow: target.Slow, UltraSlow: target.UltraSlow, Clean: clean}
		})
		return dic.Replicated{Inputs: []dataset.Row{input}, Outputs: outputs, Samples: samples}
	}
	spread := func(slow, ultraSlow float64) []ledger.Row {
		return ridge(dic.Network{Family: "stg"}, each.Upto(repeats, func(int) replicas {
			results := []dic.Replicated{posterior(spiker(70), slow, ultraSlow), posterior(burster(4), 2, 1)}
			return replicas{family: family.STG(), results: results}
		}))
	}
	// The box is half as high as wide, so the second is only 1.5 times as long as wide, and lies across the line.
	right, wrong := spread(8, 0.5), spread(0.8, 0.6)
	for i := range right {
		expectTellsApart(t, right[i], wrong[i])
	}
}

// A rate of 15 + g_s/40 + g_u/20 rises equally along both sides of the square, so it is level on the other diagonal.
func TestLevelDirection(t *testing.T) {
	targets := []family.Target{{Slow: 1, UltraSlow: 2}, {Slow: 9, UltraSlow: 3}, {Slow: 12, UltraSlow: 15}}
	rows := each.Of(targets, func(target family.Target) dataset.Row {
		clean := spiker(1000 / (15 + target.Slow/40 + target.UltraSlow/20)).Clean
		return dataset.Row{Slow: target.Slow, UltraSlow: target.UltraSlow, Clean: clean}
	})
	if off := degreesBetween(levelDirection(family.STG(), rows), -math.Pi/4); !(off < 1e-6) {
		t.Errorf("the level line is %g° off the diagonal", off)
	}
}

func TestRoundTripClaim(t *testing.T) {
	trips := func(sameClass, miss float64) []dic.Trip {
		misses := repeated(miss, int(spike.NumDescriptors))
		return repeated(dic.Trip{Class: int(spike.Bursting), SameClass: sameClass, Errors: misses}, repeats)
	}
	missingBy := func(miss float64) ledger.Row {
		job := dic.RoundTrip{Test: dic.Test{Network: dic.Network{Family: "stg"}}}
		return judgeTrips(job, dic.TripList{Trips: trips(1, miss), Mismatched: trips(0.5, 0.4)})
	}
	expectTellsApart(t, missingBy(0.03), missingBy(0.2))
}

func TestIterationClaims(t *testing.T) {
	leaving := func(means []float64) ledger.Row { return iterationGain(repeated(dic.Residuals{Means: means}, repeats)) }
	expectTellsApart(t, leaving(authorsResiduals), leaving([]float64{1, 0.9, 0.8, 0.7, 0.5, 0.3}))

	tight, loose := spikers(70, 72), spikers(60, 80)
	iterating := func(result []dataset.Row) []ledger.Row {
		c := dic.Compensated{Linear: loose, Iterated: result, Converged: tight, Redrawn: spikers(80, 60)}
		return iterationTightens(repeated(c, repeats))
	}
	right, wrong := iterating(tight), iterating(loose)
	for i := range right {
		expectTellsApart(t, right[i], wrong[i])
	}
}

// Six of eleven second draws are much the tighter by luck. That moves their median, but not its whole interval.
func TestALuckySecondDrawIsNoFault(t *testing.T) {
	tight, loose := spikers(70, 72), spikers(60, 80)
	lucky := dic.Compensated{Linear: loose, Iterated: loose, Converged: tight, Redrawn: spikers(90, 92)}
	usual := lucky
	usual.Redrawn = spikers(80, 60)
	faults := func(populations ...[]dic.Compensated) []string {
		return ledger.Ledger(iterationTightens(slices.Concat(populations...))[:1]).Faults()
	}
	if found := faults(repeated(lucky, 6), repeated(usual, 5)); len(found) > 0 {
		t.Errorf("luck made a fault: %q", found)
	}
	if len(faults(repeated(lucky, repeats))) == 0 {
		t.Error("a control that is always the tighter made no fault")
	}
}

func TestThresholdClaim(t *testing.T) {
	near, far := repeated(-51.5, repeats), repeated(-63.0, repeats)
	stg := family.STG()
	expectTellsApart(t, meanThreshold(stg, near, far), meanThreshold(stg, far, near))
}

func TestTheDrawnStagesHoldTheShippedNetworksWeights(t *testing.T) {
	a, drawn := architectureAt(scale.Standard), 0
	for _, step := range stagesOf(a) {
		drawn += weightsOf(a, step.layers...)
	}
	for _, n := range bothRecipes(scale.Standard, "stg") {
		m, err := n.Load(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if want := m.Provenance().Parameters; drawn != want {
			t.Errorf("the stages have %d weights, and the network (%s) has %d", drawn, n, want)
		}
	}
}

func makeItem(t *testing.T, file string) (ledger.Exhibit, error) {
	t.Helper()
	t.Setenv(store.Variable, t.TempDir())
	return item(t, file).Make(t.Context(), scale.Quick)
}

// The authors' saved output has a mean threshold of −51.1 mV for STG, and of −62.9 mV for DA, far from its −55.5 mV.
func TestThresholdsAreMadeThroughItems(t *testing.T) {
	exhibit, err := makeItem(t, "thresholds.svg")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := exhibit.Figure.SVG(); err != nil {
		t.Error(err)
	}
	expectTellsApart(t, exhibit.Claims[0], exhibit.Claims[1])
}

func TestRealItemsAreSkippedWithoutRecordings(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir())
	for _, file := range []string{"real.svg", "real.csv"} {
		if _, err := makeItem(t, file); !errors.Is(err, recordings.ErrUnavailable) {
			t.Errorf("%s gave %v", file, err)
		}
	}
}
