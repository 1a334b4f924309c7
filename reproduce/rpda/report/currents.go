package report

import (
	"context"
	"fmt"
	"image/color"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/ledger"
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
	made, err := drawCurrents(ctx, s, rpda.Fig4Settings)
	return made.Figure, err
}

func drawCurrents(ctx context.Context, s scale.Scale, c rpda.Variations) (ledger.Exhibit, error) {
	ours, err := loadSweeps(ctx, c.Sweeps(s)...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	faults := []string{
		rvlm:  "the right model",
		errM1: "sodium gates m²h",
		errM2: "sodium gates mh",
		errM3: "a needless A current",
		errM4: "m²h, and a needless A current",
		noisy: fmt.Sprintf("the right model, %g mV of noise", c.Noise),
	}
	spike := rpda.Starred // For its length, which all starred spikes share.
	f := figure.New(3, 2)
	f.Title = "Least and greatest currents of the starred spike (simulated RVLM)"
	f.RowHeight = 2.25
	for i, w := range ours {
		title := fmt.Sprintf("%s: %s (%s)", nameOf(i), faults[i], ledger.Counted(len(w.results), "fit"))
		p := f.Panel(i/2, i%2).Letter("abcdef"[i : i+1]).Title(title)
		p.Labels("time from −10 mV (ms)", "current (µA/cm²)")
		drawEnvelope(p, spike, w.currents.Na, "Na", figure.Vermilion)
		drawEnvelope(p, spike, w.currents.K, "K", figure.SkyBlue)
		drawEnvelope(p, spike, w.currents.A, "A", figure.Green)
		for _, actual := range []method.SpikeCurrent{w.reference.True.Na, w.reference.True.K} {
			p.Line(spikeTimes(spike, actual), actual.Low, figure.Style{Label: "true", Dashed: true})
		}
	}
	return ledger.Exhibit{Figure: f}, nil
}
