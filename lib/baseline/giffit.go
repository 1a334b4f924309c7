package baseline

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/training"
)

// fewSpikes is the number under which the threshold is learnt poorly.
const fewSpikes = 10

// gifSettings tunes fitGIF.
type gifSettings struct {
	Seed     uint64        `json:"seed"` // Equal seeds give equal fits at any worker count.
	Workers  int           `json:"-"`    // 0 means all cores.
	Progress progress.Func `json:"-"`
}

// fitGIF fits the voltage between spikes by linear regression, and then the
// threshold by differential evolution on a free run of the training data.
func fitGIF(ctx context.Context, sweeps []recording.Recording, settings gifSettings) (*gif, Report, error) {
	set, err := prepare(sweeps)
	if err != nil {
		return nil, Report{}, err
	}
	g := &gif{Domain: set.Domain, Detection: set.threshold, Spike: set.meanSpike()}
	if err := g.regress(set); err != nil {
		return nil, Report{}, err
	}
	report := Report{Spikes: set.count}
	pieces := set.searchPieces()
	if len(g.Spike) == 0 {
		report.Warnings = []string{"the training data hold no whole spike, so the model never fires"}
	} else {
		if err := g.searchThreshold(ctx, pieces, settings); err != nil {
			return nil, Report{}, err
		}
		if set.count < fewSpikes {
			warning := fmt.Sprintf("only %d spikes set the threshold, so expect poor spike timing", set.count)
			report.Warnings = []string{warning}
		}
	}
	summary := score.Summarize(training.Voltage(pieces), g.freeRun(nil, pieces), g.Step, g.Detection)
	report.RMSE, report.Coincidence = summary.RMSE, summary.Coincidence4
	return g, report, nil
}

// meanSpike averages the spikes from their onsets. It ends after 4 ms or, for
// a broad spike, once it is back near its starting voltage, within 12 ms.
func (t trainingSet) meanSpike() []float64 {
	const shortest, longest = 4, 12 // ms.
	mean := make([]float64, int(longest/t.Step)+2)
	count := 0.0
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
	// The spike is over within 10 mV of its onset, and far enough below the threshold for the next to count.
	over := min(mean[0]+10, t.threshold-12)
	end := max(int(shortest/t.Step), 1)
	for end < len(mean)-1 && mean[end] > over {
		end++
	}
	return mean[:end+1]
}

// The columns of the regression between spikes. Each is named after the weight that it gives.
const (
	atGain    = 0
	atLeak    = 1
	atOffset  = 2
	atFilters = 3
	atTraces  = atFilters + len(voltageTaus) // For each trace, its current and then its conductance.
	terms     = atTraces + 2*len(spikeTaus)
)

// fillRow stores in row what the weights multiply in a step from the voltage v.
func (m *memory) fillRow(row []float64, v, current float64) {
	row[atGain] = current
	row[atLeak] = -v
	row[atOffset] = 1
	copy(row[atFilters:], m.filtered[:])
	for k, trace := range m.traces {
		row[atTraces+2*k] = trace
		row[atTraces+2*k+1] = -trace * v
	}
}

// regress fits the subthreshold equation to each step that is clear of spikes. With a row of X
// for each step, and its change of voltage in y, the weights solve XᵀX·w = Xᵀy.
func (g *gif) regress(t trainingSet) error {
	gram := mat.NewSymDense(terms, nil)   // XᵀX.
	moment := mat.NewVecDense(terms, nil) // Xᵀy.
	row := mat.NewVecDense(terms, nil)
	rows := 0
	// What a spike takes up before and after its detection, ms.
	before := spikeLead + 0.5
	after := float64(len(g.Spike)-1)*t.Step - spikeLead
	for s, sweep := range t.sweeps {
		quiet := t.quiet(s, before, after)
		v := sweep.Voltage
		g.replay(v, t.onsets(t.spikes[s]), func(i int, m *memory) {
			if !quiet[i] || !quiet[i+1] {
				return
			}
			m.fillRow(row.RawVector().Data, v[i], (sweep.Current[i]+sweep.Current[i+1])/2)
			gram.SymRankOne(gram, 1, row)
			moment.AddScaledVec(moment, v[i+1]-v[i], row)
			rows++
		})
	}
	if rows < minQuiet {
		return t.tooShort(rows)
	}
	for k := range terms { // A slight ridge, for terms that the data leave unused.
		gram.SetSym(k, k, gram.At(k, k)*(1+1e-9)+1e-3*t.Step)
	}
	var factor mat.Cholesky
	var weights mat.VecDense
	if !factor.Factorize(gram) || factor.SolveVecTo(&weights, moment) != nil {
		const singular = "the voltage between spikes does not determine the model; fit a sweep with a livelier current"
		return fmt.Errorf("%s: %s", t.sweeps[0].Name, singular)
	}
	g.setWeights(weights.RawVector().Data)
	return nil
}

// setWeights takes the weights in the order of fillRow.
func (g *gif) setWeights(w []float64) {
	g.Gain = w[atGain]
	g.Leak = w[atLeak]
	g.Offset = w[atOffset]
	copy(g.Filter[:], w[atFilters:])
	for k := range g.Current {
		g.Current[k] = w[atTraces+2*k]
		g.Conductance[k] = w[atTraces+2*k+1]
	}
}
