package figure

import (
	"fmt"
	"strings"

	"neurofit/lib/recording"
)

// Forecast draws a recording's current above its voltage, with a forecast on
// the same time grid laid over it. The recording may lack a voltage, or its end.
func Forecast(measured recording.Recording, forecast []float64) *Figure {
	return CircuitForecast(recording.Circuit{measured}, [][]float64{forecast})
}

// CircuitForecast is Forecast for several cells, one below the other. Below them it draws any currents of the model.
func CircuitForecast(measured recording.Circuit, forecasts [][]float64, currents ...recording.Series) *Figure {
	f := New(2*len(measured)+len(currents), 1)
	f.RowHeight = 1.85
	for i, cell := range measured {
		f.RowWeights = append(f.RowWeights, 2, 3)
		current := f.Panel(2*i, 0).Labels("", fmt.Sprintf("current (%s)", cell.Unit.Symbol())).
			Trace(cell.Start, cell.Step, cell.Current, Style{Color: Blue, Width: 0.6})
		if len(measured) > 1 {
			current.Title(fmt.Sprintf("cell %d", i+1))
		}
		voltage := f.Panel(2*i+1, 0).Labels("time (ms)", "voltage (mV)")
		if cell.Voltage != nil {
			voltage.Trace(cell.Start, cell.Step, cell.Voltage, Style{Label: "data", Width: 0.7})
		}
		voltage.Forecast(cell, forecasts[i], Style{Label: "forecast", Color: Vermilion, Width: 0.6})
	}
	for k, s := range currents {
		f.RowWeights = append(f.RowWeights, 2.5)
		unit := recording.CurrentUnit(s.Unit).Symbol()
		f.Panel(2*len(measured)+k, 0).Title(Printable(strings.ReplaceAll(s.Name, "_", " "))).
			Labels("time (ms)", fmt.Sprintf("current (%s)", unit)).
			Trace(measured[0].Start, measured[0].Step, s.Values, Style{Color: Green, Width: 0.6})
	}
	return f
}

// Forecast draws the forecast of a sweep. Its start may be the sweep's own voltage, which the model was given.
// That history is shaded, and not drawn as forecast.
func (p *Panel) Forecast(sweep recording.Recording, forecast []float64, style Style) *Panel {
	given := 0
	for given < min(len(sweep.Voltage), len(forecast)-1) && forecast[given] == sweep.Voltage[given] {
		given++
	}
	last := max(given-1, 0)
	if last > 0 {
		shade := Style{Color: Grey}
		if style.Label != "" {
			shade.Label = "history, given"
		}
		p.Shade(sweep.Start, sweep.Time(last), shade)
	}
	return p.Trace(sweep.Time(last), sweep.Step, forecast[last:], style)
}
