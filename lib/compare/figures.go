package compare

import (
	"fmt"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
)

// shown returns the first scored trial of each method: the first seed, not the best.
func (r Result) shown() (trials []Trial, rows []int) {
	for i, row := range r.Rows {
		if scored := row.scoredTrials(); len(scored) > 0 {
			trials, rows = append(trials, scored[0]), append(rows, i)
		}
	}
	return trials, rows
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

	trials, rows := r.shown()
	f := figure.New(len(trials)+1, 2)
	f.RowHeight, f.ColumnWeights, f.NoLetters = 1.25, []float64{2.4, 1}, true
	f.RowWeights = slices.Repeat([]float64{1}, len(trials)+1)
	f.RowWeights[len(trials)] = 1.15 // It carries the time axis's label.
	for column := range 2 {
		panels := []*figure.Panel{f.Panel(0, column).Trace(sweep.Start, sweep.Step, sweep.Current, figure.Style{Color: figure.Grey, Width: 0.6})}
		for i, trial := range trials {
			data, forecast := figure.Style{Width: 0.6}, figure.Style{Color: figure.Vermilion, Width: 0.6}
			if column == 0 {
				data.Label, forecast.Label = "cell", fmt.Sprintf("%s, seed %d", r.Rows[rows[i]].label(), trial.Seed)
			}
			panel := f.Panel(i+1, column).Trace(sweep.Start, sweep.Step, sweep.Voltage, data)
			panels = append(panels, panel.Forecast(sweep, trial.Forecast, forecast))
		}
		for i, panel := range panels {
			x, y := "", "V (mV)"
			if i == 0 {
				y = fmt.Sprintf("I (%s)", sweep.Unit.Symbol())
			}
			if i == len(trials) {
				x = "time (ms)"
			}
			if panel.Labels(x, y); column == 1 {
				panel.Labels(x, "").XRange(from, to)
			}
		}
	}
	f.Panel(0, 0).Shade(from, to, figure.Style{Label: "close-up", Color: figure.Blue})
	return f
}

// RasterFigure shows the spikes of the cell, with its repeats, and of every
// seed of every method, on the first test sweep.
func (r Result) RasterFigure() *figure.Figure {
	p, first := r.Problem, r.Problem.Test[0]
	f := figure.New(1, 1)
	panel := f.Panel(0, 0).Labels("time (ms)", "").XRange(first.Start, first.Start+first.Duration())
	var names []string
	add := func(name string, trains [][]float64, style figure.Style) {
		for i, train := range slices.Backward(trains) {
			panel.Raster(train, float64(len(names)), style)
			if names = append(names, ""); i == len(trains)/2 {
				names[len(names)-1] = name
			}
		}
		names = append(names, "") // A gap between methods.
	}
	for i, row := range slices.Backward(r.Rows) {
		var trains [][]float64
		for _, trial := range row.scoredTrials() {
			trains = append(trains, trial.Spikes)
		}
		if trains != nil {
			add(row.Method, trains, figure.Style{Color: figure.Color(i)})
		}
	}
	var repeats [][]float64
	for _, k := range groupByStimulus(p.Test)[0] {
		sweep := p.Test[k]
		sweep.Start = first.Start
		repeats = append(repeats, p.spikes(sweep, sweep.Voltage))
	}
	add("cell", repeats, figure.Style{})
	panel.YCategories(names[:len(names)-1]...)
	f.RowHeight = 1 + 0.085*float64(len(names))
	return f
}

// CurrentFigure shows the ionic currents of the first model that has them, or
// returns nil.
func (r Result) CurrentFigure() *figure.Figure {
	trials, _ := r.shown()
	i := slices.IndexFunc(trials, func(t Trial) bool { return len(t.Currents) > 0 })
	if i < 0 {
		return nil
	}
	sweep, currents := r.Problem.Test[0], trials[i].Currents
	f := figure.New((len(currents)+1)/2, 2)
	f.RowHeight, f.NoLetters = 1.4, true
	f.Title = fmt.Sprintf("Ionic currents of the %s model during its forecast", trials[i].Method)
	for k, current := range currents {
		f.Panel(k/2, k%2).Title(figure.Printable(current.Name)).Labels("time (ms)", recording.CurrentUnit(current.Unit).Symbol()).
			Trace(sweep.Start, sweep.Step, current.Values, figure.Style{Color: figure.Blue, Width: 0.6})
	}
	return f
}
