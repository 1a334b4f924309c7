package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

var embeddingClaim = claim("embedding", "Sec. 5",
	"The delay from mutual information and the dimension from false neighbours give an accurate forecast.",
	"describes these guides, but searches for its own settings").As(ledger.Suggestion).Because(ledger.UnprintedSetting)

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
	row := guided.judge(embeddingClaim, guided.reaches(accuracy, passive.usual()))
	return ledger.Exhibit{Figure: drawGuides(experiment.Diagnose(train)), Claims: []ledger.Row{row}}, nil
}

func tunedGuides(ctx context.Context, s scale.Scale, g Guides) (ledger.Exhibit, error) {
	data := experiment.GuidedJobs(s)[0].Train
	data.To, data.Noise = g.Duration, g.Noise
	train, err := data.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: drawGuides(experiment.Diagnose(train))}, nil
}

func drawGuides(d experiment.Diagnostics) *figure.Figure {
	f := figure.New(1, 2)
	f.Title = "Guides to the embedding of the simulated NaKL voltage"
	f.RowHeight = 2.8
	chosen := func(label string) figure.Style {
		return figure.Style{Label: label, Color: figure.Vermilion, Dashed: true}
	}
	f.Panel(0, 0).Labels("delay τ (samples of 0.02 ms)", "mutual information (bits)").LogY().YTicks(0.5, 1, 2, 4).
		Trace(0, 1, d.Information, figure.Style{}).
		VLine(float64(voltageProtocol.Delay), figure.Style{Label: "our τ", Color: figure.Blue}).
		VLine(float64(d.Delay), chosen(fmt.Sprint("first trough, τ = ", d.Delay)))
	dimensions := each.Upto(len(d.FalseNeighbours), func(i int) float64 { return float64(i + 1) })
	f.Panel(0, 1).Labels("dimension D", "share of false neighbours").
		Title(fmt.Sprint("at τ = ", d.Delay)).XTicks(dimensions...).YRange(0, 1).
		Line(dimensions, d.FalseNeighbours, figure.Style{Marker: figure.Dot}).
		VLine(float64(d.Dimension), chosen(fmt.Sprint("chosen, D = ", d.Dimension)))
	return f
}
