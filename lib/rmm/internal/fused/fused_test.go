package fused

import (
	"slices"
	"testing"

	"neurofit/lib/rmm/internal/coretest"
)

// Package rmm holds the loss and the gradients to its paper.go. Here one worker gives the expected values.
func TestResultsDoNotDependOnTheWorkerCount(t *testing.T) {
	const steps = 16
	p := coretest.New(4, 2*pieceSamples/steps+7, steps, 0.5) // Three pieces.
	differentiate := func(workers int) (loss float64, gradients []float32) {
		engine, err := Backend{}.NewEngine(p.Layout, workers)
		if err != nil {
			t.Fatal(err)
		}
		byWeights := make([]float32, len(p.Weights))
		loss, err = engine.Gradient(t.Context(), byWeights, p.Weights, p.Batch)
		if err != nil {
			t.Fatal(err)
		}
		return loss, slices.Concat(byWeights, p.Batch.Shots.StartGradient)
	}
	wantLoss, want := differentiate(1)
	if loss, got := differentiate(3); loss != wantLoss || !slices.Equal(got, want) {
		t.Error("three workers give another result than one")
	}
}
