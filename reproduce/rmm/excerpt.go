package rmm

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/reproduce/store"
)

// Shown is how much of the first test segment the figures draw, in ms.
const Shown = 9000

type excerptJob struct {
	Job  Job
	Gain float64
}

// Excerpt is the start of a run over the first test segment, from the end of the warm-up.
type Excerpt struct {
	Voltage, Synaptic [][]float64 `parquet:",list"` // By cell: mV, and the current into it.
}

var excerpts = store.Experiment[excerptJob, Excerpt]{Name: "rmm/excerpts", Run: runExcerpt}

// Excerpt runs the job's model as an observer with a gain; 0 is a free run.
func (j Job) Excerpt(ctx context.Context, gain float64) (Excerpt, error) {
	return excerpts.One(ctx, excerptJob{j, gain})
}

func head(cells recording.Circuit, samples int) recording.Circuit {
	cells = slices.Clone(cells)
	for k, whole := range cells {
		cells[k] = whole.Slice(0, min(samples, whole.Len()))
	}
	return cells
}

func runExcerpt(ctx context.Context, j excerptJob) (e Excerpt, err error) {
	fit, fitErr := fits.One(ctx, j.Job)
	segment, err := j.Job.firstTest(ctx)
	test := segment.Cells
	if err := errors.Join(fitErr, err); err != nil {
		return e, err
	}
	shown := head(test, test[0].Samples(WarmUp()+Shown))
	run, err := fit.Model.Observe(ctx, shown, WarmUp(), j.Gain)
	for cell, voltage := range run.Voltage {
		e.Voltage = append(e.Voltage, Scored(voltage))
		e.Synaptic = append(e.Synaptic, Scored(run.Synaptic[cell].Values))
	}
	return e, err
}

// shotCount is how many shots Shots follows.
const shotCount = 8

// Shots follows cell 1 through a spike of the first test segment. Its fields are in mV.
type Shots struct {
	Measured []float64
	// Early and Late hold consecutive shots, from measured starts, of a fit's first and last snapshot.
	Early, Late [][]float64 `parquet:",list"`
}

var shots = store.Experiment[Job, Shots]{Name: "rmm/shots", Run: runShots}

// Shots returns those of a fit by multiple shooting.
func (j Job) Shots(ctx context.Context) (Shots, error) { return shots.One(ctx, j) }

func runShots(ctx context.Context, j Job) (Shots, error) {
	trained, trainErr := trainings.One(ctx, j)
	segment, err := j.firstTest(ctx)
	test := segment.Cells
	if err := errors.Join(trainErr, err); err != nil {
		return Shots{}, err
	}
	cell, length := test[0], shotCount*j.Shot
	first := cell.Samples(WarmUp())
	peaks := score.Separation{}.Peaks(cell.Voltage[first:cell.Len()-length], cell.Step)
	if len(peaks) > 0 { // Put the first spike in the middle.
		first += peaks[0] - length/2
	}
	follow := func(m *rmm.Model) (voltages [][]float64, err error) {
		for k := range shotCount {
			start := first + k*j.Shot
			history := float64(start) * cell.Step
			run, err := m.Observe(ctx, head(test, start+j.Shot+1), history, 0)
			if err != nil {
				return nil, err
			}
			voltages = append(voltages, run.Voltage[0][start:])
		}
		return voltages, nil
	}
	early, err := follow(trained.Models[0])
	if err != nil {
		return Shots{}, err
	}
	late, err := follow(trained.Models[len(trained.Models)-1])
	return Shots{Measured: cell.Voltage[first:][:length], Early: early, Late: late}, err
}
