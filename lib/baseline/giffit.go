package baseline

import (
	"context"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/internal/numeric/evolve"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

const (
	members, generations = 60, 60  // Of the search for the threshold.
	maxSearchSamples     = 100_000 // The search sees no more, so long recordings stay quick.
	fewSpikes            = 10
)

// FitGIF fits the voltage between spikes by linear regression, and then the
// threshold by differential evolution on a free run of the training data.
func FitGIF(ctx context.Context, sweeps []recording.Recording, settings Settings) (*GIF, Report, error) {
	set, err := prepare(sweeps)
	if err != nil {
		return nil, Report{}, err
	}
	g := &GIF{Domain: set.Domain, Detection: set.threshold, Spike: set.meanSpike()}
	if err := g.regress(set); err != nil {
		return nil, Report{}, err
	}
	report, pieces := Report{Spikes: set.count}, set.searchPieces()
	if len(g.Spike) == 0 {
		report.Warnings = append(report.Warnings, "the training data hold no whole spike, so the model never fires")
	} else if err := g.searchThreshold(ctx, pieces, settings); err != nil {
		return nil, Report{}, err
	} else if set.count < fewSpikes {
		report.Warnings = append(report.Warnings, fmt.Sprintf("only %d spikes set the threshold, so expect poor spike timing", set.count))
	}
	summary := score.Summarize(training.Voltage(pieces), g.freeRun(nil, pieces), g.Step, g.Detection)
	report.RMSE, report.Coincidence = summary.RMSE, summary.Coincidence4
	return g, report, nil
}

// meanSpike averages the spikes from their onsets. It ends after 4 ms or, for
// a broad spike, once it is back near its starting voltage, within 12 ms.
func (t trainingSet) meanSpike() []float64 {
	mean, count := make([]float64, int(12/t.Step)+2), 0.0
	for s, sweep := range t.sweeps {
		for _, onset := range t.onsets(t.spikes[s]) {
			if onset+len(mean) <= sweep.Len() {
				floats.Add(mean, sweep.Voltage[onset:onset+len(mean)])
				count++
			}
		}
	}
	if count == 0 {
		return nil
	}
	floats.Scale(1/count, mean)
	end := max(int(4/t.Step), 1)
	for end < len(mean)-1 && mean[end] > min(mean[0]+10, t.threshold-12) {
		end++
	}
	return mean[:end+1]
}

// regress fits the subthreshold equation to each step that is clear of spikes.
func (g *GIF) regress(t trainingSet) error {
	const terms = 13
	gram, moment, row, rows := mat.NewSymDense(terms, nil), mat.NewVecDense(terms, nil), mat.NewVecDense(terms, nil), 0
	for s, sweep := range t.sweeps {
		quiet, v := t.quiet(s, spikeLead+0.5, float64(len(g.Spike)-1)*t.Step-spikeLead), sweep.Voltage
		g.replay(v, t.onsets(t.spikes[s]), func(i int, m *memory) {
			if !quiet[i] || !quiet[i+1] {
				return
			}
			x := row.RawVector().Data[:0]
			x = append(x, (sweep.Current[i]+sweep.Current[i+1])/2, -v[i], 1, m.filtered[0], m.filtered[1])
			for _, trace := range m.traces {
				x = append(x, trace, -trace*v[i])
			}
			gram.SymRankOne(gram, 1, row)
			moment.AddScaledVec(moment, v[i+1]-v[i], row)
			rows++
		})
	}
	if rows < minQuiet {
		return tooShort(t, rows)
	}
	for k := range terms { // A slight ridge, for terms that the data leave unused.
		gram.SetSym(k, k, gram.At(k, k)*(1+1e-9)+1e-3*t.Step)
	}
	var factor mat.Cholesky
	var w mat.VecDense
	if !factor.Factorize(gram) || factor.SolveVecTo(&w, moment) != nil {
		return fmt.Errorf("%s: the voltage between spikes does not determine the model; fit a sweep with a livelier current", t.sweeps[0].Name)
	}
	g.Gain, g.Leak, g.Offset, g.Filter = w.AtVec(0), w.AtVec(1), w.AtVec(2), [2]float64{w.AtVec(3), w.AtVec(4)}
	for k := range g.Current {
		g.Current[k], g.Conductance[k] = w.AtVec(5+2*k), w.AtVec(6+2*k)
	}
	return nil
}

// searchPieces returns the sweeps on which thresholds are judged: those with
// spikes first, each from 200 ms before its first, up to maxSearchSamples.
func (t trainingSet) searchPieces() []recording.Recording {
	var pieces []recording.Recording
	left := maxSearchSamples
	for _, spiking := range []bool{true, false} {
		for s, sweep := range t.sweeps {
			if left < minQuiet || (len(t.spikes[s]) > 0) != spiking {
				continue
			}
			from := 0
			if spiking {
				from = max(min(sweep.Samples(t.spikes[s][0]-200), sweep.Len()-left), 0)
			}
			piece := sweep.Slice(from, min(sweep.Len(), from+left))
			pieces, left = append(pieces, piece), left-piece.Len()
		}
	}
	return pieces
}

// freeRun forecasts each piece from its first sample, and joins the forecasts in buffer.
func (g *GIF) freeRun(buffer []float64, pieces []recording.Recording) []float64 {
	for _, piece := range pieces {
		buffer = g.appendRun(buffer, piece.Voltage[:1], piece.Current)
	}
	return buffer
}

// searchThreshold minimises RMSE/sd(V) + 1 − (Γ₂ + Γ₄)/2.
func (g *GIF) searchThreshold(ctx context.Context, pieces []recording.Recording, settings Settings) error {
	truth := training.Voltage(pieces)
	onset, spread, duration := g.Spike[0], stat.StdDev(truth, nil), float64(len(truth))*g.Step
	want := spike.Times(training.Joined(pieces), g.Detection)
	buffers := sync.Pool{New: func() any { return new([]float64) }}
	threshold := func(x []float64) Threshold {
		return Threshold{
			Base: x[0], Jump: [2]float64{x[1], x[2]}, JumpTau: [2]float64{math.Exp(x[3]), math.Exp(x[4])},
			Coupling: x[5], Knee: x[6], CouplingTau: math.Exp(x[7]),
		}
	}
	result, err := evolve.Minimize(ctx, evolve.Problem{
		Lower: []float64{onset - 30, 0, 0, math.Log(2), math.Log(20), 0, onset - 40, math.Log(1)},
		Upper: []float64{onset + 15, 50, 12, math.Log(30), math.Log(500), 1, onset + 5, math.Log(50)},
		Cost: func(_ context.Context, x []float64) (float64, error) {
			candidate := *g
			candidate.Threshold = threshold(x)
			forecast := buffers.Get().(*[]float64)
			defer buffers.Put(forecast)
			*forecast = candidate.freeRun((*forecast)[:0], pieces)
			got := spike.Crossings(*forecast, g.Step, g.Detection)
			return training.Cost(score.Summary{
				RMSE:         score.RMSE(truth, *forecast),
				Coincidence2: score.Coincidence(want, got, 2, duration), Coincidence4: score.Coincidence(want, got, 4, duration),
			}, spread), nil
		},
	}, evolve.Settings{
		Members: members, Generations: generations, Seed: settings.Seed, Workers: settings.Workers,
		Observe: func(generation int, _ float64) {
			settings.Progress.Report(progress.Step{Stage: "fitting the threshold", Done: generation, Total: generations})
		},
	})
	if err == nil {
		g.Threshold = threshold(result.X)
	}
	return err
}
