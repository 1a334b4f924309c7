package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"neurofit/lib/figure"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
)

const (
	mostPlottedSweeps   = 10
	mostPlottedChannels = 6
)

// plotFile draws what info found: a raster, the sweeps of a recording, or
// else the channels as they are stored.
func plotFile(cmd *cobra.Command, target, path string, d *recfile.Description) error {
	var f *figure.Figure
	switch d.Kind {
	case recfile.SpikeTimes:
		f = plotTrains(d)
	case recfile.CurrentClamp:
		f = plotSweeps(spreadOut(cmd, withVoltage(d.Sweeps)))
	default:
		f = plotChannels(spreadOut(cmd, d.Sweeps))
		if f == nil {
			return errors.New(path + " has no channel to draw")
		}
	}
	f.Title = figure.Printable(filepath.Base(path))
	f.NoLetters = true
	return write(cmd, figureOutput(target, f))
}

// spreadOut keeps as many sweeps as can be told apart, from first to last.
func spreadOut(cmd *cobra.Command, sweeps []recfile.Sweep) []recfile.Sweep {
	if len(sweeps) <= mostPlottedSweeps {
		return sweeps
	}
	warn(cmd, fmt.Sprintf("drawing %d of the %d sweeps; --sweep picks others", mostPlottedSweeps, len(sweeps)))
	kept := make([]recfile.Sweep, mostPlottedSweeps)
	for i := range kept {
		kept[i] = sweeps[i*(len(sweeps)-1)/(mostPlottedSweeps-1)]
	}
	return kept
}

// plotSweeps gives each sweep's voltage a row, below one for all the currents.
func plotSweeps(sweeps []recfile.Sweep) *figure.Figure {
	currentRows := 0
	if sweeps[0].Recording.Current != nil {
		currentRows = 1
	}
	rows := currentRows + len(sweeps)
	f := figure.New(rows, 1)
	if len(sweeps) > 2 {
		f.RowHeight = 1.3
	}
	if from, to := timeSpan(sweeps); from < to { // All share one time axis.
		for row := range rows {
			f.Panel(row, 0).XRange(from, to)
		}
	}
	for i, sweep := range sweeps {
		rec := sweep.Recording
		style := sweepStyle(i, sweeps)
		if currentRows > 0 && rec.Current != nil {
			currents := f.Panel(0, 0).Labels("", "current ("+rec.Unit.Symbol()+")")
			currents.Trace(rec.Start, rec.Step, rec.Current, style)
		}
		timeLabel := ""
		if i == len(sweeps)-1 {
			timeLabel = "time (ms)"
		}
		style.Label = "" // The panel's title names the sweep.
		panel := f.Panel(currentRows+i, 0).Labels(timeLabel, "voltage (mV)")
		plotVoltage(panel, sweep, style, i == 0)
	}
	return f
}

// timeSpan returns the earliest start and the latest end, in ms.
func timeSpan(sweeps []recfile.Sweep) (from, to float64) {
	from, to = math.Inf(1), math.Inf(-1)
	for _, sweep := range sweeps {
		rec := sweep.Recording
		from = min(from, rec.Start)
		to = max(to, rec.Start+rec.Duration())
	}
	return from, to
}

// plotVoltage draws a sweep with its threshold, and a dot above each spike.
func plotVoltage(panel *figure.Panel, sweep recfile.Sweep, style figure.Style, withLegend bool) {
	rec := sweep.Recording
	found := spike.In(rec)
	for k := range found.Times {
		found.Times[k] += rec.Start
	}
	dots := figure.Style{Color: figure.Vermilion, Marker: figure.Dot, Size: 1.6}
	level := figure.Style{Color: figure.Grey, Dashed: true}
	if withLegend {
		dots.Label, level.Label = "detected spike", "threshold"
	}
	count := len(found.Times)
	above := max(slices.Max(rec.Voltage), found.Threshold) + 5 // mV.
	panel.Title(fmt.Sprintf("sweep %d: spike count %d, threshold %g mV", sweep.Number, count, found.Threshold)).
		Trace(rec.Start, rec.Step, rec.Voltage, style).
		HLine(found.Threshold, level).
		Points(found.Times, slices.Repeat([]float64{above}, count), dots)
}

func sweepStyle(i int, sweeps []recfile.Sweep) figure.Style {
	if len(sweeps) == 1 {
		return figure.Style{}
	}
	return figure.Style{Color: figure.Ramp(i, len(sweeps)), Label: fmt.Sprintf("sweep %d", sweeps[i].Number)}
}

// plotChannels gives each stored channel a row, with the sweeps laid over each other.
func plotChannels(sweeps []recfile.Sweep) *figure.Figure {
	var channels []int
	for k, signal := range sweeps[0].Stored {
		isTrace := signal.Quantity() != raw.Time && len(signal.Values) > 1 && signal.Labels == nil
		if isTrace && len(channels) < mostPlottedChannels {
			channels = append(channels, k)
		}
	}
	if channels == nil {
		return nil
	}
	f := figure.New(len(channels), 1)
	for row, k := range channels {
		first := sweeps[0].Stored[k]
		name := cmp.Or(first.Name, fmt.Sprintf("column %d", k))
		label := fmt.Sprintf("%s (%s)", name, cmp.Or(first.Unit, "no unit"))
		panel := f.Panel(row, 0).Labels("time (ms)", figure.Printable(label))
		for i, sweep := range sweeps {
			if k >= len(sweep.Stored) {
				continue
			}
			style := sweepStyle(i, sweeps)
			if row > 0 { // One legend is enough.
				style.Label = ""
			}
			panel.Trace(sweep.Recording.Start, sweep.Recording.Step, sweep.Stored[k].Values, style)
		}
	}
	return f
}

func plotTrains(d *recfile.Description) *figure.Figure {
	const mostNamed = 20
	f := figure.New(1, 1)
	f.RowHeight = min(1.5+0.15*float64(len(d.Trains)), 7)
	panel := f.Panel(0, 0).Labels("time (ms)", "cell, in the order listed").YRange(-1, float64(len(d.Trains)))
	var names []string
	for i, train := range d.Trains {
		panel.Raster(train.Times, float64(i), figure.Style{Width: 0.5})
		names = append(names, figure.Printable(train.Name))
	}
	if len(names) <= mostNamed {
		panel.Labels("time (ms)", "cell").YCategories(names...)
	}
	return f
}
