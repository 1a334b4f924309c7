package report

import (
	"context"
	"errors"

	"neurofit/lib/figure"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

func protocol(context.Context, scale.Scale) (*figure.Figure, error) { return Fig2() }

// Fig2 shows the simulated recording and the windows cut from it.
func Fig2() (*figure.Figure, error) {
	const wide, narrow = 11, 41 // The numbers of windows w and ω.
	data, dataErr := rpda.Drawn(0).Load()
	starred, err := rpda.Drawn(0).Starred()
	if err = errors.Join(dataErr, err); err != nil {
		return nil, err
	}
	f := figure.New(4, 1)
	f.Title = "The RVLM neuron under the first of our stimuli (simulated, with φ)"
	f.RowHeight = 1.5
	f.RowWeights = []float64{1.1, 1.5, 0.8, 1}

	near := data.Window(0, rpda.WindowLength+(narrow-1)*rpda.NarrowShift)
	star := figure.Style{Label: "starred spike", Color: figure.Vermilion, Marker: figure.Triangle}
	zoom := f.Panel(0, 0).Labels("", "voltage (mV)")
	zoom.Trace(0, near.Step, near.Voltage, figure.Style{})
	zoom.Points([]float64{starred.Time}, []float64{45}, star)
	zoom.Shade(0, rpda.WindowLength, figure.Style{Label: "ω1", Color: figure.Orange})
	zoom.Shade(near.Duration()-rpda.WindowLength, near.Duration(), figure.Style{Label: "ω41", Color: figure.SkyBlue})

	voltage := f.Panel(1, 0).Labels("", "voltage (mV)").XRange(0, data.Duration())
	voltage.Trace(0, data.Step, data.Voltage, figure.Style{})
	current := f.Panel(2, 0).Labels("", "current (nA)").XRange(0, data.Duration())
	current.Trace(0, data.Step, data.Current, figure.Style{Color: figure.Blue})

	windows := f.Panel(3, 0).Labels("time (ms)", "window w").XRange(0, data.Duration())
	windows.YRange(0, wide+1).YTicks(1, 6, wide)
	bar := figure.Style{Color: figure.Orange, Width: 3}
	for w := 1.0; w <= wide; w++ {
		from := (w - 1) * rpda.WideShift
		windows.Line([]float64{from, from + rpda.WindowLength}, []float64{w, w}, bar)
	}
	return f, nil
}
