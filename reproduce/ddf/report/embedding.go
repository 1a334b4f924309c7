package report

import (
	"context"

	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

var embeddingClaim = claim("embedding", "Sec. 5",
	"The τ from mutual information and the D from false neighbours give an accurate forecast.",
	"described; its fits search instead").As(ledger.Suggestion).Because(ledger.UnprintedSetting)

// Embedding reports the two guides to the delay and the dimension, at the scale
// that the environment names.
func Embedding(ctx context.Context) (ledger.Exhibit, error) {
	s, err := scale.FromEnvironment()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return embeddingAt(ctx, s)
}

// embeddingAt is Embedding at a given scale.
func embeddingAt(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	jobs := experiment.GuidedJobs(s)
	results, err := forecast(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	guided := results[0]
	train, err := jobs[guided.typical()].Train.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := repeatTable("embedding")
	guided.addTo(&table, "from the guides")
	return ledger.Exhibit{
		Figure: drawGuides(experiment.Diagnose(train)),
		Table:  table,
		Claims: []ledger.Row{embeddingClaim.Judge(guided.reaches(accuracy, passive.usual()))},
	}, nil
}

func drawGuides(d experiment.Diagnostics) *figure.Figure {
	f := figure.New(1, 2)
	f.Title = "Guides to the embedding of the simulated NaKL voltage"
	f.RowHeight = 2.6
	chosen := figure.Style{Label: "the guide's choice", Color: figure.Vermilion, Dashed: true}
	f.Panel(0, 0).Labels("delay τ (samples of 0.02 ms)", "mutual information (bits)").
		Trace(0, 1, d.Information, figure.Style{}).
		VLine(25, figure.Style{Label: "our fixed τ", Color: figure.Blue}).
		VLine(float64(d.Delay), chosen)
	dimensions := []float64{1, 2, 3, 4, 5, 6}
	f.Panel(0, 1).Labels("dimension D", "false neighbours at the guide's τ").
		XTicks(dimensions...).YRange(0, 1).
		Line(dimensions, d.FalseNeighbours, figure.Style{Marker: figure.Dot}).
		VLine(float64(d.Dimension), chosen)
	return f
}
