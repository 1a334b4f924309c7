package report

import (
	"context"
	"fmt"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// couplingFigure draws how well a pair of maps times its spikes against the junction's conductance.
func couplingFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	f := figure.New(1, cellsInCircuit)
	f.RowHeight = 2.8
	trainings := []struct {
		cells []experiment.Job
		style figure.Style
	}{
		{experiment.HalvedJobs(s), figure.Style{Label: twoAmplitudes, Color: figure.Vermilion, Marker: figure.Dot}},
		{experiment.GridJobs(s), figure.Style{Label: oneAmplitude, Color: figure.SkyBlue, Marker: figure.Square}},
	}
	for _, training := range trainings {
		var medians [cellsInCircuit][]float64
		for _, conductance := range experiment.Conductances {
			runs, err := experiment.Circuits.Each(ctx, experiment.CouplingJobs(s, training.cells, conductance))
			if err != nil {
				return ledger.Exhibit{}, err
			}
			for cell := range medians {
				medians[cell] = append(medians[cell], num.Median(cellOf(runs, cell).scores(coincidence)))
			}
			f.Title = fmt.Sprintf("DDF neurons in place of two NaKL neurons at a gap junction: medians of %d stimuli",
				len(runs))
		}
		for cell, curve := range medians {
			f.Panel(0, cell).Line(experiment.Conductances, curve, training.style)
		}
	}
	limit := each.Of(experiment.Conductances, func(float64) float64 { return coincidence.least })
	for cell := range cellsInCircuit {
		f.Panel(0, cell).Labels("conductance g (mS/cm²)", fmt.Sprintf("cell %d, %s", cell+1, coincidence.name)).
			LogX().XTicks(experiment.Conductances...).YRange(-0.1, 1.05).
			Line(experiment.Conductances, limit, figure.Style{Label: "our limit", Color: figure.Grey, Dashed: true})
	}
	return ledger.Exhibit{Figure: f}, nil
}
