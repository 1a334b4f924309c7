package report

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	paper "neurofit/reproduce/rmm"
)

// The settings that the paper found best.
var (
	bestForcing  = paper.Forced(50, true)
	bestShooting = paper.Shooting(30)
)

// drawnCurrents are the fits of Fig. 5.
var drawnCurrents = []paper.Variant{bestForcing, bestShooting, paper.WithPrior()}

// Fig5 shows free runs with their synaptic currents. Its last row drives the
// model with the measured voltages, which separates shape from burst timing.
func (r Results) Fig5(ctx context.Context) (*figure.Figure, error) {
	return r.fig5(ctx, currentProtocol)
}

func (r Results) fig5(ctx context.Context, s CurrentSettings) (*figure.Figure, error) {
	f := figure.New(6, 3)
	f.Title = "Synaptic currents, shifted to the true mean: " + r.label()
	if !s.Shift || !r.Study.Source.KnowsSynapses() {
		f.Title = "Synaptic currents, as predicted: " + r.label()
	}
	f.NoLetters = true
	f.RowHeight = 1.3
	f.RowWeights = []float64{1.3, 0.9, 1.05, 0.9, 1.05, 1.1}
	for column, v := range s.variants() {
		fit := r.typical(v)
		free, err := fit.Job.Excerpt(ctx, 0)
		if err != nil {
			return nil, err
		}
		driven, err := fit.Job.Excerpt(ctx, 1)
		if err != nil {
			return nil, err
		}
		for cell, truth := range r.Test.Synaptic {
			voltage := r.overlay(f.Panel(cell, column), r.Test.Cells[cell].Voltage, free.Voltage[cell], cell == 0)
			voltage.Labels("", fmt.Sprintf("cell %d (mV)", cell+1))
			into := fmt.Sprintf("into %d (nA)", cell+1)
			r.overlay(f.Panel(2+cell, column), truth, s.asDrawn(truth, free.Synaptic[cell]), false).Labels("", into)
			time := []string{"", "time (s)"}[cell] // Only the bottom row names its axis.
			r.overlay(f.Panel(4+cell, column), truth, s.asDrawn(truth, driven.Synaptic[cell]), false).Labels(time, into)
		}
		f.Panel(0, column).Title(fmt.Sprintf("%s: %.2f", describe(drawnCurrents[column]), fit.testScore()))
		f.Panel(2, column).Title("In the free run")
		f.Panel(4, column).Title("From measured voltage")
	}
	return f, nil
}

// asDrawn returns an excerpt of a predicted current. If that is asked for and the truth is known,
// it is shifted to the true mean over that stretch, as by the authors' plotting script.
func (s CurrentSettings) asDrawn(truth, predicted []float64) []float64 {
	if truth == nil || !s.Shift {
		return predicted
	}
	shifted := slices.Clone(predicted)
	floats.AddConst(mean(paper.Scored(truth)[:len(predicted)])-mean(predicted), shifted)
	return shifted
}
