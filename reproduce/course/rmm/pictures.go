package rmm

// This file draws the ideas. Its pictures need none of the student's functions.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
)

var (
	truthStyle = figure.Style{Label: "truth", Width: 1.1}
	dataStyle  = figure.Style{Label: "measured", Width: 1.1}
	modelStyle = figure.Style{Label: "model", Color: figure.Vermilion}
	greyStyle  = figure.Style{Color: figure.Grey}
	blueStyle  = figure.Style{Color: figure.Blue}
)

const (
	timeLabel    = "time (ms)"
	voltageLabel = "voltage (mV)"
	outwardLabel = "outward current (nA)"
)

// PuzzlePicture shows the simulated cell, and that its current is no function of its voltage.
func PuzzlePicture() *figure.Figure {
	const shown, level = 1500, -35 // Samples, and mV.
	cell := Training()
	f := figure.New(2, 2)
	f.Title, f.ColumnWeights = "A simulated neuron", []float64{3, 2}
	f.Panel(0, 0).Title("What you inject").Labels("", "current (nA)").
		Trace(0, cell.Step, cell.Current[:shown], figure.Style{Color: figure.Blue, Width: 0.5})
	f.Panel(1, 0).Letter("B").Title("What you measure").Labels(timeLabel, voltageLabel).
		Trace(0, cell.Step, cell.Voltage[:shown], figure.Style{}).
		HLine(level, figure.Style{Color: figure.Vermilion, Dashed: true})
	f.Span(0, 1, 2, 1).Letter("C").Title("What you would like to know").
		Labels(voltageLabel, "the cell's own outward current (nA)").
		Line(cell.Voltage[:shown], cell.Ionic[:shown], figure.Style{Width: 0.5}).
		VLine(level, figure.Style{Color: figure.Vermilion, Dashed: true})
	return f
}

// FilterPicture compares plain filters with the chain, by their answers to one brief pulse.
func FilterPicture() *figure.Figure {
	const dt, samples = 0.2, 200
	taus := []float64{1.5, 4, 10}
	f := figure.New(1, 2)
	f.RowHeight = 2.5
	apart := f.Panel(0, 0).Title("Each fed the voltage: much alike")
	chained := f.Panel(0, 1).Title("In a chain: each has its own shape")
	for k, tau := range taus {
		style := figure.Style{Label: fmt.Sprintf("τ = %g ms", tau), Color: figure.Color(k), Width: 1.3}
		apart.Trace(dt, dt, pulseResponse(taus[k:k+1], dt, samples), style)
		chained.Trace(dt, dt, pulseResponse(taus[:k+1], dt, samples), style)
	}
	for _, p := range []*figure.Panel{apart, chained} {
		p.Labels("time since a pulse of 1 mV (ms)", "state (mV)").YRange(-0.35, 0.5).HLine(0, greyStyle)
	}
	return f
}

// pulseResponse returns the last filter's state after 1 mV for one step.
func pulseResponse(taus []float64, dt float64, samples int) (response []float64) {
	x := advance(make([]float64, len(taus)), 1, taus, dt)
	for range samples {
		response = append(response, x[len(x)-1])
		x = advance(x, 0, taus, dt)
	}
	return response
}

// NetworkPicture shows three units of one input, and their sum.
func NetworkPicture() *figure.Figure {
	units := []Unit{{[]float64{3}, 2, 1}, {[]float64{6}, 0, -1.5}, {[]float64{4}, -2.4, 2}}
	inputs := floats.Span(make([]float64, 101), -1, 1)
	curve := func(units []Unit) (currents []float64) {
		for _, input := range inputs {
			current, _ := network(units, []float64{input})
			currents = append(currents, current)
		}
		return currents
	}
	f := figure.New(1, 2)
	f.RowHeight = 2.4
	each := f.Panel(0, 0).Title("Each unit is a soft step").Labels("input", "current (nA)")
	for j := range units {
		each.Line(inputs, curve(units[j:j+1]), figure.Style{Color: figure.Color(j + 1), Width: 1.3})
	}
	f.Panel(0, 1).Title("Their sum can bend as a neuron's current does").Labels("input", "current (nA)").
		Line(inputs, curve(units), figure.Style{Width: 1.3})
	return f
}

// ModelPicture is a diagram of one step.
func ModelPicture() *figure.Figure {
	f := figure.New(1, 1)
	learned := figure.Style{Color: figure.Vermilion}
	p := f.Panel(0, 0).Title("One step of the model. Orange parts are learned; blue ones are fixed").Diagram(100, 30)
	p.Node(7, 15, 12, 7, "voltage v", greyStyle).Node(28, 5, 14, 7, "filters x", blueStyle)
	p.Node(49, 11, 14, 12, "network", learned).Node(49, 25, 14, 7, "leak", learned)
	p.Node(73, 18, 14, 18, "capacitor", learned).Node(93, 18, 12, 7, "next v", greyStyle)
	p.Text(73, 1.5, "injected current u", figure.Style{})
	for _, a := range [][4]float64{
		{13, 17, 42, 25}, {13, 15, 42, 15}, {13, 13, 21, 6}, {35, 5, 42, 8},
		{56, 25, 66, 23}, {56, 11, 66, 13}, {73, 3.5, 73, 9}, {80, 18, 87, 18},
	} {
		p.Arrow(a[0], a[1], a[2], a[3], figure.Style{})
	}
	return f
}

// aSpike returns a model without a network, and samples that begin so many steps before a spike.
func aSpike(before, length int) (Model, []Sample) {
	cell, settings := Training(), Defaults()
	var samples []Sample
	x := Settled(cell.Voltage[0], settings.Taus, cell.Step).X
	for t, v := range cell.Voltage[:5000] {
		samples = append(samples, Sample{V: v, X: x, U: cell.Current[t], Next: cell.Voltage[t+1]})
		x = advance(x, v, settings.Taus, cell.Step)
	}
	samples = Warm(samples, settings.Taus, cell.Step)
	first := slices.IndexFunc(samples[before:], func(s Sample) bool { return s.V < Threshold && s.Next >= Threshold })
	return NewModel(samples, cell.Step, settings), samples[first : first+length]
}

// closeUp returns a panel with the measured voltage of a few samples.
func closeUp(title string, samples []Sample, dt float64, marker figure.Marker) (*figure.Figure, *figure.Panel) {
	voltage, _, _ := columns(samples, dt)
	f := figure.New(1, 1)
	f.RowHeight = 2.7
	style := dataStyle
	style.Marker = marker
	times := floats.Span(make([]float64, len(samples)), 0, dt*float64(len(samples)-1))
	return f, f.Panel(0, 0).Title(title).Labels(timeLabel, voltageLabel).Line(times, voltage, style)
}

// ForcingPicture shows single steps from measured voltages.
func ForcingPicture() *figure.Figure {
	m, samples := aSpike(10, 20)
	const title = "Teacher forcing, with an untrained model, as a simulated spike rises"
	f, p := closeUp(title, samples, m.Dt, figure.Dot)
	stepStyle := figure.Style{Label: "one step", Color: figure.Vermilion, Width: 1.3}
	errorStyle := figure.Style{Label: "its error", Color: figure.Blue, Width: 1.3}
	for t, s := range samples[:len(samples)-1] {
		next, _ := step(m, s.V, s.X, s.U)
		from, to := float64(t)*m.Dt, float64(t+1)*m.Dt
		p.Line([]float64{from, to}, []float64{s.V, next}, stepStyle)
		p.Line([]float64{to, to}, []float64{next, s.Next}, errorStyle)
	}
	return f
}

// ChainPicture is a diagram of backpropagation.
func ChainPicture() *figure.Figure {
	f := figure.New(1, 1)
	f.RowHeight = 1.9
	back := figure.Style{Color: figure.Vermilion, Width: 1.3}
	p := f.Panel(0, 0).Title("Values flow forwards (black), and slopes flow back (orange)").Diagram(100, 24)
	parameters := []string{"Weights, Bias", "", "Output, Leak, Offset", "InverseC", ""}
	for i, name := range []string{"sums z", "activities a", "current h", "next voltage", "loss L"} {
		x := 8 + 21*float64(i)
		p.Node(x, 17, 14, 9, name, blueStyle)
		if i > 0 {
			p.Arrow(x-14, 19, x-7, 19, figure.Style{}).Arrow(x-7, 15, x-14, 15, back)
		}
		if parameters[i] != "" {
			p.Arrow(x-2, 5.5, x-2, 12.5, figure.Style{}).Arrow(x+2, 12.5, x+2, 5.5, back)
			p.Text(x, 3, parameters[i], figure.Style{})
		}
	}
	return f
}

// ValleyPicture shows plain descent and Adam on the loss (a² + 100·b²)/2.
func ValleyPicture() *figure.Figure {
	const steps, steepness = 40, 100
	f := figure.New(1, 1)
	f.RowHeight = 2.7
	p := f.Panel(0, 0).Title("Forty steps down a narrow valley, whose lowest point is the cross")
	p.Labels("a parameter with a gentle slope", "one with a steep slope").XRange(-4.3, 1).YRange(-0.6, 0.6)
	for _, radius := range []float64{1, 2, 3, 4, 5, 6} {
		var a, b []float64
		for _, angle := range floats.Span(make([]float64, 200), 0, 2*math.Pi) {
			a, b = append(a, radius*math.Cos(angle)), append(b, radius*math.Sin(angle)/math.Sqrt(steepness))
		}
		p.Line(a, b, figure.Style{Color: figure.Fade(figure.Grey, 0.5)})
	}
	descend := func(stepSize float64, move func(slopes []float64) []float64, style figure.Style) {
		a, b := []float64{-4}, []float64{0.4}
		for n := range steps {
			by := move([]float64{a[n], steepness * b[n]})
			a, b = append(a, a[n]+stepSize*by[0]), append(b, b[n]+stepSize*by[1])
		}
		style.Marker, style.Size = figure.Dot, 1.5
		p.Line(a, b, style)
	}
	plain := func(slopes []float64) []float64 { return []float64{-slopes[0], -slopes[1]} }
	descend(0.019, plain, figure.Style{Label: "plain descent, near its largest stable step", Color: figure.Blue})
	memory := NewMemory(2)
	descend(0.14, func(slopes []float64) (move []float64) {
		move, memory = adam(memory, slopes)
		return move
	}, figure.Style{Label: "Adam", Color: figure.Vermilion})
	p.Points([]float64{0}, []float64{0}, figure.Style{Marker: figure.Cross, Size: 5})
	return f
}

// NudgePicture shows the observer's corrections and steps.
func NudgePicture() *figure.Figure {
	const gamma = 0.25
	m, samples := aSpike(10, 30)
	f, p := closeUp("An untrained model meets a simulated spike", samples, m.Dt, figure.Dot)
	starts, measured, injected := Shots(samples, len(samples))
	free := Voltages(observe(m, starts[0], measured, injected, 0))
	p.Trace(0, m.Dt, free[:len(samples)], figure.Style{Label: "free run", Color: figure.Grey, Width: 1.3})
	guesses := Voltages(observe(m, starts[0], measured, injected, gamma))
	nudgeStyle := figure.Style{Label: "nudge, a quarter of the way", Color: figure.Blue, Width: 1.3}
	stepStyle := figure.Style{Label: "step", Color: figure.Vermilion, Width: 1.3}
	for t, v := range measured[:len(samples)-1] {
		now, corrected := float64(t)*m.Dt, guesses[t]+gamma*(v-guesses[t])
		p.Line([]float64{now, now}, []float64{guesses[t], corrected}, nudgeStyle)
		p.Line([]float64{now, now + m.Dt}, []float64{corrected, guesses[t+1]}, stepStyle)
	}
	return f
}

// ShotsPicture shows shots from measured starts, and the gaps between them.
func ShotsPicture() *figure.Figure {
	const s, shots = 30, 6
	m, samples := aSpike(70, s*shots)
	f, p := closeUp("Six shots of an untrained model, on simulated data", samples, m.Dt, figure.NoMarker)
	starts, measured, injected := Shots(samples, s)
	for n, start := range starts {
		from, to := float64(n*s)*m.Dt, float64((n+1)*s)*m.Dt
		shot := Voltages(observe(m, start, measured[n*s:(n+1)*s], injected[n*s:(n+1)*s], 0))
		p.Trace(from, m.Dt, shot, figure.Style{Label: "shot", Color: figure.Vermilion, Width: 1.3})
		p.Points([]float64{from}, shot[:1], figure.Style{Label: "start", Color: figure.Vermilion, Size: 3})
		if n+1 < shots {
			gapStyle := figure.Style{Label: "gap", Color: figure.Blue, Width: 1.5}
			p.Line([]float64{to, to}, []float64{shot[s], starts[n+1].V}, gapStyle)
		}
	}
	return f
}

// PairPicture shows a cell, its partner, and the synaptic current between them.
func PairPicture(cell Cell) *figure.Figure {
	const shown = 12500 // Samples.
	f := figure.New(3, 1)
	f.Title, f.RowHeight = "Two simulated neurons; the partner inhibits our cell", 1.45
	f.Panel(0, 0).Title("The partner").Labels("", voltageLabel).
		Trace(0, cell.Step, cell.Partner.Voltage[:shown], figure.Style{Color: figure.Blue, Width: 0.6})
	f.Panel(1, 0).Title("The outward current through the synapse, which nobody measures").Labels("", "current (nA)").
		Trace(0, cell.Step, cell.Synaptic[:shown], figure.Style{Color: figure.Green, Width: 0.6})
	f.Panel(2, 0).Title("Our cell").Labels(timeLabel, voltageLabel).
		Trace(0, cell.Step, cell.Voltage[:shown], figure.Style{Width: 0.6})
	return f
}
