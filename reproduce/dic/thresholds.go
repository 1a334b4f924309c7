package dic

import (
	"context"

	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic/compensation"
	"neurofit/lib/dic/family"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Unconstrained is a number of neurons whose conductances are drawn freely.
type Unconstrained struct {
	Family  string
	Neurons int
	Reach   float64 // The upper ends of the draws, as a multiple of the authors'.
}

// Excitability holds each neuron's DICs at the family's fixed threshold, and
// the thresholds, in mV, of those that have one.
type Excitability struct {
	DICs       []family.Target
	Thresholds []float64
}

// largest gives the upper ends of the authors' uniform draws, at a leak of 0.01 mS/cm².
var largest = map[string][]float64{
	"stg": {8000, 350, 12, 50, 250, 600, 0.7},
	"da":  {60, 20, 0.1, 0.12, 0.25},
}

// Thresholds shows where freely drawn neurons lie, which is what the sampling
// box and the fixed threshold rest on.
var Thresholds = store.Experiment[Unconstrained, Excitability]{Name: "dic/thresholds", Run: runThresholds}

func runThresholds(_ context.Context, job Unconstrained) (e Excitability, err error) {
	f, err := family.ByName(job.Family)
	if err != nil {
		return e, err
	}
	generator, err := f.Generator()
	if err != nil {
		return e, err
	}
	random := seed.Random("dic/free neurons", 0)
	for range job.Neurons {
		leak := distuv.Gamma{Alpha: 3, Beta: 300, Src: random}.Rand()
		g := make([]float64, len(f.Model.Channels))
		for c, high := range largest[job.Family] {
			g[c] = job.Reach * high * random.Float64() * leak / 0.01
		}
		if nmda := f.Model.Index("NMDA"); nmda >= 0 {
			g[nmda] = 0.12 * g[f.Model.Index("ERG")]
		}
		g[len(g)-1] = leak
		reached := generator.DIC(g)
		e.DICs = append(e.DICs, family.Target{Slow: reached.Slow, UltraSlow: reached.UltraSlow})
		if v, err := compensation.Threshold(f.Model, g); err == nil {
			e.Thresholds = append(e.Thresholds, v)
		}
	}
	return e, nil
}
