package report

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/device"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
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
	s := story{scores: [4]float64{0.5, 0.6, 0.7, 0.8}, test: 0.95, seconds: float64(1 + v.Shot)}
	s.losses = [4]float64{1000 / float64(v.Batches), 2, 2, 1 + float64(v.Shot)/100}
	switch {
	case v.Untrained:
		s.test = 0.1
	case v.Refined():
		s.test = 0.9 + float64(v.Shot)/1000
	case v.Training == rmm.GeneralisedForcing:
		s.test = 0.9 - v.Gain
	case v.Training == rmm.MultipleShooting:
		s.test = 0.6 + float64(v.Shot)/100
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
	if v.Training == rmm.TeacherForcing { // Steadily rising.
		s.scores[1] = s.scores[0]
	}
	return s
}

// madeUp returns three seeds of every variant, as if trained on a GPU, with two segments that scatter a little.
func madeUp(tell func(paper.Variant) story) Results {
	r := Results{Study: paper.Study{Scale: scale.Standard, Device: device.CUDA}}
	for i, job := range r.Study.Jobs() {
		s, noise := tell(job.Variant), 1e-4*math.Sin(float64(i))
		f := Fit{Fit: paper.Fit{Job: job, EpochSeconds: s.seconds * (1 + noise)}}
		for k, share := range []float64{0.1, 0.3, 0.6, 1} {
			epoch := int(share * float64(job.Epochs))
			f.History = append(f.History, rmm.Snapshot{Epoch: epoch, Loss: s.losses[k] * (1 + noise)})
			f.Curve = append(f.Curve, paper.Point{Epoch: epoch, Scores: []float64{s.scores[k], s.scores[k] + noise}})
		}
		f.Free = []paper.Outcome{{Score: s.test, Error: 5}, {Score: s.test + noise, Error: 5}}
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
		ledger.Reproduced:    madeUp(asThePaperSays),
		ledger.NotReproduced: madeUp(theOpposite),
	} {
		expectVerdicts(t, want, r.ForcingClaims()...)
		expectVerdicts(t, want, r.ShootingClaims()...)
		expectVerdicts(t, want, r.judgeGain())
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

func TestTheObserverMustTrackWithinAMillivolt(t *testing.T) {
	r := madeUp(asThePaperSays)
	expectVerdicts(t, ledger.Reproduced, r.judgeObserver(seeds(paper.Outcome{Error: 0.9})))
	expectVerdicts(t, ledger.NotReproduced, r.judgeObserver(seeds(paper.Outcome{Error: 1.1})))
}

func TestSynapticCurrentsAreJudgedOnlyWhereTheyAreKnown(t *testing.T) {
	driven := func(without, withPrior paper.Outcome) drivenRuns {
		useless := seeds(paper.Outcome{Miss: 100, MeanMiss: 100})
		return drivenRuns{
			papers.forcing:         seeds(without),
			papers.shooting:        seeds(without),
			papers.prior:           seeds(withPrior),
			paper.Untrained(false): useless,
			paper.Untrained(true):  useless,
		}
	}
	good := driven(paper.Outcome{Correlation: 0.8, MeanMiss: 20}, paper.Outcome{Correlation: 0.99, Miss: 20})
	bad := driven(paper.Outcome{Correlation: 0.6, MeanMiss: 30}, paper.Outcome{Correlation: 0.5, Miss: 30})
	var r Results
	expectVerdicts(t, ledger.Reproduced, r.judgeSynapses(good, papers)...)
	expectVerdicts(t, ledger.NotReproduced, r.judgeSynapses(bad, papers)...)
	r.Study.Source.Files = []string{"mine.csv"}
	expectVerdicts(t, ledger.Skipped, r.judgeSynapses(good, papers)...)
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
