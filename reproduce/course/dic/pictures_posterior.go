package dic

import (
	"math"
	"slices"

	"neurofit/lib/figure"
)

var (
	faint = figure.Style{Color: figure.Fade(figure.Grey, 0.5), Size: 1.2}
	truth = figure.Style{Label: "hidden neuron", Marker: figure.Triangle, Size: 4}
	drawn = figure.Style{Label: "posterior", Color: figure.Fade(figure.Vermilion, 0.7), Size: 1.7}
)

// Rejection draws a bank by two of its trains' summaries and by its targets, and marks in both the cases
// that are nearest to the hidden burster.
func Rejection() *figure.Figure {
	bank, hidden := Bank(Random(1), 1500, libraryMaker()), Burster()
	kept := nearestBy(euclidean)(hidden.Spikes, bank, 25)
	nearest := slices.DeleteFunc(slices.Clone(bank), func(c Case) bool { return !slices.Contains(kept, c.Target) })
	f := newFigure(1, 2, "A bank of simulated neurons")
	f.RowHeight = 2.8
	trains := f.Panel(0, 0).Title("what we can measure").LogX().LogY()
	trains.Labels("shortest interval (ms)", "mean interval (ms)")
	targets := box(f.Panel(0, 1).Title("what we want to know"))
	mark := func(cases []Case, style figure.Style) {
		interval := func(k int) []float64 {
			return mapped(cases, func(c Case) float64 { return math.Exp(Summary(c.Spikes)[k]) })
		}
		trains.Points(interval(0), interval(1), style)
		scatter(targets, targetsOf(cases), style)
	}
	mark(bank, faint)
	mark(nearest, figure.Style{Label: "the 25 nearest trains", Color: figure.Vermilion})
	mark([]Case{hidden}, truth)
	return f
}

// Posteriors draws the trains of the hidden burster and spiker, and under each the targets that infer gives for it.
func Posteriors(infer func(spikes []float64) []Target) *figure.Figure {
	f := newFigure(2, 2, "Two simulated trains, and their posteriors")
	f.RowHeight, f.RowWeights = 1.8, []float64{1, 3}
	for i, hidden := range []Case{Burster(), Spiker()} {
		raster := f.Panel(0, i).Labels("time (ms)", "").YCategories("spikes").XRange(0, rasterSpan)
		raster.Raster(aligned(hidden.Spikes), 0, figure.Style{})
		panel := box(f.Panel(1, i))
		scatter(panel, infer(hidden.Spikes), drawn)
		scatter(panel, []Target{hidden.Target}, truth)
	}
	return f
}

const rasterSpan = 1000 // ms.

// aligned returns a stretch of a train that starts just before a burst, or if there are none before a spike.
func aligned(spikes []float64) (times []float64) {
	const margin = 20 // ms.
	pause, first := 0.8*math.Exp(Summary(spikes)[2]), 1
	for first < len(spikes) && spikes[first]-spikes[first-1] < pause {
		first++
	}
	for i := first; i < len(spikes) && spikes[i]-spikes[first]+margin < rasterSpan; i++ {
		times = append(times, spikes[i]-spikes[first]+margin)
	}
	return times
}

// Bending draws a grid and a normal cloud, before and after each of two coupling layers.
func Bending() *figure.Figure {
	layers := []Layer{
		{Moved: 1, Network: func(kept float64) (float64, float64) { return 0.5*kept*kept - 1, -1 }},
		{Moved: 0, Network: func(kept float64) (float64, float64) { return 0.6 * kept, -0.3 }},
	}
	f := newFigure(1, 3, "")
	for count, title := range []string{"a normal cloud", "a layer has moved y[1]", "the next has moved y[0]"} {
		panel := f.Panel(0, count).Title(title).Labels("y[0]", "y[1]").XRange(-3, 3).YRange(-3, 3)
		carry := func(points [][2]float64) (xs, ys []float64) {
			for _, y := range points {
				for _, layer := range layers[:count] {
					y, _ = couple(y, layer.Moved, layer.Network)
				}
				xs, ys = append(xs, y[0]), append(ys, y[1])
			}
			return xs, ys
		}
		xs, ys := carry(gridLines())
		panel.Line(xs, ys, figure.Style{Color: figure.Grey, Width: 0.5})
		random, cloud := Random(1), make([][2]float64, 300)
		for i := range cloud {
			cloud[i] = [2]float64{random.NormFloat64(), random.NormFloat64()}
		}
		xs, ys = carry(cloud)
		panel.Points(xs, ys, figure.Style{Color: drawn.Color, Size: 1})
	}
	return f
}

// gridLines returns points along the lines of a grid, with NaN between the lines.
func gridLines() (points [][2]float64) {
	for axis := range 2 {
		for _, across := range span(5, -2, 2) {
			for _, along := range span(30, -2, 2) {
				var point [2]float64
				point[axis], point[1-axis] = along, across
				points = append(points, point)
			}
			points = append(points, [2]float64{math.NaN(), math.NaN()})
		}
	}
	return points
}

// Intervals draws the 80% intervals of right posteriors and of posteriors that are too sure, in a made-up problem.
func Intervals() *figure.Figure {
	const cases, halfWidth = 20, 1.28 // The central 80% of a normal law, in deviations.
	f := newFigure(1, 2, "Made-up cases: 80% intervals, and the truth as a dot")
	for i, title := range []string{"honest", "too sure"} {
		panel, random := f.Panel(0, i).Title(title).Labels("case", slowLabel).YRange(-20, 20), Random(3)
		for _, x := range span(cases, 1, cases) {
			centre, miss, reach := 4*random.NormFloat64(), 4*random.NormFloat64(), 4*halfWidth/float64(1+2*i)
			style := figure.Style{Label: "covered", Color: figure.Blue, Width: 2}
			if math.Abs(miss) > reach {
				style.Label, style.Color = "missed", figure.Vermilion
			}
			panel.Line([]float64{x, x}, []float64{centre - reach, centre + reach}, style)
			panel.Points([]float64{x}, []float64{centre + miss}, figure.Style{Size: 1.8})
		}
	}
	return f
}

// Rasters draws a hidden neuron's train above the first trains of a population from the prior, and of a fitted one.
func Rasters(hidden []float64, prior, fitted [][]float64) *figure.Figure {
	const shown = 8
	f := newFigure(3, 1, "Simulated trains, each shifted to start alike")
	f.RowHeight, f.RowWeights = 1.5, []float64{2, 4, 4.5}
	styles := []figure.Style{{}, {Color: figure.Grey}, {Color: figure.Vermilion}}
	titles := []string{"the hidden neuron", "neurons from the prior", "neurons from your posterior"}
	for i, trains := range [][][]float64{{hidden}, prior, fitted} {
		trains = trains[:min(len(trains), shown)]
		panel := f.Panel(i, 0).Title(titles[i]).XRange(0, rasterSpan).YCategories(make([]string, len(trains))...)
		for row, spikes := range trains {
			panel.Raster(aligned(spikes), float64(row), styles[i])
		}
		if i == 2 {
			panel.Labels("time (ms)", "")
		}
	}
	return f
}

// Spread draws each conductance of a population, as a multiple of its median.
func Spread(neurons [][]float64) *figure.Figure {
	f := newFigure(1, 1, "The conductances of the fitted population")
	panel := f.Panel(0, 0).Labels("", "× the median").XCategories(Names()...).HLine(1, guide)
	for i := range Names() {
		values := mapped(neurons, func(g []float64) float64 { return g[i] })
		middle, x := median(values), float64(i)
		ratios := mapped(values, func(value float64) float64 { return value / middle })
		panel.Points(span(len(ratios), x-0.25, x+0.25), ratios, figure.Style{Color: drawn.Color, Size: 1.3})
	}
	return f
}
