package rmm

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/device"
	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Job is one fit. A repeat has its own simulated trials and first weights, which all its variants share.
type Job struct {
	Source
	Variant
	Size
	Segments, TestSegments int // How many choose a snapshot, and how many others test it.
	Repeat                 int
	Device                 device.Kind
}

// Training is what training leaves, before any snapshot is scored.
type Training struct {
	History      []rmm.Snapshot `parquet:",json"` // For the losses.
	Epochs       []int          // Of the snapshots that are to be scored,
	Models       []*rmm.Model   `parquet:",json"` // and their models.
	EpochSeconds float64        // The fastest epoch's wall time.
	Warnings     []string
}

var trainings = store.Experiment[Job, Training]{Name: "rmm/trainings", Run: runTraining}

func (j Job) settings(ctx context.Context, d dataset) (rmm.Settings, error) {
	// Snapshots are chosen later, on many segments, so the fit's own validation is as short as it may be.
	validation := head(d.validation, d.validation[0].Samples(WarmUp()+1001))
	s := rmm.Settings{
		Training:  j.Training,
		Plain:     true,
		Synapses:  rmm.AllToAll(2),
		Epochs:    j.Epochs,
		Snapshots: j.snapshotsTaken(),
		StepSize:  j.AnnealFrom,
		Batches:   j.Batches,
		Ordered:   j.Ordered,
		Thinning:  j.Thinning,
		Shot:      j.Shot,
		Gain:      &j.Gain,
		// A shot's start is learned only if it is visited often, so shots keep one subset of the data.
		Redraw:      j.Training == rmm.TeacherForcing,
		Regulariser: j.Regulariser,
		Anneal:      j.Refined(),
		Seed:        seed.For("rmm/first weights", j.Repeat),
		Validation:  []recording.Circuit{validation},
		Workers:     1,
	}
	if j.onDevice() {
		s.Workers = 0 // A team has the machine to itself.
	}
	for k := range s.Synapses {
		s.Synapses[k].Prior, s.Synapses[k].Reversal = j.Prior, neuron.ClampSynReversal
	}
	var err error
	s.Backend, err = j.backend(ctx)
	return s, err
}

func runTraining(ctx context.Context, job Job) (Training, error) {
	teams, _ := ctx.Value(teamsKey{}).([]*team)
	for _, t := range teams {
		if k := slices.IndexFunc(t.jobs, job.equal); k >= 0 {
			return t.result(ctx, k)
		}
	}
	return (&team{jobs: []Job{job}}).result(ctx, 0)
}

func (j Job) equal(other Job) bool { return reflect.DeepEqual(j, other) }

// train fits some jobs at once.
func train(ctx context.Context, jobs []Job) ([]Training, error) {
	results, problems := make([]Training, len(jobs)), make([]rmm.Problem, len(jobs))
	for k, job := range jobs {
		d, err := job.load(ctx, job.Repeat, job.Noise)
		if err != nil {
			return nil, err
		}
		settings, err := job.settings(ctx, d)
		if err != nil {
			return nil, err
		}
		problems[k] = rmm.Problem{Sweeps: d.train, Settings: results[k].watch(settings, job.scoredEpochs())}
	}
	solutions, err := rmm.FitAll(ctx, problems)
	for k, solution := range solutions {
		results[k].History = solution.Report.History
		if solution.Report.Stopped {
			results[k].Warnings = solution.Report.Warnings[:1]
		}
	}
	return results, err
}

// watch returns settings under which a fit times its epochs, and keeps the snapshots that are due.
func (t *Training) watch(s rmm.Settings, due []int) rmm.Settings {
	var last time.Time
	s.Progress = func(progress.Step) {
		seconds := time.Since(last).Seconds()
		fastest := t.EpochSeconds == 0 || seconds < t.EpochSeconds
		if fastest && !last.IsZero() {
			t.EpochSeconds = seconds
		}
		last = time.Now()
	}
	s.OnSnapshot = func(snapshot rmm.Snapshot, m *rmm.Model) {
		if len(t.Epochs) < len(due) && snapshot.Epoch >= due[len(t.Epochs)] {
			t.Epochs = append(t.Epochs, snapshot.Epoch)
			t.Models = append(t.Models, m)
		}
	}
	return s
}

// Point is a snapshot that was scored.
type Point struct {
	Epoch  int
	Loss   float64
	Scores []float64 // Of free runs, by validation segment.
}

// Fit is the outcome of a Job.
type Fit struct {
	Job     Job            `parquet:",json"`
	Model   *rmm.Model     `parquet:",json"` // The snapshot that validated best.
	History []rmm.Snapshot `parquet:",json"` // For the losses.
	Curve   []Point

	BestEpoch    int
	Validation   float64 // The mean score that chose Model.
	EpochSeconds float64
	Warnings     []string
}

var fits = store.Experiment[Job, Fit]{Name: "rmm/fits", Run: runFit}

func runFit(ctx context.Context, job Job) (Fit, error) {
	t, err := trainings.One(ctx, job)
	if err != nil {
		return Fit{}, err
	}
	if len(t.Models) == 0 {
		return Fit{}, fmt.Errorf("no snapshot is left to score: %s", t.Warnings)
	}
	fit := Fit{Job: job, Model: t.Models[0], History: t.History, EpochSeconds: t.EpochSeconds, Warnings: t.Warnings}
	validation, err := job.sharedSegments(ctx, false, job.Segments)
	if err != nil {
		return fit, err
	}
	for k, m := range t.Models {
		scores, err := observe(ctx, m, validation, 0, 0, scoredSegment.separation)
		if err != nil {
			return fit, err
		}
		index := slices.IndexFunc(t.History, func(s rmm.Snapshot) bool { return s.Epoch == t.Epochs[k] })
		taken := t.History[index]
		fit.Curve = append(fit.Curve, Point{Epoch: taken.Epoch, Loss: taken.Loss, Scores: scores})
		if mean := stat.Mean(scores, nil); mean >= fit.Validation {
			fit.Model, fit.BestEpoch, fit.Validation = m, taken.Epoch, mean
		}
	}
	return fit, nil
}
