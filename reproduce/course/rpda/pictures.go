package rpda

// The pictures that introduce an idea. Those that show a student's results are in results.go.

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/figure"
)

const (
	timeLabel    = "time (ms)"
	voltageLabel = "voltage (mV)"
	misfitLabel  = "misfit (mV RMS)"
	sodiumLabel  = "gNa (mS/cm²)"
)

var (
	names    = []string{"gNa", "gK", "gL"}
	measured = figure.Style{Label: "recording", Width: 1.2}
)

func modelled(label string) figure.Style { return figure.Style{Label: label, Color: figure.Vermilion} }

func span(count int, from, to float64) []float64 {
	return floats.Span(make([]float64, count), from, to)
}

func residualsOf(data Recording, M int) Residuals {
	return func(p []float64) []float64 { return reinject(NaKL.Field(p), Rest, data, M) }
}

func blockName(M int, data Recording) string {
	if M >= len(data.Voltage) {
		return "free run"
	}
	return fmt.Sprintf("M = %d", M)
}

// PuzzlePicture shows the recording, and two models that a squared error ranks against common sense.
func PuzzlePicture() *figure.Figure {
	data, f := Data(), figure.New(3, 1)
	f.Title = "A simulated neuron, and two guesses at its conductances"
	f.RowHeight, f.RowWeights = 1.6, []float64{1, 2, 2}
	f.Panel(0, 0).Trace(0, Dt, data.Current, figure.Style{}).Labels("", "I (µA/cm²)")
	for i, p := range [][]float64{{130, 17, 0.3}, {20, 10, 0.3}} {
		voltage, _ := NaKL.Run(p, data.Current)
		misfit := RMS(moved(voltage, -1, data.Voltage))
		label := fmt.Sprintf("guess %d: misfit %.0f mV RMS", i+1, misfit)
		f.Panel(i+1, 0).Trace(0, Dt, data.Voltage, measured).Trace(0, Dt, voltage, modelled(label)).
			Labels([]string{"", timeLabel}[i], voltageLabel)
	}
	return f
}

// StepPicture shows the four slopes of one long Runge–Kutta step, and where it and Euler's step land.
func StepPicture() *figure.Figure {
	const dt, tick = 1.2, 0.11 // ms.
	decay := func(x []float64, _ float64) []float64 { return []float64{-x[0]} }
	f := figure.New(1, 1)
	f.Title, f.RowHeight = "One very long step of dx/dt = −x", 3
	times := span(60, 0, 1.35)
	exact := make([]float64, len(times))
	for i, t := range times {
		exact[i] = math.Exp(-t)
	}
	panel := f.Panel(0, 0).Line(times, exact, figure.Style{Label: "exact"}).Labels(timeLabel, "x")
	slope := 0.0
	for j, t := range []float64{0, dt / 2, dt / 2, dt} {
		x := 1 + t*slope
		slope = -x
		blue := figure.Style{Color: figure.Blue, Width: 1.6}
		panel.Line([]float64{0, t}, []float64{1, x}, figure.Style{Color: figure.Grey, Dashed: true}).
			Points([]float64{t}, []float64{x}, blue).Arrow(t, x, t+tick, x+tick*slope, blue).
			Text(t-0.02, x-0.08, fmt.Sprint("k", j+1), blue)
	}
	euler := figure.Style{Label: "Euler's step", Color: figure.Orange, Marker: figure.Square, Size: 3.5}
	rk4 := figure.Style{Label: "Runge–Kutta step", Color: figure.Vermilion, Size: 3.5}
	panel.Points([]float64{dt}, []float64{1 - dt}, euler).
		Points([]float64{dt}, rk4Step(decay, []float64{1}, 0, dt), rk4)
	return f
}

// BlockPicture shows a poor model that runs free, and the same model with the data re-injected.
func BlockPicture() *figure.Figure {
	data, p := Data().first(16), []float64{60, 30, 0.3}
	f := figure.New(1, 2)
	f.Title, f.RowHeight = "One poor guess at the conductances (simulated cell)", 2.6
	for column, M := range []int{len(data.Voltage), 16} {
		voltage := moved(data.Voltage, 1, residualsOf(data, M)(p))
		panel := f.Panel(0, column).Title(blockName(M, data)).Labels(timeLabel, voltageLabel).
			Trace(0, Dt, data.Voltage, measured)
		var times, values []float64
		for i := 0; i+M < len(voltage); i += M {
			times, values = append(times, float64(i+M)*Dt), append(values, data.Voltage[i+M])
		}
		panel.Trace(0, Dt, voltage, modelled("model"))
		if len(times) > 0 {
			panel.Points(times, values, figure.Style{Label: "re-injection", Color: figure.Blue, Size: 1.5})
		}
	}
	return f
}

// NudgePicture shows how the voltage answers a small change in gK, and the Jacobian's column for it.
func NudgePicture() *figure.Figure {
	const nudge = 2 // mS/cm²; large, so that it can be seen.
	data := Data().first(6)
	before, _ := NaKL.Run(Truth, data.Current)
	after, _ := NaKL.Run(moved(Truth, nudge, []float64{0, 1, 0}), data.Current)
	column := moved(after, -1, before)
	floats.Scale(1.0/nudge, column)
	f := figure.New(1, 2)
	f.RowHeight = 2.5
	f.Panel(0, 0).Title("Two runs of the model").Labels(timeLabel, voltageLabel).
		Trace(0, Dt, before, figure.Style{Label: "gK = 20"}).Trace(0, Dt, after, modelled("gK = 22"))
	f.Panel(0, 1).Title("Their difference, divided by 2").Labels(timeLabel, "mV per mS/cm²").
		HLine(0, figure.Style{Color: figure.Grey}).Trace(0, Dt, column, figure.Style{Color: figure.Blue})
	return f
}

// MovePicture shows the moves that several values of λ propose from one point.
func MovePicture() (*figure.Figure, error) {
	const M = 8
	data, p := Data().first(16), []float64{120, 42}
	residuals := func(p []float64) []float64 { return residualsOf(data, M)([]float64{p[0], p[1], Truth[2]}) }
	f := figure.New(1, 1)
	f.Title, f.RowHeight, f.Width = "Three moves from one point (simulated cell, M = 8, gL known)", 3.2, 6
	panel := landscape(f.Panel(0, 0), data, M, 40)
	for _, lambda := range []float64{0, 0.1, 1} {
		d, err := dampedMove(jacobian(residuals, p, 1e-6), residuals(p), lambda)
		if err != nil {
			return nil, err
		}
		to := moved(p, 1, d)
		panel.Arrow(p[0], p[1], to[0], to[1], onMap).Text(to[0]+3, to[1]-2.5, fmt.Sprint("λ = ", lambda), onMap)
	}
	return f, nil
}

// LoopPicture is the flow chart of one round of the search.
func LoopPicture() *figure.Figure {
	f := figure.New(1, 1)
	plain, good, bad := figure.Style{}, figure.Style{Color: figure.Green}, figure.Style{Color: figure.Vermilion}
	f.Panel(0, 0).Diagram(100, 40).
		Node(13, 20, 24, 10, "propose a move", figure.Style{Color: figure.Blue}).Arrow(25, 20, 33, 20, plain).
		Node(45, 20, 24, 10, "is the cost lower?", figure.Style{Color: figure.Blue}).
		Arrow(57, 22, 68, 31, good).Text(61, 29, "yes", good).
		Node(83, 34, 30, 10, "go there; be bolder (λ / 10)", good).
		Arrow(57, 18, 68, 9, bad).Text(61, 11, "no", bad).Node(83, 6, 30, 10, "stay; be warier (λ × 10)", bad).
		Line([]float64{68, 13}, []float64{36, 36}, good).Arrow(13, 36, 13, 25, good).
		Line([]float64{68, 13}, []float64{4, 4}, bad).Arrow(13, 4, 13, 15, bad)
	return f
}

// SlicePicture shows the misfit against gNa alone, for four block sizes.
func SlicePicture() *figure.Figure {
	data, f := Data(), figure.New(1, 4)
	f.Title, f.RowHeight = "The misfit against gNa, with gK and gL at their true values (simulated cell)", 2.3
	sodium := span(111, Low[0], High[0])
	for column, M := range []int{2, 32, 512, len(data.Voltage)} {
		misfits := make([]float64, len(sodium))
		for i, gNa := range sodium {
			misfits[i] = RMS(residualsOf(data, M)([]float64{gNa, Truth[1], Truth[2]}))
		}
		f.Panel(0, column).Title(blockName(M, data)).Labels(sodiumLabel, misfitLabel).YRange(0, math.NaN()).
			VLine(Truth[0], figure.Style{Color: figure.Grey, Dashed: true}).Line(sodium, misfits, figure.Style{})
	}
	return f
}

// Protocol is a current with a name.
type Protocol struct {
	Name    string
	Current []float64 // µA/cm².
}

// Protocols returns three experiments of equal length.
func Protocols() []Protocol {
	return []Protocol{{"steps", Data().Current}, {"constant, 30", Steps(80, 30)}, {"constant, 1", Steps(80, 1)}}
}

// ProtocolPicture shows the three experiments, and how much each conductance moves the voltage in each.
func ProtocolPicture() *figure.Figure {
	f := figure.New(2, 3)
	f.Title = "Three experiments on the simulated cell (currents in µA/cm²)"
	for column, protocol := range Protocols() {
		data := Record(protocol.Current, Noise, 1)
		f.Panel(0, column).Title(protocol.Name).Labels("", voltageLabel).YRange(-90, 55).
			Trace(0, Dt, data.Voltage, figure.Style{})
		J := jacobian(residualsOf(data, len(data.Voltage)), Truth, 1e-6)
		for k, name := range names {
			effect := mat.Col(nil, k, J)
			floats.Scale(Truth[k]/1000, effect)
			f.Panel(1, column).Labels(timeLabel, "effect of +0.1% (mV)").
				Trace(0, Dt, effect, figure.Style{Label: name, Color: figure.Color(k)})
		}
	}
	return f
}

// InactivationPicture shows the steady state of the gate h in the cell, and in two wrong models.
func InactivationPicture() *figure.Figure {
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = "The share of sodium channels that are not inactivated", 5.5, 2.5
	voltages := span(71, -95, -25)
	for i, shift := range []float64{0, -5, 5} {
		h := Model{Shift: shift}.inactivation()
		open := make([]float64, len(voltages))
		for j, v := range voltages {
			open[j] = (1 + math.Tanh((v-h.midpoint)/h.width)) / 2
		}
		style := figure.Style{Label: "cell", Width: 1.2}
		if i > 0 {
			style = figure.Style{Label: fmt.Sprintf("shifted by %+g mV", shift), Color: figure.Color(i - 1)}
		}
		f.Panel(0, 0).Line(voltages, open, style).Labels(voltageLabel, "steady state of h")
	}
	return f
}
