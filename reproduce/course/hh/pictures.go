package hh

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
)

const (
	timeLabel    = "time (ms)"
	voltageLabel = "voltage (mV)"
	currentLabel = "current (µA/cm²)"
	shortLabel   = "I (µA/cm²)" // For a low panel.
	pictureDt    = 0.02         // ms.
)

var (
	guide = figure.Style{Color: figure.Grey, Dashed: true}
	model = figure.Style{Color: figure.Vermilion, Width: 1.1}
	gates = []figure.Style{
		{Label: "m", Color: figure.Vermilion, Width: 1.2},
		{Label: "h", Color: figure.Green, Width: 1.2},
		{Label: "n", Color: figure.Blue, Width: 1.2},
	}
)

func respond(current []float64) [][]float64 {
	return simulate(NaKL().field, Rest(), current, pictureDt)
}

// Puzzle draws NaKL under a weak and a strong pulse of current.
func Puzzle() *figure.Figure {
	f := figure.New(2, 2)
	f.Title, f.RowWeights, f.RowHeight = "A simulated neuron under two pulses of current", []float64{1, 1.6}, 1.8
	for i, amplitude := range []float64{3, 10} {
		current := Pulse(amplitude, 10, 110, 130, pictureDt)
		f.Panel(0, i).Trace(0, pictureDt, current, figure.Style{Color: figure.Blue}).
			Title(fmt.Sprintf("%g µA/cm²", amplitude)).YRange(-1, 12).Labels("", shortLabel)
		f.Panel(1, i).Trace(0, pictureDt, Column(respond(current), 0), figure.Style{}).
			YRange(-85, 55).Labels(timeLabel, voltageLabel)
	}
	return f
}

// Circuit draws the passive membrane as a circuit, beside its response to a current.
func Circuit() *figure.Figure {
	f := figure.New(1, 2)
	f.RowHeight = 2.5
	p := f.Panel(0, 0).Diagram(10, 10)
	wire := func(x0, y0, x1, y1 float64) { p.Line([]float64{x0, x1}, []float64{y0, y1}, figure.Style{Width: 1.2}) }
	wire(1.5, 8.5, 8, 8.5)
	wire(1.5, 1.5, 8, 1.5)
	p.Text(4.75, 9.3, "inside, at the voltage V", figure.Style{}).Text(4.75, 0.7, "outside, at 0 mV", figure.Style{})
	p.Arrow(1.5, 1.5, 1.5, 8.5, figure.Style{Color: figure.Blue, Width: 1.2}).Text(1, 5, "I", figure.Style{})
	// The capacitor.
	wire(4.5, 8.5, 4.5, 5.3)
	wire(3.8, 5.3, 5.2, 5.3)
	wire(3.8, 4.7, 5.2, 4.7)
	wire(4.5, 4.7, 4.5, 1.5)
	p.Text(3.3, 5, "C", figure.Style{})
	// The leak: a resistor and a battery.
	p.Line([]float64{8, 8, 8.4, 7.6, 8.4, 7.6, 8, 8}, []float64{8.5, 7.6, 7.3, 6.8, 6.3, 5.8, 5.5, 3.8},
		figure.Style{Width: 1.2})
	wire(7.65, 3.8, 8.35, 3.8)
	wire(7.3, 3.3, 8.7, 3.3)
	wire(8, 3.3, 8, 1.5)
	p.Text(9.2, 6.5, "gL", figure.Style{}).Text(9.3, 3.6, "EL", figure.Style{})

	const current = 3
	cell, times := NaKL(), floats.Span(make([]float64, 200), -4, 18)
	voltage := make([]float64, len(times))
	for k, t := range times {
		voltage[k] = passiveVoltage(t, current, cell.C, cell.GL, cell.EL)
	}
	tau := cell.C / cell.GL
	there := passiveVoltage(tau, current, cell.C, cell.GL, cell.EL)
	f.Panel(0, 1).HLine(cell.EL+current/cell.GL, guide).Line(times, voltage, figure.Style{Width: 1.2}).
		Points([]float64{tau}, []float64{there}, model).TextFrom(tau+0.8, there, "63% of the way at t = τ", model).
		YRange(-56, -43).Title("3 µA/cm² from t = 0").Labels(timeLabel, voltageLabel)
	return f
}

// Gates draws the steady states and time constants of NaKL's gates.
func Gates() *figure.Figure {
	f := figure.New(1, 2)
	f.RowHeight = 2.4
	cell, voltage := NaKL(), floats.Span(make([]float64, 200), -100, 40)
	for i, gate := range []Gate{cell.M, cell.H, cell.N} {
		steady, tau := make([]float64, len(voltage)), make([]float64, len(voltage))
		for k, v := range voltage {
			steady[k], tau[k] = gateKinetics(gate, v)
		}
		f.Panel(0, 0).Line(voltage, steady, gates[i]).Labels(voltageLabel, "steady state (share open)")
		f.Panel(0, 1).Line(voltage, tau, gates[i]).Labels(voltageLabel, "time constant (ms)")
	}
	return f
}

// OneSpike draws a spike of NaKL, with the currents that make it.
func OneSpike() *figure.Figure {
	states := respond(Pulse(10, 1, 3, 10, pictureDt))
	sodium, potassium, leak := make([]float64, len(states)), make([]float64, len(states)), make([]float64, len(states))
	for k, x := range states {
		sodium[k], potassium[k], leak[k] = ionicCurrents(NaKL(), x[0], x[1], x[2], x[3])
	}
	f := figure.New(1, 2)
	f.Title, f.RowHeight = "One simulated spike", 2.4
	f.Panel(0, 0).HLine(NaKL().ENa, guide).HLine(NaKL().EK, guide).
		Text(9, 42, "ENa", figure.Style{}).Text(1, -85, "EK", figure.Style{}).YRange(-95, 60).
		Trace(0, pictureDt, Column(states, 0), figure.Style{Width: 1.2}).Labels(timeLabel, voltageLabel)
	f.Panel(0, 1).Labels(timeLabel, currentLabel).
		Trace(0, pictureDt, sodium, figure.Style{Label: "sodium", Color: figure.Vermilion, Width: 1.2}).
		Trace(0, pictureDt, potassium, figure.Style{Label: "potassium", Color: figure.Blue, Width: 1.2}).
		Trace(0, pictureDt, leak, figure.Style{Label: "leak", Color: figure.Grey, Width: 1.2})
	return f
}

// Arrows draws one cycle of firing in the plane of V and n, with the vector field along it.
func Arrows() *figure.Figure {
	const current, reach = 10, 0.1 // µA/cm², and the ms of motion that an arrow stands for.
	cycle := respond(Pulse(current, 0, 50, 50, pictureDt))[samples(28, pictureDt):samples(45, pictureDt)]
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = "From one simulated spike to the next", 5, 2.8
	p := f.Panel(0, 0).Line(Column(cycle, 0), Column(cycle, 3), figure.Style{Color: figure.Grey, Width: 1.2}).
		Labels(voltageLabel, "n (share open)").XRange(-90, 70).YRange(0.3, 1)
	drawn := cycle[0]
	for _, x := range cycle {
		if math.Hypot((x[0]-drawn[0])/150, (x[3]-drawn[3])/0.7) < 0.25 { // As a share of the axes.
			continue
		}
		tip := eulerStep(NaKL().field, x, current, reach)
		p.Points(x[:1], x[3:], model).Arrow(x[0], x[3], tip[0], tip[3], model)
		drawn = x
	}
	return f
}

// Tangents draws Euler's steps beside the exact response of a passive membrane.
func Tangents() *figure.Figure {
	const current, duration = 3, 12
	cell := NaKL()
	cell.GNa, cell.GK = 0, 0
	exact := make([]float64, samples(duration, pictureDt)+1)
	for k := range exact {
		exact[k] = passiveVoltage(float64(k)*pictureDt, current, cell.C, cell.GL, cell.EL)
	}
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = "A passive membrane, step by step", 5, 2.6
	p := f.Panel(0, 0).Trace(0, pictureDt, exact, figure.Style{Label: "exact", Width: 1.2}).
		Labels(timeLabel, voltageLabel)
	for i, dt := range []float64{2, 0.5} {
		states := simulate(cell.field, []float64{cell.EL, 0, 0, 0}, Pulse(current, 0, duration, duration, dt), dt)
		style := figure.Style{Label: fmt.Sprintf("steps of %g ms", dt), Color: gates[2*i].Color, Marker: figure.Dot}
		p.Line(floats.Span(make([]float64, len(states)), 0, duration), Column(states, 0), style)
	}
	return f
}

// Crossing draws the samples of a spike, and the time at which they cross 0 mV.
func Crossing() *figure.Figure {
	const every, dt = 10, 10 * pictureDt
	var times, voltage []float64
	for k, x := range respond(Pulse(10, 0, 2, 4.5, pictureDt)) {
		if k%every == 0 {
			times, voltage = append(times, float64(k)*pictureDt), append(voltage, x[0])
		}
	}
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = "A simulated spike, sampled every 0.2 ms", 5, 2.6
	f.Panel(0, 0).HLine(0, guide).Text(0.5, 7, "threshold", figure.Style{}).Labels(timeLabel, voltageLabel).
		Line(times, voltage, figure.Style{Label: "samples", Marker: figure.Dot}).
		Points(spikeTimes(voltage, dt, 0), []float64{0},
			figure.Style{Label: "the spike's time", Color: figure.Vermilion, Marker: figure.Ring, Size: 4})
	return f
}

// Trace is a voltage in mV, and its name in a legend.
type Trace struct {
	Label   string
	Voltage []float64
}

// Picture draws the sweep's current and voltage. Each model's voltage is laid over it in a row of its own.
func (s Sweep) Picture(title string, models ...Trace) *figure.Figure {
	rows := max(len(models), 1)
	f := figure.New(1+rows, 1)
	f.Title, f.RowHeight, f.RowWeights = title, 1.6, []float64{1}
	f.Panel(0, 0).Trace(0, s.Dt, s.Current, figure.Style{Color: figure.Blue}).Labels("", shortLabel)
	for row := 1; row <= rows; row++ {
		f.RowWeights = append(f.RowWeights, 1.8)
		f.Panel(row, 0).Trace(0, s.Dt, s.Voltage, figure.Style{Label: "cell", Width: 1.5}).Labels("", voltageLabel)
	}
	f.Panel(rows, 0).Labels(timeLabel, voltageLabel)
	for i, trace := range models {
		style := figure.Style{Label: trace.Label, Color: figure.Vermilion}
		f.Panel(1+i, 0).Trace(0, s.Dt, drawable(trace.Voltage), style)
	}
	return f
}

// States draws a current, and the voltage and gates that it drove.
func States(current []float64, states [][]float64, dt float64) *figure.Figure {
	f := figure.New(3, 1)
	f.Title, f.RowHeight, f.RowWeights = "Your simulated neuron", 1.65, []float64{1, 1.8, 1.8}
	f.Panel(0, 0).Trace(0, dt, current, figure.Style{Color: figure.Blue}).Labels("", shortLabel)
	f.Panel(1, 0).Trace(0, dt, drawable(Column(states, 0)), figure.Style{}).Labels("", voltageLabel)
	for i, style := range gates {
		f.Panel(2, 0).Trace(0, dt, drawable(Column(states, 1+i)), style).Labels(timeLabel, "share open")
	}
	return f
}

// Curve draws y against x.
func Curve(x, y []float64, xLabel, yLabel string) *figure.Figure {
	f := figure.New(1, 1)
	f.Width, f.RowHeight = 5, 2.6
	f.Panel(0, 0).Line(x, y, figure.Style{Color: figure.Vermilion, Marker: figure.Dot, Size: 1.6}).
		Labels(xLabel, yLabel)
	return f
}

// Steps draws side by side the voltages that were simulated with several steps, in ms.
func Steps(steps []float64, voltages [][]float64) *figure.Figure {
	f := figure.New(1, len(steps))
	f.RowHeight = 2.4
	for i, dt := range steps {
		f.Panel(0, i).Trace(0, dt, drawable(voltages[i]), model).Title(fmt.Sprintf("steps of %g ms", dt)).
			XRange(0, dt*float64(len(voltages[i])-1)).YRange(-150, 200).Labels(timeLabel, voltageLabel)
	}
	return f
}

// drawable ends a trace where it runs away, so that its axis stays legible.
func drawable(values []float64) []float64 {
	for k, value := range values {
		if neuron.Diverged(value) {
			return values[:k]
		}
	}
	return values
}
