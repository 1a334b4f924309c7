package report

import (
	"context"
	"fmt"
	"image/color"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

func spikeTimes(s method.Spike, c method.SpikeCurrent) []float64 {
	return floats.Span(make([]float64, len(c.Low)), -s.Before, s.After)
}

func drawEnvelope(p *figure.Panel, s method.Spike, c method.SpikeCurrent, label string, colour color.Color) {
	if len(c.Low) == 0 {
		return
	}
	times := spikeTimes(s, c)
	p.Band(times, c.Low, c.High, figure.Style{Color: colour})
	p.Line(times, c.Low, figure.Style{Label: label, Color: colour})
	p.Line(times, c.High, figure.Style{Color: colour})
}

// Fig4 shows the least and greatest currents that each variant reconstructs.
func Fig4(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	ours, err := shown(ctx, s, rpda.Warmed, len(rpda.Variants))
	if err != nil {
		return nil, err
	}
	spike := rpda.Starred // For its length, which all starred spikes share.
	f := figure.New(3, 2)
	f.Title = reduced("Currents of the starred spike: range over the windows (simulated RVLM, with φ)", s)
	for i, w := range ours {
		title := fmt.Sprintf("%s, %d fits", nameOf(i), len(w.results))
		p := f.Panel(i/2, i%2).Title(title).Labels("time from −10 mV (ms)", "current (µA/cm²)")
		drawEnvelope(p, spike, w.currents.Na, "Na", figure.Vermilion)
		drawEnvelope(p, spike, w.currents.K, "K", figure.SkyBlue)
		drawEnvelope(p, spike, w.currents.A, "A", figure.Green)
		for _, actual := range []method.SpikeCurrent{w.reference.True.Na, w.reference.True.K} {
			p.Line(spikeTimes(spike, actual), actual.Low, figure.Style{Label: "true", Dashed: true})
		}
	}
	return f, nil
}
