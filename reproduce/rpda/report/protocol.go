package report

import (
	"context"
	"errors"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

func protocol(context.Context, scale.Scale) (*figure.Figure, error) { return Fig2() }

func protocolWith(_ context.Context, _ scale.Scale, c rpda.Stimulation) (ledger.Exhibit, error) {
	f, err := drawProtocol(c)
	return ledger.Exhibit{Figure: f}, err
}

// Fig2 shows the simulated recording and the windows cut from it.
func Fig2() (*figure.Figure, error) { return drawProtocol(rpda.Fig2Settings) }

func drawProtocol(c rpda.Stimulation) (*figure.Figure, error) {
	cell := c.Cell()
	data, dataErr := cell.Load()
	starred, err := cell.Starred()
	if err = errors.Join(dataErr, err); err != nil {
		return nil, err
	}
	f := figure.New(5, 1)
	f.Title = fmt.Sprintf("The RVLM neuron under our stimulus %d (simulated, %s)", c.Stimulus, cell.Form)
	f.NoLetters = true // The paper's has none.
	f.RowHeight = 1.35
	f.RowWeights = []float64{1.2, 0.95, 1.25, 0.9, 0.95}
	drawWindows := func(row int, name string, count int, shift, until float64) {
		p := f.Panel(row, 0).Labels("time (ms)", "window "+name).XRange(0, until)
		last := float64(count)
		p.YRange(-0.1*last, 1.1*last).YTicks(1, (1+last)/2, last)
		bar := figure.Style{Color: figure.Orange, Width: 25 / last}
		for w := 1.0; w <= last; w++ {
			from := (w - 1) * shift
			p.Line([]float64{from, from + c.Length}, []float64{w, w}, bar)
		}
	}

	near := data.Window(0, c.Length+(rpda.NarrowWindowCount-1)*rpda.NarrowShift)
	star := figure.Style{Label: "starred spike", Color: figure.Vermilion, Marker: figure.Triangle}
	zoom := f.Panel(0, 0).Title("Close-up").Labels("", "voltage (mV)").XRange(0, near.Duration())
	zoom.Shade(rpda.SharedFrom, rpda.SharedTo, figure.Style{Label: "charges are summed here", Color: figure.SkyBlue})
	zoom.Trace(0, near.Step, near.Voltage, figure.Style{})
	zoom.Points([]float64{starred.Time}, []float64{45}, star)
	drawWindows(1, "ω", rpda.NarrowWindowCount, rpda.NarrowShift, near.Duration())

	voltage := f.Panel(2, 0).Title("The whole recording").Labels("", "voltage (mV)").XRange(0, data.Duration())
	voltage.Trace(0, data.Step, data.Voltage, figure.Style{})
	current := f.Panel(3, 0).Labels("", "current (nA)").XRange(0, data.Duration())
	current.Trace(0, data.Step, data.Current, figure.Style{Color: figure.Blue})
	drawWindows(4, "w", rpda.WideWindowCount, rpda.WideShift, data.Duration())
	return f, nil
}
