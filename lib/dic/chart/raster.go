package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
)

// Raster draws a train of three spikes or more, in a figure so many inches wide. If its spikes would run together,
// the figure has the firing rate over the whole train, and below it the spikes of its start, middle and end.
func Raster(times []float64, width float64) *figure.Figure {
	const spikesPerInch = 14 // That can be told apart, unless they come in bursts.
	fitting := int(spikesPerInch * width)
	seconds := floats.ScaleTo(make([]float64, len(times)), 1e-3, times)
	if len(times) <= fitting {
		f := figure.New(1, 1)
		f.Width, f.RowHeight = width, 1
		f.Panel(0, 0).Raster(seconds, 0, figure.Style{}).YCategories("input").Labels("time (s)", "")
		return f
	}
	f := figure.New(2, 1)
	f.Width, f.RowHeight, f.NoLetters = width, 1.4, true
	whole, closeUps := f.Panel(0, 0), f.Panel(1, 0)
	firingRate(whole, seconds)

	count := min(fitting/2, len(times)/3) // Of the spikes in each stretch.
	stretches := [][]float64{seconds[len(times)-count:], seconds[(len(times)-count)/2:][:count], seconds[:count]}
	length := seconds[len(seconds)-1] - seconds[0]
	for _, stretch := range stretches { // The briefest sets the length of all, so that none is crowded.
		length = min(length, stretch[count-1]-stretch[0])
	}
	var names []string
	for row, stretch := range stretches {
		start := stretch[0]
		shown := slices.Clone(stretch)
		floats.AddConst(-start, shown)
		shown = slices.DeleteFunc(shown, func(t float64) bool { return t > length })
		closeUps.Raster(shown, float64(row), figure.Style{})
		whole.VLine(start+length/2, figure.Style{Color: figure.Blue, Dashed: true})
		names = append(names, fmt.Sprintf("from %.1f s", start))
	}
	closeUps.YCategories(names...).Labels("time in each marked stretch (s)", "")
	return f
}

// firingRate draws the rate in equal bins over a whole train, whose times are in seconds.
func firingRate(panel *figure.Panel, seconds []float64) {
	const mostBins, spikesPerBin = 100, 20
	bins := min(max(len(seconds)/spikesPerBin, 2), mostBins)
	first, last := seconds[0], seconds[len(seconds)-1]
	width := (last - first) / float64(bins)
	centres, rates := make([]float64, bins), make([]float64, bins)
	for _, t := range seconds {
		rates[min(int((t-first)/width), bins-1)] += 1 / width
	}
	for k := range centres {
		centres[k] = first + (float64(k)+0.5)*width
	}
	panel.Line(centres, rates, figure.Style{}).Labels("time (s)", "rate (Hz)")
	panel.XRange(first, last).YRange(0, 1.2*slices.Max(rates))
}
