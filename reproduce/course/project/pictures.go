package project

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
)

var (
	measured = figure.Style{Label: "the cell"}
	modelled = figure.Style{Color: figure.Vermilion}
)

const timeLabel, voltageLabel = "time (ms)", "voltage (mV)"

func newFigure(title string, rows, columns int, rowHeight float64) *figure.Figure {
	f := figure.New(rows, columns)
	f.Title, f.RowHeight, f.NoLetters = figure.Printable(title), rowHeight, true
	return f
}

// beginning returns the part of a cell that the first pictures may show, since it will be the training part.
func beginning(cell Cell) recording.Recording { return cell.Slice(0, cell.Len()*3/10) }

func passiveFit(part recording.Recording) Membrane {
	return fitMembrane(part, quietSteps(part.Len(), SpikeSamples(part.Voltage), 4, 20))
}

// busiest returns the start, in ms, of the stretch of so many ms that has the most spikes.
func busiest(spikes []float64, duration, total float64) (start float64) {
	most := 0
	for from := 0.0; from+duration <= total; from += duration / 5 {
		first, _ := slices.BinarySearch(spikes, from)
		if last, _ := slices.BinarySearch(spikes, from+duration); last-first > most {
			start, most = from, last-first
		}
	}
	return start
}

// Puzzle draws three forecasts with their errors: a constant, a passive membrane, and the cell itself a little late.
func Puzzle(cell Cell) *figure.Figure {
	const late, shown = 3, 400 // ms.
	part := beginning(cell)
	v, shift := part.Voltage, part.Samples(late)
	never := Trigger{Threshold: math.Inf(1), Decay: 1}
	passive := integrateAndFire(passiveFit(part), never, v[0], part.Current, cellStep)
	offset, gain := stat.LinearRegression(passive, v, nil, false) // This gives it the E and R with the least RMSE.
	floats.Scale(gain, passive)
	floats.AddConst(offset, passive)
	forecasts := [][]float64{
		slices.Repeat([]float64{stat.Mean(v, nil)}, len(v)),
		passive,
		slices.Concat(v[:shift], v[:len(v)-shift]),
	}
	names := []string{"A, a constant", "B, a membrane that never fires", "C, a perfect copy of the cell, 3 ms late"}
	from := part.Samples(busiest(SpikeTimes(v), shown, part.Duration()))
	to := from + part.Samples(shown)
	f := newFigure(cell.Name, len(forecasts), 1, 1.6)
	for i, forecast := range forecasts {
		f.Panel(i, 0).Title(fmt.Sprintf("%s: RMSE %.1f mV", names[i], score.RMSE(v, forecast))).
			Labels("", voltageLabel).Trace(part.Time(from), part.Step, v[from:to], figure.Style{}).
			Trace(part.Time(from), part.Step, forecast[from:to], modelled)
	}
	f.Panel(2, 0).Labels(timeLabel, voltageLabel)
	return f
}

// Parts draws the whole recording, with the shares p and q for training and validation. It hides the test's voltage.
func Parts(cell Cell, p, q float64) *figure.Figure {
	train, validation, test := split(cell.Recording, p, q)
	f := newFigure(cell.Name, 2, 1, 1.8)
	f.RowWeights = []float64{1, 1.7}
	end := cell.Duration() / 1000 // s.
	current := f.Panel(0, 0).Labels("", "current ("+cell.Unit.Symbol()+")").XRange(0, end)
	voltage := f.Panel(1, 0).Labels("time (s)", voltageLabel).XRange(0, end)
	for i, part := range []recording.Recording{train, validation, test} {
		style := figure.Style{Label: []string{"training", "validation", "test"}[i], Color: figure.Color(i), Width: 0.4}
		current.Trace(part.Start/1000, part.Step/1000, part.Current, style)
		if style.Label = ""; i < 2 {
			voltage.Trace(part.Start/1000, part.Step/1000, part.Voltage, style)
		}
	}
	voltage.Shade(test.Start/1000, end, figure.Style{Color: figure.Grey}).
		Text((test.Start/1000+end)/2, -20, "not to be seen until the end", figure.Style{})
	return f
}

// Quiet draws the steps around a spike that the fit leaves out, and why: they lie far from the others.
func Quiet(cell Cell) *figure.Figure {
	const before, after, margin = 4, 20, 40 // Samples.
	part := beginning(cell)
	v, spikes := part.Voltage, SpikeSamples(part.Voltage)
	f := newFigure(cell.Name, 1, 2, 2.7)
	if i := slices.IndexFunc(spikes, func(s int) bool { return margin <= s && s+2*margin <= len(v) }); i >= 0 {
		s := spikes[i]
		f.Panel(0, 0).Labels("time from the spike (ms)", voltageLabel).
			Shade(-before*cellStep, after*cellStep, figure.Style{Label: "left out", Color: figure.Orange}).
			Trace(-margin*cellStep, cellStep, v[s-margin:s+2*margin], figure.Style{})
	}
	var x, y [2][]float64 // The steps near a spike, and the quiet ones.
	quiet := quietSteps(len(v), spikes, before, after)
	for n := range len(v) - 1 {
		kind := 0
		if _, isQuiet := slices.BinarySearch(quiet, n); isQuiet {
			kind = 1
		}
		x[kind], y[kind] = append(x[kind], v[n]), append(y[kind], v[n+1]-v[n])
	}
	f.Panel(0, 1).Labels("V(n) (mV)", "V(n+1) − V(n) (mV)").
		Points(x[0], y[0], figure.Style{Label: "near a spike", Color: figure.Orange, Size: 1}).
		Points(x[1], y[1], figure.Style{Label: "quiet", Size: 1})
	return f
}

// Adaptation draws an integrate-and-fire neuron and its threshold, under a step of current.
func Adaptation() *figure.Figure {
	const h = 0.1 // ms.
	trigger := Trigger{Threshold: -50, Jump: 5, Decay: 100}
	current := slices.Concat(make([]float64, 200), slices.Repeat([]float64{0.3}, 1600), make([]float64, 700))
	voltage := integrateAndFire(Membrane{Tau: 10, Rest: -65, Resistance: 100}, trigger, -65, current, h)
	threshold, extra := make([]float64, len(voltage)), 0.0
	for n, v := range voltage {
		if extra *= math.Exp(-h / trigger.Decay); v == Peak {
			extra += trigger.Jump
		}
		threshold[n] = trigger.Threshold + extra
	}
	f := newFigure("A simulated integrate-and-fire neuron", 1, 1, 2.6)
	f.Panel(0, 0).Labels(timeLabel, voltageLabel).
		Shade(20, 180, figure.Style{Label: "a steady current is on", Color: figure.Grey}).
		Trace(0, h, voltage, figure.Style{Label: "voltage", Color: figure.Vermilion}).
		Trace(0, h, threshold, figure.Style{Label: "threshold, θ + A", Color: figure.Blue, Dashed: true, Width: 1.2})
	return f
}

// Luck draws the scores of equally good models on two stretches of data.
func Luck() *figure.Figure {
	const models, ability, luck = 40, 0.5, 0.06
	random := rand.New(rand.NewPCG(2, 1))
	f := newFigure("Made-up scores of 40 models that are all equally good", 1, 1, 2.6)
	panel := f.Panel(0, 0).Labels("", "score, Γ").XCategories("on the data that chose the winners", "on fresh data").
		XRange(-0.4, 1.4)
	scores := make([][]float64, models)
	for i := range scores {
		scores[i] = []float64{ability + luck*random.NormFloat64(), ability + luck*random.NormFloat64()}
	}
	slices.SortFunc(scores, slices.Compare)
	for i, pair := range scores {
		style := figure.Style{Color: figure.Fade(figure.Grey, 0.5), Marker: figure.Dot}
		if i >= models-5 {
			style = figure.Style{Label: "the five winners", Color: figure.Vermilion, Marker: figure.Dot, Width: 1.5}
		}
		panel.Line([]float64{0, 1}, pair, style)
	}
	panel.HLine(ability, figure.Style{Label: "the true ability of each", Dashed: true})
	return f
}

// Splicing draws a spike train in four segments, and a new train that is spliced from them.
func Splicing() *figure.Figure {
	const length = 500 // ms.
	spikes := []float64{60, 130, 390, 720, 1040, 1090, 1150, 1230, 1420, 1610, 1880}
	f := newFigure("A made-up spike train", 2, 1, 1.15)
	f.RowWeights = []float64{1, 1.15} // The lower row also holds the label of the axis.
	for row, picks := range [][]int{{0, 1, 2, 3}, {2, 0, 2, 1}} {
		panel := f.Panel(row, 0).Title([]string{"as recorded", "spliced from the picks 2, 0, 2, 1"}[row]).
			YCategories("").YRange(-0.6, 1.2).XRange(0, 4*length).Labels([]string{"", timeLabel}[row], "")
		for place, pick := range picks {
			start := float64(place) * length
			panel.Shade(start, start+length, figure.Style{Color: figure.Color(pick)}).
				Text(start+length/2, 0.8, fmt.Sprint("segment ", pick), figure.Style{})
		}
		panel.Raster(splice(spikes, length, picks), 0, figure.Style{Width: 1.2})
	}
	return f
}

// Leads draws the leads of one model over another in the bootstrap's draws.
func Leads(title string, leads []float64) *figure.Figure {
	f := newFigure(title, 1, 1, 2.3)
	f.Panel(0, 0).Labels("lead of the adapting neuron over the plain one, in Γ", "draws").
		Histogram(leads, -0.3, 0.5, 64, figure.Style{Color: figure.Blue}).
		VLine(0, figure.Style{Label: "no difference", Dashed: true})
	return f
}

// Traces draws each model over the cell, in the half second in which the cell fires most.
func Traces(title string, cell Run, models ...Run) *figure.Figure {
	const shown = 500 // ms.
	start := busiest(cell.Spikes, shown, cell.Duration())
	from, to := int(start/cellStep), int((start+shown)/cellStep)
	f := newFigure(title, len(models), 1, 1.3+0.9/float64(len(models)))
	for i, model := range models {
		style := figure.Style{Label: model.Name, Color: figure.Vermilion}
		if model.Diverged {
			style.Label += " (diverged)"
		}
		voltage := slices.Clone(model.Voltage[from:to])
		for n, v := range voltage {
			if neuron.Diverged(v) {
				voltage[n] = math.NaN() // It breaks the line.
			}
		}
		f.Panel(i, 0).Labels("", voltageLabel).YRange(-100, 50).
			Trace(start, cellStep, cell.Voltage[from:to], measured).Trace(start, cellStep, voltage, style)
	}
	f.Panel(len(models)-1, 0).Labels("time since the forecast began (ms)", voltageLabel)
	return f
}

// Standings draws each lead and its interval.
func Standings(title string, standings []Standing) *figure.Figure {
	f := newFigure(title, 1, 1, 1.2+0.3*float64(len(standings)))
	panel := f.Panel(0, 0).Labels("lead over the baseline on the test, in Γ", "").
		VLine(0, figure.Style{Label: "the baseline", Dashed: true}).YRange(-0.6, float64(len(standings))-0.4)
	var names []string
	for row, s := range slices.Backward(standings) {
		y := float64(len(standings) - 1 - row)
		names = append(names, s.Name)
		panel.Line([]float64{s.Low, s.High}, []float64{y, y}, figure.Style{Color: figure.Blue, Width: 2}).
			Points([]float64{s.Lead}, []float64{y}, figure.Style{Color: figure.Blue, Size: 3.5})
	}
	panel.YCategories(names...)
	return f
}
