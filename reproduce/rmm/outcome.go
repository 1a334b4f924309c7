package rmm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/store"
)

// Outcome measures a run over one segment, after the warm-up.
type Outcome struct {
	Score float64
	Error float64 // RMS over both cells, mV.
	// Of the worse of the two synaptic currents, where the true ones are known:
	Correlation float64
	Miss        float64 // The RMS error, as a percentage of the true current's RMS.
	MeanMiss    float64 // The error of the mean, as a percentage of the true mean.
	SwingMiss   float64 // The error of the standard deviation, as a percentage of the true one.
}

// runaway is the outcome of a run that diverged: that of predicting 0 throughout.
var runaway = Outcome{Error: 50, Miss: 100, MeanMiss: 100, SwingMiss: 100}

// observe runs a model over segments, and returns a measure of each run, or diverged where it did so.
func observe[T any](
	ctx context.Context, m *rmm.Model, all []scoredSegment, gain float64,
	diverged T, measure func(scoredSegment, rmm.Prediction) T,
) ([]T, error) {
	results := slices.Repeat([]T{diverged}, len(all))
	sweeps := each.Of(all, func(s scoredSegment) recording.Circuit { return s.Cells })
	err := m.ObserveAll(ctx, sweeps, WarmUp(), gain, func(k int, run rmm.Prediction, failure error) {
		if failure == nil {
			results[k] = measure(all[k], run)
		}
	})
	return results, err
}

func (s scoredSegment) outcome(run rmm.Prediction) Outcome {
	miss := func(cell int) float64 { return score.RMSE(Scored(s.Cells[cell].Voltage), Scored(run.Voltage[cell])) }
	o := Outcome{Score: s.separation(run), Error: math.Hypot(miss(0), miss(1)) / math.Sqrt2}
	if s.Synaptic[0] == nil {
		return o
	}
	o.Correlation = 1
	for cell, whole := range s.Synaptic {
		truth, predicted := Scored(whole), Scored(run.Synaptic[cell].Values)
		o.Correlation = min(o.Correlation, score.Correlation(truth, predicted))
		o.Miss = max(o.Miss, 100*floats.Distance(truth, predicted, 2)/floats.Norm(truth, 2))
		ratio := stat.Mean(predicted, nil) / stat.Mean(truth, nil)
		o.MeanMiss = max(o.MeanMiss, 100*math.Abs(ratio-1))
		swing := stat.StdDev(predicted, nil) / stat.StdDev(truth, nil)
		o.SwingMiss = max(o.SwingMiss, 100*math.Abs(swing-1))
	}
	return o
}

// probe asks for the runs of a fit over the test segments, as an observer with a gain.
type probe struct {
	Job  Job
	Gain float64
}

type outcomes struct{ BySegment []Outcome }

var probes = store.Experiment[probe, outcomes]{Name: "rmm/probes", Run: runProbe}

// Observe runs each job's model over the test segments as an observer. A gain of 0 is a free run.
func Observe(ctx context.Context, jobs []Job, gain float64) ([][]Outcome, error) {
	results, err := probes.Each(ctx, each.Of(jobs, func(j Job) probe { return probe{j, gain} }))
	return each.Of(results, func(o outcomes) []Outcome { return o.BySegment }), err
}

func runProbe(ctx context.Context, p probe) (o outcomes, err error) {
	fit, err := fits.One(ctx, p.Job)
	if err != nil {
		return o, err
	}
	test, err := p.Job.sharedSegments(ctx, true, p.Job.Segments)
	if err != nil {
		return o, err
	}
	o.BySegment, err = observe(ctx, fit.Model, test, p.Gain, runaway, scoredSegment.outcome)
	return o, err
}
