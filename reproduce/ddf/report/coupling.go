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

func couplingFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawCoupling(ctx, s, experiment.HalvedJobs(s), experiment.GridJobs(s), experiment.Conductances)
}

// tunedCoupling keeps the conductances that it tries in proportion to the junction's own.
func tunedCoupling(ctx context.Context, s scale.Scale, c Circuit) (ledger.Exhibit, error) {
	halved := c.cell().inFirst(experiment.HalvedJobs(s), junctionProtocol.cell())
	full := c.cell().inFirst(experiment.GridJobs(s), junctionProtocol.cell())
	factor := c.Conductance / junctionProtocol.Conductance
	conductances := each.Of(experiment.Conductances, func(g float64) float64 { return g * factor })
	return drawCoupling(ctx, s, halved, full, conductances)
}

// drawCoupling draws how well a pair of maps times its spikes against the junction's conductance.
// It takes cells that have trained at two amplitudes, and at one.
func drawCoupling(
	ctx context.Context, s scale.Scale, halved, full []experiment.Job, conductances []float64,
) (ledger.Exhibit, error) {
	f := figure.New(1, cellsInCircuit)
	f.RowHeight = 2.8
	trainings := []struct {
		cells []experiment.Job
		style figure.Style
	}{
		{halved, figure.Style{Label: "trained at two amplitudes", Color: figure.Vermilion, Marker: figure.Dot}},
		{full, figure.Style{Label: "at one", Color: figure.SkyBlue, Marker: figure.Square}},
	}
	for _, training := range trainings {
		var medians [cellsInCircuit][]float64
		for _, conductance := range conductances {
			runs, err := experiment.Circuits.Each(ctx, experiment.CouplingJobs(s, training.cells, conductance))
			if err != nil {
				return ledger.Exhibit{}, err
			}
			for cell := range medians {
				medians[cell] = append(medians[cell], num.Median(cellOf(runs, cell).scores(coincidence)))
			}
			f.Title = fmt.Sprintf("Two maps at a gap junction, against its conductance (%s)", medianOf(len(runs)))
		}
		for cell, curve := range medians {
			f.Panel(0, cell).Line(conductances, curve, training.style)
		}
	}
	for cell := range cellsInCircuit {
		f.Panel(0, cell).Labels("conductance g (mS/cm²)", fmt.Sprintf("cell %d's spike coincidence", cell+1)).
			LogX().XTicks(conductances...).YRange(-0.1, 1.05).
			HLine(coincidence.least, figure.Style{Label: "our limit", Color: figure.Grey, Dashed: true})
	}
	return ledger.Exhibit{Figure: f}, nil
}
