package compare

import (
	"fmt"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
)

// shown is the trial by which a figure shows a method: its first scored seed, not its best.
type shown struct {
	Trial
	label string
}

func (r Result) shown() (all []shown) {
	for _, row := range r.Rows {
		if scored := row.scoredTrials(); len(scored) > 0 {
			all = append(all, shown{scored[0], row.label()})
		}
	}
	return all
}

// ForecastFigure lays each method's forecast over the first test sweep, with a
// close-up of 200 ms around the cell's middle spike.
func (r Result) ForecastFigure() *figure.Figure {
	sweep := r.Problem.Test[0]
	centre := sweep.Start + sweep.Duration()/2
	if spikes := r.Problem.spikes(sweep, sweep.Voltage); len(spikes) > 0 {
		centre = spikes[len(spikes)/2]
	}
	from, to := max(centre-100, sweep.Start), min(centre+100, sweep.Start+sweep.Duration())

	trials := r.shown()
	last := len(trials) // The current takes row 0.
	f := figure.New(last+1, 2)
	f.RowHeight = 1.25
	f.ColumnWeights = []float64{2.4, 1}
	f.NoLetters = true
	f.RowWeights = slices.Repeat([]float64{1}, last+1)
	f.RowWeights[last] = 1.15 // It carries the time axis's label.
	for row := range last + 1 {
		whole, closeUp := f.Panel(row, 0), f.Panel(row, 1)
		x, y := "", "V (mV)"
		if row == last {
			x = "time (ms)"
		}
		if row == 0 {
			y = fmt.Sprintf("I (%s)", sweep.Unit.Symbol())
			style := figure.Style{Color: figure.Grey, Width: 0.6}
			whole.Trace(sweep.Start, sweep.Step, sweep.Current, style)
			closeUp.Trace(sweep.Start, sweep.Step, sweep.Current, style)
		} else {
			trial := trials[row-1]
			r.overlay(whole, trial.Trial, "cell", fmt.Sprintf("%s, seed %d", trial.label, trial.Seed))
			r.overlay(closeUp, trial.Trial, "", "")
		}
		whole.Labels(x, y)
		closeUp.Labels(x, "").XRange(from, to)
	}
	f.Panel(0, 0).Shade(from, to, figure.Style{Label: "close-up", Color: figure.Grey})
	return f
}

// overlay draws a trial's forecast over the first test sweep's voltage, each with its label in the legend.
func (r Result) overlay(p *figure.Panel, trial Trial, sweepLabel, forecastLabel string) {
	sweep := r.Problem.Test[0]
	p.Trace(sweep.Start, sweep.Step, sweep.Voltage, figure.Style{Label: sweepLabel, Width: 0.6})
	style := figure.Style{Label: forecastLabel, Color: r.guideTo(trial.Method).Colour, Width: 0.7}
	p.Forecast(sweep, trial.Forecast, style)
}

// RasterFigure shows the spikes of the cell, with its repeats, and of every
// seed of every method, on the first test sweep.
func (r Result) RasterFigure() *figure.Figure {
	first := r.Problem.Test[0]
	f := figure.New(1, 1)
	panel := f.Panel(0, 0).Labels("time (ms)", "").XRange(first.Start, first.Start+first.Duration())
	var names []string // Of each line, from the bottom. Only the middle one of a method has its name.
	add := func(name string, trains [][]float64, style figure.Style) {
		for i, train := range slices.Backward(trains) {
			panel.Raster(train, float64(len(names)), style)
			if i == len(trains)/2 {
				names = append(names, name)
			} else {
				names = append(names, "")
			}
		}
		names = append(names, "") // A gap between methods.
	}
	for _, row := range slices.Backward(r.Rows) {
		var trains [][]float64
		for _, trial := range row.scoredTrials() {
			trains = append(trains, trial.Spikes)
		}
		if trains != nil {
			add(row.Method, trains, figure.Style{Color: r.guideTo(row.Method).Colour})
		}
	}
	var repeats [][]float64
	for _, k := range groupByStimulus(r.Problem.Test)[0] {
		sweep := r.Problem.Test[k]
		sweep.Start = first.Start
		repeats = append(repeats, r.Problem.spikes(sweep, sweep.Voltage))
	}
	add("cell", repeats, figure.Style{})
	panel.YCategories(names[:len(names)-1]...)
	f.RowHeight = 1 + 0.085*float64(len(names))
	return f
}

// bestIonic returns the best of the ranked methods whose models have ionic currents.
func (r Result) bestIonic() (_ Row, found bool) {
	for _, row := range r.ranked(r.ranking()) {
		if len(row.scoredTrials()[0].Currents) > 0 {
			return row, true
		}
	}
	return Row{}, false
}

// CurrentFigure shows the ionic currents of the best model that has them and did not run away, or returns nil.
func (r Result) CurrentFigure() *figure.Figure {
	row, found := r.bestIonic()
	if !found {
		return nil
	}
	trial := row.scoredTrials()[0]
	sweep := r.Problem.Test[0]
	f := figure.New((len(trial.Currents)+1)/2, 2)
	f.Title = fmt.Sprintf("Ionic currents of the %s model during its forecast", trial.Method)
	f.RowHeight = 1.4
	f.NoLetters = true
	style := figure.Style{Color: r.guideTo(trial.Method).Colour, Width: 0.6}
	for k, current := range trial.Currents {
		panel := f.Panel(k/2, k%2).Title(figure.Printable(current.Name))
		panel.Labels("time (ms)", recording.CurrentUnit(current.Unit).Symbol())
		panel.Trace(sweep.Start, sweep.Step, current.Values, style)
	}
	return f
}
