package rmm

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/neuron"
	"neurofit/lib/score"
	"neurofit/lib/training"
)

// judge scores snapshots by free runs over spans that they were not trained on.
type judge struct {
	data       *data
	plain      bool
	spans      []span
	starts     []*state    // Measured, at the first sample of each span.
	truth      [][]float64 // By cell: the spans end to end.
	thresholds []float64
}

func (f *fitting) newJudge(ctx context.Context, spans []span) (*judge, error) {
	j := &judge{
		data:       f.data,
		plain:      f.settings.Plain,
		spans:      spans,
		truth:      make([][]float64, f.layout.Cells()),
		thresholds: f.thresholds,
	}
	var firsts []int32
	for _, s := range spans {
		firsts = append(firsts, int32(s.from))
		extend(j.truth, cut(f.data.voltage, s))
	}
	keep := func(_ int, s *state) { j.starts = append(j.starts, s.clone()) }
	return j, f.data.replay(ctx, f.layout, instants(firsts), keep)
}

func extend(signals, more [][]float64) {
	for cell := range signals {
		signals[cell] = append(signals[cell], more[cell]...)
	}
}

// score is the mean over the cells, between 0 and 1. A run that diverges scores 0.
func (j *judge) score(ctx context.Context, m *Model) (float64, error) {
	forecast := make([][]float64, len(j.truth))
	for k, s := range j.spans {
		free := course{current: cut(j.data.current, s)}
		voltage, _, err := newRunner(m, j.starts[k].clone()).run(ctx, free)
		if _, diverged := errors.AsType[*neuron.DivergedError](err); diverged {
			return 0, nil
		} else if err != nil {
			return 0, err
		}
		extend(forecast, voltage)
	}
	total := 0.0
	for cell, truth := range j.truth {
		if j.plain {
			total += score.Separation{}.Score(truth, forecast[cell], m.Step())
		} else {
			summary := score.Summarize(truth, forecast[cell], m.Step(), j.thresholds[cell])
			total += training.Agreement(summary, max(stat.StdDev(truth, nil), 1e-3))
		}
	}
	return total / float64(len(j.truth)), nil
}
