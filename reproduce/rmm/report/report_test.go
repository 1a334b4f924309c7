package report

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

// story is what a made-up fit shows: its losses and validation scores at four snapshots, and its test score.
type story struct {
	losses, scores [4]float64
	test, seconds  float64
}

// asThePaperSays makes up a fit that shows every trend of Figs 2 to 4.
func asThePaperSays(v paper.Variant) story {
	s := story{scores: [4]float64{0.5, 0.6, 0.8, 0.8}, seconds: float64(1 + v.Shot)}
	s.losses = [4]float64{1000 / float64(v.Batches), 2, 2, 1 + float64(v.Shot)/100}
	switch {
	case v.Training == rmm.GeneralisedForcing:
		s.test = 0.9 - v.Gain
	case v.Training == rmm.MultipleShooting:
		s.test = 0.6 + float64(v.Shot)/100
	case v.Regulariser > 0:
		s.test = 0.6
	case v.Ordered:
		s.scores, s.test = [4]float64{0.6, 0.7, 0.5, 0.4}, 0.8-math.Abs(float64(v.Batches-50))/1000
	default:
		s.scores, s.test = [4]float64{0.8, 0.7, 0.5, 0.4}, 0.8-math.Abs(float64(v.Batches-50))/1000
	}
	return s
}

// theOpposite turns every trend and score of asThePaperSays over.
func theOpposite(v paper.Variant) story {
	s := asThePaperSays(v)
	s.test, s.seconds = 1-s.test, 1/s.seconds
	for k := range s.scores {
		s.losses[k], s.scores[k] = 1/s.losses[k], 1-s.scores[k]
	}
	s.scores[2] = s.scores[3]
	if v.Training == rmm.MultipleShooting { // It jumps.
		s.scores[2] = 0.9
	}
	return s
}

var (
	standIn = paper.Source{}
	crab    = paper.Source{Files: paper.AuthorsFiles, Authors: true}
	own     = paper.Source{Files: []string{"mine.csv"}}
)

// madeUp returns every fit of a study, as if trained on a GPU, with two segments that scatter a little.
func madeUp(source paper.Source, tell func(paper.Variant) story) Results {
	r := Results{Study: paper.Study{Source: source, Scale: scale.Standard}}
	r.Yardsticks = slices.Repeat([]paper.Yardsticks{{Chance: 0.5, Ceiling: 0.85}}, 2)
	for i, job := range r.Study.Jobs() {
		s, noise := tell(job.Variant), 1e-4*math.Sin(float64(i))
		f := Fit{Fit: paper.Fit{Job: job, Device: "cuda", Validation: s.test, EpochSeconds: s.seconds * (1 + noise)}}
		for k, share := range []float64{0.1, 0.3, 0.98, 1} {
			epoch := int(share * float64(job.Epochs))
			f.History = append(f.History, rmm.Snapshot{Epoch: epoch, Loss: s.losses[k] * (1 + noise)})
			f.Curve = append(f.Curve, paper.Point{Epoch: epoch, Scores: []float64{s.scores[k], s.scores[k] + noise}})
		}
		f.Free = []paper.Outcome{{Score: s.test}, {Score: s.test + noise}}
		r.Fits = append(r.Fits, f)
	}
	return r
}

func expectVerdicts(t *testing.T, want ledger.Verdict, rows ...ledger.Row) {
	t.Helper()
	for _, row := range rows {
		if row.Verdict != want {
			t.Errorf("%s is %s, but should be %s: %s", row.ID, row.Verdict, want, row.Ours)
		}
	}
}

func TestSweepsAreJudgedByTheirTrends(t *testing.T) {
	for want, r := range map[ledger.Verdict]Results{
		ledger.Reproduced:    madeUp(standIn, asThePaperSays),
		ledger.NotReproduced: madeUp(standIn, theOpposite),
	} {
		expectVerdicts(t, want, append(r.trends(), r.judgePenalty(), r.judgeShotTime())...)
	}
}

func TestTheCrabsScoreIsJudgedOnTheCrabAndTheCeilingOnTheStandIn(t *testing.T) {
	for _, c := range []struct {
		source         paper.Source
		tell           func(paper.Variant) story
		result, target ledger.Verdict
	}{
		{standIn, asThePaperSays, ledger.Skipped, ledger.Reproduced},
		{standIn, theOpposite, ledger.Skipped, ledger.NotReproduced},
		{crab, asThePaperSays, ledger.Reproduced, ledger.Skipped},
		{crab, theOpposite, ledger.NotReproduced, ledger.Skipped},
		{own, asThePaperSays, ledger.Skipped, ledger.Skipped},
	} {
		rows := madeUp(c.source, c.tell).scoreClaims("score", "", "", "teacher forcing score", bestForcing)
		expectVerdicts(t, c.result, rows[0])
		expectVerdicts(t, c.target, rows[1])
	}
}

// Each seed has one lucky snapshot, at an epoch of its own. No fall is common to them.
func TestALuckySnapshotIsNoPeak(t *testing.T) {
	r := madeUp(standIn, asThePaperSays)
	for _, f := range r.of(paper.Forced(200, true)) {
		for k, point := range f.Curve {
			copy(point.Scores, []float64{0.6, 0.6})
			if k == f.Job.Repeat%2 {
				copy(point.Scores, []float64{0.9, 0.9})
			}
		}
	}
	expectVerdicts(t, ledger.NotReproduced, r.judgeOverfitting())
}

// If the first seeds simply score higher than the rest, a lead proves nothing, and the control must say so.
func TestTheControlOfALeadPassesWhenSeedsAreNotAlike(t *testing.T) {
	for faults, values := range [][]float64{{0.7, 0.5, 0.6, 0.6, 0.7, 0.5}, {0.9, 0.8, 0.9, 0.5, 0.41, 0.52}} {
		table := interval.Table(each.Of(values, func(x float64) []float64 { return []float64{x} }))
		row := ledger.Claim{}.Judge(lead("lead", table, table, 0))
		if found := (ledger.Ledger{row}).Faults(); len(found) != faults {
			t.Errorf("%v has the faults %q", values, found)
		}
	}
}

// seeds returns one outcome, with a little scatter, for three seeds on two segments.
func seeds(o paper.Outcome) (outcomes [][]paper.Outcome) {
	for seed := range 3 {
		other := o
		other.Correlation -= 1e-4 * float64(seed)
		outcomes = append(outcomes, []paper.Outcome{o, other})
	}
	return outcomes
}

// withSegment returns results that hold only a short test segment of the simulated circuit.
func withSegment(t *testing.T) (r Results) {
	t.Helper()
	var err error
	if r.Test.Cells, r.Test.Synaptic, err = paper.Trial(t.Context(), 0, paper.WarmUp()+6000, 1); err != nil {
		t.Fatal(err)
	}
	return r
}

func expectNoFaults(t *testing.T, rows ...ledger.Row) {
	t.Helper()
	for _, fault := range ledger.Ledger(rows).Faults() {
		t.Error(fault)
	}
}

func TestTheObserverMustTrackWithinAMillivolt(t *testing.T) {
	r := withSegment(t)
	good := r.judgeObserver(seeds(paper.Outcome{Error: 0.9}))
	expectVerdicts(t, ledger.Reproduced, good)
	expectNoFaults(t, good)
	expectVerdicts(t, ledger.NotReproduced, r.judgeObserver(seeds(paper.Outcome{Error: 1.1})))
}

func driven(without, withPrior paper.Match) drivenRuns {
	return drivenRuns{
		bestForcing:       seeds(paper.Outcome{Match: without}),
		bestShooting:      seeds(paper.Outcome{Match: without}),
		paper.WithPrior(): seeds(paper.Outcome{Match: withPrior}),
	}
}

func TestSynapticCurrentsAreJudgedOnlyWhereTheyAreKnown(t *testing.T) {
	best := paper.Match{Correlation: 0.99, Miss: 20}
	good := driven(paper.Match{Correlation: 0.92, SwingMiss: 20, MeanMiss: 20}, best)
	bad := driven(paper.Match{Correlation: 0.88, SwingMiss: 30, MeanMiss: 30}, paper.Match{Correlation: 0.5, Miss: 30})
	r := withSegment(t)
	expectVerdicts(t, ledger.Reproduced, r.judgeSynapses(good)...)
	expectNoFaults(t, r.judgeSynapses(good)...)
	expectVerdicts(t, ledger.NotReproduced, r.judgeSynapses(bad)...)
	r.Study.Source = own
	expectVerdicts(t, ledger.Skipped, r.judgeSynapses(good)...)
}

// The authors draw each current shifted to the true mean.
func TestTheMagnitudeIsTheAmplitudeAndTheMeanIsOurTarget(t *testing.T) {
	rows := withSegment(t).judgeSynapses(driven(paper.Match{SwingMiss: 20, MeanMiss: 300}, paper.Match{}))
	for id, want := range map[string]ledger.Verdict{
		"rmm-synapse-magnitude": ledger.Reproduced, "rmm-synapse-mean": ledger.NotReproduced,
	} {
		expectVerdicts(t, want, each.Where(rows, func(row ledger.Row) bool { return row.ID == id })[0])
	}
}

// The simulated cell obeys Eq. 13. With a further leak in its admittance alone, it must not.
func TestTheSteadyConductanceMustBeTheSlopeOfTheCurrent(t *testing.T) {
	truth := paper.TrueMembrane(0)
	expectVerdicts(t, ledger.Reproduced, judgeSteadyConductance(truth, ledger.Simulated))
	leaky := truth
	leaky.Admittance = func(v, omega float64) complex128 { return truth.Admittance(v, omega) + 0.001 }
	expectVerdicts(t, ledger.NotReproduced, judgeSteadyConductance(leaky, ledger.Simulated))
}

func TestItemsDrawAReadersOwnTrial(t *testing.T) {
	t.Setenv("NEUROFIT_DEVICE", "cpu")
	t.Setenv("NEUROFIT_RECORDINGS", "")
	trial, _, err := paper.Trial(t.Context(), 0, 500, 1)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "trial.csv")
	if err := recfile.SaveCircuit(path, trial); err != nil {
		t.Fatal(err)
	}
	for label, files := range map[string][]string{"simulated circuit": nil, "your recording": {path}} {
		named, err := ItemsOf(files...).Named("fig01")
		if err != nil {
			t.Fatal(err)
		}
		exhibit, err := named[0].Make(t.Context(), scale.Quick)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(exhibit.Figure.Title, label) {
			t.Errorf("the figure of %s is titled %q", label, exhibit.Figure.Title)
		}
	}
}

func TestAClusterTrainsOnAGPUAndThenScores(t *testing.T) {
	var names []string
	tasks := Items.Tasks()
	for _, task := range tasks {
		names = append(names, task.Experiment.ID())
	}
	if !slices.Equal(names, []string{"rmm/trainings", "rmm/fits"}) || !tasks[0].GPU || tasks[1].GPU {
		t.Errorf("the tasks are %v: %+v", names, tasks)
	}
}

func TestARootThatChanceWouldGiveTooEarnsNoVerdict(t *testing.T) {
	for atRandom, want := range map[float64]ledger.Verdict{1: ledger.Skipped, 5: ledger.Reproduced} {
		near := ledger.Measured("distance (mV)", 0.5, ledger.AtMost(2)).Against("roots at random", atRandom)
		row := unlessByChance(ledger.Claim{}.Judge(near))
		expectVerdicts(t, want, row)
		expectNoFaults(t, row)
	}
}
