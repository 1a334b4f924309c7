package dic

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/figure"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
)

const (
	slowLabel, ultraSlowLabel = "slow DIC, g_s", "ultra-slow DIC, g_u"
	voltageLabel              = "voltage (mV)"
)

var (
	scaleNames = []string{"fast", "slow", "ultra-slow"}
	guide      = figure.Style{Color: figure.Grey, Dashed: true}
)

// series is the style of the i-th of several curves or sets of points.
func series(i int, label string) figure.Style {
	return figure.Style{Label: label, Color: figure.Color(i), Width: 1.3}
}

func newFigure(rows, columns int, title string) *figure.Figure {
	f := figure.New(rows, columns)
	f.Title, f.NoLetters = title, true
	return f
}

// span returns n evenly spaced values.
func span(n int, from, to float64) []float64 { return floats.Span(make([]float64, n), from, to) }

func mapped[T any](values []T, f func(T) float64) []float64 {
	results := make([]float64, len(values))
	for i, value := range values {
		results[i] = f(value)
	}
	return results
}

// Neurons simulates neurons, and draws each one's conductances, as multiples of the first's, beside its voltage.
func Neurons(neurons [][]float64) *figure.Figure {
	f := newFigure(len(neurons), 2, "Simulated neurons, without any input")
	f.RowHeight = 1.35
	protocol := population.Protocol{Transient: 3000, Duration: 3600, TraceStep: 0.1}
	for i, response := range respond(neurons, protocol) {
		ratios := floats.DivTo(make([]float64, len(neurons[i])), neurons[i], neurons[0])
		bars := f.Panel(i, 0).Title(fmt.Sprint("neuron ", i+1)).Labels("", "× neuron 1").XCategories(Names()...)
		bars.Bars(span(len(ratios), 0, Leak), ratios, 0.7, series(i, "")).HLine(1, guide)
		bars.YRange(0, max(2.6, slices.Max(ratios))).YTicks(0, 1, 2)
		trace := f.Panel(i, 1).Labels("", "V (mV)").YRange(-80, 60).YTicks(-50, 0, 50)
		trace.Trace(0, response.TraceStep, response.Voltage, figure.Style{Color: figure.Color(i)})
		if i == len(neurons)-1 {
			trace.Labels("time (ms)", "V (mV)")
		}
	}
	return f
}

// Gates draws where the sodium channel's gates settle, and the share of those channels that is then open.
func Gates() *figure.Figure {
	gates, volts := stg().Model.Channels[Na].Gates, span(200, -80, 20)
	m, h := gates[0].SteadyState, gates[1].SteadyState
	open := func(v float64) float64 { return 100 * math.Pow(m(v), 3) * h(v) }
	f := newFigure(1, 2, "The sodium channel, once it has settled")
	f.Panel(0, 0).Labels(voltageLabel, "steady value").
		Line(volts, mapped(volts, m), series(0, "m, which opens")).
		Line(volts, mapped(volts, h), series(1, "h, which closes"))
	f.Panel(0, 1).Labels(voltageLabel, "open share, m³·h (%)").
		Line(volts, mapped(volts, open), figure.Style{Width: 1.3})
	return f
}

// Curves draws the steady current of each of the puzzle's neurons.
func Curves(current func(g []float64, v float64) float64) *figure.Figure {
	f, volts := newFigure(1, 1, "Steady I–V curves of the four neurons"), span(150, -70, -44)
	f.RowHeight = 2.8
	panel := f.Panel(0, 0).Labels(voltageLabel, "steady current (µA/cm²)").HLine(0, guide).VLine(Threshold, guide)
	for i, g := range Four() {
		currents := mapped(volts, func(v float64) float64 { return current(g, v) })
		panel.Line(volts, currents, series(i, fmt.Sprint("neuron ", i+1)))
	}
	return f
}

// Nudge draws how the current answers a small step of the voltage, if each gate relaxes with its own time constant.
// Below it are the weights of the time scales.
func Nudge() *figure.Figure {
	const step = 0.001 // mV.
	g := Four()[0]
	clamp, times := Hold(g, Threshold), floats.LogSpan(make([]float64, 300), 0.01, 10_000)
	answer := func(t float64) float64 {
		later := clamp.withEachGate(func(gate *Gate) { gate.Steady += step * gate.Slope * -math.Expm1(-t/gate.Tau) })
		later.V += step
		return (steadyCurrent(later, g) - steadyCurrent(clamp, g)) / step / g[Leak]
	}
	f := newFigure(2, 1, "Neuron 1, nudged upwards from −51 mV")
	top := f.Panel(0, 0).Labels("time since the nudge (ms)", "ΔI/ΔV, in leaks").LogX().HLine(0, guide)
	top.Line(times, mapped(times, answer), figure.Style{Width: 1.3})
	bottom := f.Panel(1, 0).Labels("a gate's time constant τ (ms)", "weight").LogX()
	for k, tau := range []float64{clamp.Scales.Fast, clamp.Scales.Slow, clamp.Scales.UltraSlow} {
		weight := func(tau float64) float64 { return weights(tau, clamp.Scales)[k] }
		bottom.Line(times, mapped(times, weight), series(k, scaleNames[k])).VLine(tau, guide)
		top.VLine(tau, guide)
	}
	return f
}

// Shares draws what each channel adds to each DIC of the puzzle's first neuron.
func Shares() *figure.Figure {
	g := Four()[0]
	s := sensitivity(Hold(g, Threshold), g[Leak])
	f := newFigure(1, 1, "What each channel of neuron 1 adds to the slope at −51 mV")
	f.RowHeight = 2.6
	panel := f.Panel(0, 0).Labels("", "slope, in leaks").XCategories(Names()...).HLine(0, guide)
	for k, name := range scaleNames {
		offset := 0.25 * float64(k-1)
		shares := floats.MulTo(make([]float64, len(g)), mat.Row(nil, k, s), g)
		panel.Bars(span(len(g), offset, Leak+offset), shares, 0.25, series(k, name))
	}
	return f
}

func box(panel *figure.Panel) *figure.Panel {
	return panel.Labels(slowLabel, ultraSlowLabel).XRange(-20, 20).YRange(0, 20)
}

func scatter(panel *figure.Panel, targets []Target, style figure.Style) {
	panel.Points(Slows(targets), mapped(targets, func(t Target) float64 { return t.UltraSlow }), style)
}

// Plane draws how neurons fire all over the box of targets.
func Plane() *figure.Figure {
	var groups [4][]Target
	for _, c := range Bank(Random(1), 900, libraryMaker()) {
		group := 0
		if firing := spike.Describe(c.Spikes); firing.Class == spike.Bursting {
			switch count := firing.Values[spike.SpikesPerBurst]; {
			case count < 3.5:
				group = 1
			case count < 6.5:
				group = 2
			default:
				group = 3
			}
		}
		groups[group] = append(groups[group], c.Target)
	}
	f := newFigure(1, 1, "Simulated neurons, each placed by its DICs at −51 mV")
	f.RowHeight = 3.2
	panel := box(f.Panel(0, 0))
	for i, name := range []string{"steady spikes", "bursts of up to 3", "bursts of 4 to 6", "bursts of 7 or more"} {
		scatter(panel, groups[i], series(i, name))
	}
	return f
}

// Crossing draws the pairs of CaS and H that give the puzzle's first neuron a wanted g_s, and those that give it
// a wanted g_u, if S stays as it is.
func Crossing() *figure.Figure {
	g := Four()[0]
	clamp := Hold(g, Threshold)
	s, now, wanted := sensitivity(clamp, g[Leak]), dics(clamp, g), []float64{1: -8, 2: 10}
	f := newFigure(1, 1, "Moving neuron 1 to the target (−8, 10) with two of its channels")
	f.RowHeight = 2.6
	panel := f.Panel(0, 0).Labels("conductance of CaS (mS/cm²)", "conductance of H (mS/cm²)")
	caS, h := []float64{20, 50}, []float64{0.2, 0.8}
	caSFor := func(h float64) float64 { return g[CaS] + (wanted[1]-now[1]-s.At(1, H)*(h-g[H]))/s.At(1, CaS) }
	hFor := func(caS float64) float64 { return g[H] + (wanted[2]-now[2]-s.At(2, CaS)*(caS-g[CaS]))/s.At(2, H) }
	panel.Line(mapped(h, caSFor), h, series(1, "g_s = −8")).Line(caS, mapped(caS, hFor), series(2, "g_u = 10"))
	panel.Points(g[CaS:CaS+1], g[H:H+1], figure.Style{Label: "neuron 1 now", Size: 4})
	return f
}
