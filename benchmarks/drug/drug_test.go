// Package drug_test measures how often rpda.FitChanges finds a block, and how often it blames the wrong channel.
package drug_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/stimulus"
)

// The protocol. The method was developed under stimuli 100 to 109 and 1000 to 1059, which it does not use.
const (
	left         = 0.7  // Of the blocked conductance.
	duration     = 400  // Of each recording, ms.
	step         = 0.02 // ms.
	noise        = 0.2  // mV.
	repeats      = 6    // Of each block.
	firstSeed    = 2000
	stepsPerSeed = 1009 // So that no two recordings share a stretch of current.
)

// ownBlocks names the channels that every model has, and "" for no block.
var ownBlocks = []string{"", "Na", "K", "H", "CaT"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func record(ctx context.Context, cell, blocked string, seed int) []recording.Recording {
	d := must(compartment.Named(cell))
	for _, channel := range d.Channels {
		if channel.Name == blocked {
			channel.Conductance.Value *= left
		}
	}
	drive := must(stimulus.IrregularSteps{First: seed * stepsPerSeed, Scale: 1}.Stimulus(duration, step))
	drive.Unit = recording.Nanoampere
	sweep := must(neuron.Simulate(ctx, must(compartment.New(d)), drive, neuron.Options{})).Recording()
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	for i := range sweep.Voltage {
		sweep.Voltage[i] += noise * random.NormFloat64()
	}
	return []recording.Recording{sweep}
}

// tally counts experiments, except where a name says intervals.
type tally struct {
	sync.Mutex
	all, refused, blocks, found, blamed, intervals, covering float64
	worst                                                    float64 // Error of a ratio.
}

func (t *tally) add(blocked string, result rpda.Changes, err error) {
	t.Lock()
	defer t.Unlock()
	t.all++
	if blocked != "" {
		t.blocks++
	}
	if errors.Is(err, rpda.ErrPoorFit) || errors.Is(err, rpda.ErrLost) {
		t.refused++
		return
	}
	isInnocent := func(c rpda.Change) bool { return c.Changed && c.Channel != blocked }
	if slices.ContainsFunc(must(result, err).Channels, isInnocent) {
		t.blamed++
	}
	for _, c := range result.Channels {
		truth := 1.0
		if c.Channel == blocked {
			truth = left
		}
		if c.Channel == blocked && c.High < 1 {
			t.found++
		}
		t.intervals++
		if c.Low <= truth && truth <= c.High {
			t.covering++
		}
		t.worst = max(t.worst, math.Abs(c.Ratio-truth))
	}
}

// experiments fits a model to a cell before and after each block, under other stimuli each time.
func experiments(b *testing.B, cell, model string, blocks []string, repeats int) {
	var t tally
	for b.Loop() {
		var group sync.WaitGroup
		cores := make(chan struct{}, 2)
		for k, blocked := range slices.Repeat(blocks, repeats) {
			cores <- struct{}{}
			group.Go(func() {
				defer func() { <-cores }()
				seed := firstSeed + 2*k
				before, after := record(b.Context(), cell, "", seed), record(b.Context(), cell, blocked, seed+1)
				settings := rpda.Settings{Model: new(must(compartment.Named(model))), Seed: 1}
				result, err := rpda.FitChanges(b.Context(), before, after, settings)
				t.add(blocked, result, err)
			})
		}
		group.Wait()
	}
	b.ReportMetric(t.all, "all")
	b.ReportMetric(t.refused, "refused")
	b.ReportMetric(100*t.found/t.blocks, "found-%")
	b.ReportMetric(100*t.blamed/t.all, "blamed-%")
	b.ReportMetric(100*t.covering/max(t.intervals, 1), "covering-%")
	b.ReportMetric(t.worst, "worst")
}

func BenchmarkRightTwoCores(b *testing.B) { experiments(b, "rvlm", "rvlm", ownBlocks, repeats) }
func BenchmarkErrM1TwoCores(b *testing.B) { experiments(b, "rvlm", "errm1", ownBlocks, repeats) }
func BenchmarkErrM2TwoCores(b *testing.B) { experiments(b, "rvlm", "errm2", ownBlocks, repeats) }

// The cell has an A current, which the model lacks.
func BenchmarkLackingTwoCores(b *testing.B) { experiments(b, "errm3", "rvlm", ownBlocks, repeats) }

// And it is that current which the drug blocks.
func BenchmarkUnknownTargetTwoCores(b *testing.B) {
	experiments(b, "errm3", "rvlm", []string{"A"}, 2*repeats)
}
