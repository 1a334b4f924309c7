// Package chart draws a population and its posterior on the panels of a figure.
// The input is black and what the method made of it is vermilion.
package chart

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/neuron/population"
)

// Plane labels a panel as the family's box of DICs.
func Plane(panel *figure.Panel, f family.Family) *figure.Panel {
	panel.Labels("slow DIC, g_s", "ultra-slow DIC, g_u")
	return panel.XRange(f.Slow.Low, f.Slow.High).YRange(f.UltraSlow.Low, f.UltraSlow.High)
}

// Targets marks points of the plane.
func Targets(panel *figure.Panel, targets []family.Target, style figure.Style) *figure.Panel {
	slow, ultraSlow := make([]float64, len(targets)), make([]float64, len(targets))
	for i, target := range targets {
		slow[i], ultraSlow[i] = target.Slow, target.UltraSlow
	}
	return panel.Points(slow, ultraSlow, style)
}

// Density colours the family's box by the density of samples of a posterior.
func Density(panel *figure.Panel, f family.Family, samples []family.Target) *figure.Panel {
	const columns, rows = 80, 40
	centres := func(r family.Range, n int) []float64 {
		return floats.Span(make([]float64, n), r.At(0.5/float64(n)), r.At(1-0.5/float64(n)))
	}
	cell := func(share float64, n int) int { return min(max(int(share*float64(n)), 0), n-1) }
	area := (f.Slow.High - f.Slow.Low) * (f.UltraSlow.High - f.UltraSlow.Low) / (columns * rows)
	density := make([][]float64, rows)
	for i := range density {
		density[i] = make([]float64, columns)
	}
	for _, s := range samples {
		row, column := cell(f.UltraSlow.Share(s.UltraSlow), rows), cell(f.Slow.Share(s.Slow), columns)
		density[row][column] += 1 / (area * float64(len(samples)))
	}
	colors := figure.ColorScale{Label: "posterior density"}
	return Plane(panel, f).Heatmap(centres(f.Slow, columns), centres(f.UltraSlow, rows), density, colors)
}

// Conductances draws a box plot per channel for each of the populations, which
// have a style each. Channels differ a millionfold, so each is shown over its
// median in the first population, which stands under its name.
func Conductances(
	panel *figure.Panel, f family.Family, populations [][][]float64, styles ...figure.Style,
) *figure.Panel {
	names := f.Model.Names()
	width := 0.8 / float64(len(populations)) // Of one box, where channels stand 1 apart.
	for c := range names {
		var median float64
		for p, neurons := range populations {
			values := make([]float64, len(neurons))
			for i, neuron := range neurons {
				values[i] = neuron[c]
			}
			if p == 0 {
				median = slices.Sorted(slices.Values(values))[len(values)/2]
			}
			floats.Scale(1/median, values)
			panel.Box(float64(c)-0.4+width*(float64(p)+0.5), values, 0.8*width, styles[p])
		}
		decimals := max(1-int(math.Floor(math.Log10(median))), 0) // For two significant digits.
		names[c] += "\n" + strconv.FormatFloat(median, 'f', decimals, 64)
	}
	label := strings.TrimSpace(styles[0].Label + " median (mS/cm²)")
	return panel.XCategories(names...).Labels(label, "conductance over median").LogY()
}

// traceSpacing separates stacked traces, in mV.
const traceSpacing = 150

// Traces simulates the first few neurons without input, and stacks span ms of
// their voltage below as much of the train. Each row starts just before its own
// longest pause ends, so that like patterns line up.
func Traces(ctx context.Context, panel *figure.Panel, p *dic.Population, neurons int, span float64) error {
	return NoisyTraces(ctx, panel, p, neurons, span, nil)
}

// NoisyTraces is Traces under the family's noisy current, to set beside a train
// that was recorded under it. A nil source means no noise.
func NoisyTraces(
	ctx context.Context, panel *figure.Panel, p *dic.Population, neurons int, span float64, noise *rand.Rand,
) error {
	shown := p.Conductances[:min(neurons, len(p.Conductances))]
	f := p.Family
	f.Duration = f.Transient + 2*span
	protocol := f.Protocol()
	if noise != nil {
		protocol = f.NoisyProtocol(noise, len(shown))
	}
	protocol.TraceStep = 0.1
	responses, err := population.Simulate(ctx, f.Model, shown, protocol)
	if err != nil {
		return err
	}
	names := []string{"input"}
	for i, response := range responses {
		start := onset(response.Spikes, protocol.Transient, span) - protocol.Transient // ms into the trace.
		from := int(math.Max(start, 0) / response.TraceStep)
		to := min(from+int(span/response.TraceStep), len(response.Voltage))
		trace := slices.Clone(response.Voltage[from:to])
		for k, v := range trace {
			trace[k] = (v+50)/traceSpacing + float64(len(responses)-1-i)
		}
		panel.Trace(0, response.TraceStep, trace, figure.Style{Color: figure.Vermilion, Width: 0.6})
		names = append(names, fmt.Sprint("neuron ", i+1))
	}
	times := slices.Clone(p.Train.Times)
	floats.AddConst(-onset(times, times[0], span), times)
	top := float64(len(responses))
	panel.Raster(slices.DeleteFunc(times, func(t float64) bool { return t < 0 || t > span }), top+0.25, figure.Style{})
	// The scale bar.
	panel.Line([]float64{1.02 * span, 1.02 * span}, []float64{0, 50.0 / traceSpacing}, figure.Style{Width: 1.5})
	panel.TextFrom(1.045*span, 25.0/traceSpacing, "50 mV", figure.Style{})
	slices.Reverse(names)
	panel.YCategories(names...).Labels("time (ms)", "").XRange(0, 1.2*span).YRange(-0.3, top+0.7)
	return nil
}

// onset returns a time shortly before the spike that ends the longest interval
// within span ms of start.
func onset(times []float64, start, span float64) float64 {
	longest, end := 0.0, start
	for i := 1; i < len(times) && times[i] < start+span; i++ {
		if interval := times[i] - times[i-1]; interval > 1.2*longest {
			longest, end = interval, times[i]
		}
	}
	return end - 0.02*span
}

// Span returns a length of trace, in ms, that shows several cycles of the family's rhythms.
func Span(f family.Family) float64 {
	if f.Model.Name == "stg" {
		return 1000
	}
	return 6000
}
