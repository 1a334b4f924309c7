package rmm

import (
	"context"
	"math"
	"slices"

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
	Match         // Of a run that is driven by the measured voltages, where the true synaptic currents are known.
}

// runaway is the outcome of a run that diverged: that of predicting 0 throughout.
var runaway = Outcome{Error: 50, Match: nothing}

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

// VoltageError is the RMS error of a run over the segment's two cells, in mV.
func (s Segment) VoltageError(voltages [][]float64) float64 {
	miss := func(cell int) float64 { return score.RMSE(Scored(s.Cells[cell].Voltage), Scored(voltages[cell])) }
	return math.Hypot(miss(0), miss(1)) / math.Sqrt2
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
	count := p.Job.TestSegments
	if p.Gain > 0 { // An observer cannot slip, so its segments differ little.
		count = p.Job.Segments
	}
	test, err := p.Job.sharedSegments(ctx, true, count)
	if err != nil {
		return o, err
	}
	o.BySegment, err = observe(ctx, fit.Model, test, p.Gain, runaway, p.measure)
	return o, err
}

func (p probe) measure(s scoredSegment, run rmm.Prediction) Outcome {
	o := Outcome{Score: s.separation(run), Error: s.VoltageError(run.Voltage)}
	if p.Gain == 1 && s.Synaptic[0] != nil {
		o.Match = s.Match([2][]float64{run.Synaptic[0].Values, run.Synaptic[1].Values})
	}
	return o
}
