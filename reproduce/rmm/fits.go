package rmm

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Job is one fit. A repeat has its own simulated trials and first weights, which all its variants share.
// It names no device, so a fit that was trained on one serves on any machine.
type Job struct {
	Source
	Variant
	Size
	Segments, TestSegments int // How many choose a snapshot, and how many others test it.
	Repeat                 int
}

// Training is what training leaves, before any snapshot is scored.
type Training struct {
	History      []rmm.Snapshot `parquet:",json"` // For the losses.
	Epochs       []int          // Of the snapshots that are to be scored,
	Models       []*rmm.Model   `parquet:",json"` // and their models.
	EpochSeconds float64        // The fastest epoch's wall time.
	Device       string         // Where it was trained.
	Warnings     []string
}

var trainings = store.Experiment[Job, Training]{Name: "rmm/trainings", Run: runTraining}

// problem returns the job's fit on a backend.
func (j Job) problem(ctx context.Context, backend rmm.Backend) (rmm.Problem, error) {
	d, err := j.load(ctx, j.Repeat, j.Noise)
	if err != nil {
		return rmm.Problem{}, err
	}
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
		Backend:     backend,
		Workers:     1,
	}
	if !rmm.UsesCPU(backend) {
		s.Workers = 0 // A team has the machine to itself.
	}
	for k := range s.Synapses {
		s.Synapses[k].Prior, s.Synapses[k].Reversal = j.Prior, neuron.ClampSynReversal
	}
	return rmm.Problem{Sweeps: d.train, Settings: s}, nil
}

// runTraining takes the job's result from the context's team, if there is one, and otherwise trains it on the CPU.
func runTraining(ctx context.Context, job Job) (Training, error) {
	t, joined := ctx.Value(teamKey{}).(*team)
	if !joined {
		t = &team{jobs: []Job{job}}
	}
	return t.result(ctx, slices.IndexFunc(t.jobs, job.equal))
}

func (j Job) equal(other Job) bool { return reflect.DeepEqual(j, other) }

// train fits some jobs at once.
func train(ctx context.Context, jobs []Job, backend rmm.Backend) ([]Training, error) {
	results, problems := make([]Training, len(jobs)), make([]rmm.Problem, len(jobs))
	for k, job := range jobs {
		p, err := job.problem(ctx, backend)
		if err != nil {
			return nil, err
		}
		problems[k] = rmm.Problem{Sweeps: p.Sweeps, Settings: results[k].watch(p.Settings, job.scoredEpochs())}
	}
	solutions, err := rmm.FitAll(ctx, problems)
	for k, solution := range solutions {
		results[k].History = solution.Report.History
		results[k].Device = deviceName(solution.Report.Device)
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
	Device       string // Where it was trained.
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
	fit := Fit{
		Job: job, Model: t.Models[0], History: t.History,
		EpochSeconds: t.EpochSeconds, Device: t.Device, Warnings: t.Warnings,
	}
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
