package baseline

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/internal/numeric/evolve"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// The size of the search for a GIF's threshold.
const (
	members, generations = 60, 60
	maxSearchSamples     = 100_000 // The search sees no more, so long recordings stay quick.
)

// searchPieces returns the sweeps on which thresholds are judged: those with
// spikes first, each from 200 ms before its first, up to maxSearchSamples.
func (t trainingSet) searchPieces() []recording.Recording {
	const leadIn = 200 // ms.
	var pieces []recording.Recording
	left := maxSearchSamples
	for _, wantSpikes := range []bool{true, false} {
		for s, sweep := range t.sweeps {
			hasSpikes := len(t.spikes[s]) > 0
			if left < minQuiet || hasSpikes != wantSpikes {
				continue
			}
			from := 0
			if hasSpikes {
				from = sweep.Samples(t.spikes[s][0] - leadIn)
				from = max(min(from, sweep.Len()-left), 0) // Earlier, if there are samples to spare.
			}
			piece := sweep.Slice(from, min(sweep.Len(), from+left))
			pieces = append(pieces, piece)
			left -= piece.Len()
		}
	}
	return pieces
}

// freeRun forecasts each piece from its first sample, and joins the forecasts in buffer.
func (g *gif) freeRun(buffer []float64, pieces []recording.Recording) []float64 {
	for _, piece := range pieces {
		buffer = g.appendRun(buffer, piece.Voltage[:1], piece.Current)
	}
	return buffer
}

// point returns t as the search sees it, with the logarithms of its time constants.
func (t *movingThreshold) point() []float64 {
	return []float64{
		t.Base,
		t.Jump[0], t.Jump[1],
		math.Log(t.JumpTau[0]), math.Log(t.JumpTau[1]),
		t.Coupling, t.Knee, math.Log(t.CouplingTau),
	}
}

// thresholdAt is the inverse of point.
func thresholdAt(x []float64) movingThreshold {
	return movingThreshold{
		Base:        x[0],
		Jump:        [2]float64{x[1], x[2]},
		JumpTau:     [2]float64{math.Exp(x[3]), math.Exp(x[4])},
		Coupling:    x[5],
		Knee:        x[6],
		CouplingTau: math.Exp(x[7]),
	}
}

// thresholdBounds returns the corners of the search's box, for spikes that begin at onset mV.
func thresholdBounds(onset float64) (lower, upper []float64) {
	lowest := movingThreshold{
		Base:        onset - 30,
		JumpTau:     [2]float64{2, 20},
		Knee:        onset - 40,
		CouplingTau: 1,
	}
	highest := movingThreshold{
		Base:        onset + 15,
		Jump:        [2]float64{50, 12},
		JumpTau:     [2]float64{30, 500},
		Coupling:    1,
		Knee:        onset + 5,
		CouplingTau: 50,
	}
	return lowest.point(), highest.point()
}

// searchThreshold sets the threshold whose free run over pieces has the least RMSE/sd(V) + 1 − (Γ₂ + Γ₄)/2.
func (g *gif) searchThreshold(ctx context.Context, pieces []recording.Recording, settings gifSettings) error {
	truth := training.Voltage(pieces)
	trueSpikes := spike.Times(training.Joined(pieces), g.Detection)
	spread := stat.StdDev(truth, nil)
	duration := float64(len(truth)) * g.Step

	buffers := sync.Pool{New: func() any { return new([]float64) }} // Thousands of runs share a few.
	var problem evolve.Problem
	problem.Lower, problem.Upper = thresholdBounds(g.Spike[0])
	problem.Cost = func(_ context.Context, x []float64) (float64, error) {
		candidate := *g
		candidate.Threshold = thresholdAt(x)
		forecast := buffers.Get().(*[]float64)
		defer buffers.Put(forecast)
		*forecast = candidate.freeRun((*forecast)[:0], pieces)
		spikes := spike.Crossings(*forecast, g.Step, g.Detection)
		summary := score.Summary{
			RMSE:         score.RMSE(truth, *forecast),
			Coincidence2: score.Coincidence(trueSpikes, spikes, 2, duration),
			Coincidence4: score.Coincidence(trueSpikes, spikes, 4, duration),
		}
		return training.Cost(summary, spread), nil
	}
	result, err := evolve.Minimize(ctx, problem, evolve.Settings{
		Members:     members,
		Generations: generations,
		Seed:        settings.Seed,
		Workers:     settings.Workers,
		Observe: func(generation int, _ float64) {
			step := progress.Step{Stage: "fitting the threshold", Done: generation, Total: generations}
			settings.Progress.Report(step)
		},
	})
	if err != nil {
		return err
	}
	g.Threshold = thresholdAt(result.X)
	return nil
}
