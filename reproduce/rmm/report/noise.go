package report

import (
	"fmt"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	paper "neurofit/reproduce/rmm"
)

// noiseFigure tests the paper's reason for multiple shooting: that teacher forcing amplifies the
// recording's noise. Only the training data's noise changes; the trials and the test segments stay.
func (r Results) noiseFigure(s NoiseSettings) *figure.Figure {
	f := figure.New(1, 3)
	f.Title = "Recording noise in the training data: " + r.label() + "; means with 90% intervals"
	f.RowHeight = 2.4
	levels := each.Of(s.Levels, func(level float64) string { return fmt.Sprint(level) })
	panel := func(column int, label string) *figure.Panel {
		return f.Panel(0, column).XCategories(levels...).Labels("noise (mV)", label)
	}
	scores := panel(0, "test score").YRange(0, 1).HLine(r.chance(), chanceStyle).HLine(mean(r.ceilings()), ceilingStyle)
	leads := panel(1, "MS minus TF").HLine(0, figure.Style{Color: figure.Grey, Width: 0.4})
	capacitances := panel(2, "fitted C (nF)").HLine(trueCapacitance, figure.Style{Color: figure.Grey, Width: 0.4})
	for k, v := range []paper.Variant{bestForcing, bestShooting} {
		style, offset := figure.Style{Color: figure.Color(k), Width: 1.1}, 0.1*float64(k)-0.05
		s.draw(capacitances, offset, style, func(level float64) interval.Estimate {
			return r.capacitance(v.WithNoise(level))
		})
		style.Label = strings.ToUpper(string(v.Training))
		s.draw(scores, offset, style, func(level float64) interval.Estimate {
			return r.tested(v.WithNoise(level)).Mean()
		})
	}
	s.draw(leads, 0, figure.Style{Width: 1.1}, func(level float64) interval.Estimate {
		return r.tested(bestShooting.WithNoise(level)).Minus(r.tested(bestForcing.WithNoise(level))).Mean()
	})
	return f
}

// trueCapacitance is that of a simulated cell's soma and axon together, in nF.
const trueCapacitance = 1

// draw joins an estimate at each level of noise, and marks its interval.
func (s NoiseSettings) draw(
	p *figure.Panel, offset float64, style figure.Style, at func(level float64) interval.Estimate,
) {
	var places, values []float64
	for k, level := range s.Levels {
		e, place := at(level), float64(k)+offset
		places, values = append(places, place), append(values, e.Value)
		if num.Finite(e.Low, e.High) {
			p.Line([]float64{place, place}, []float64{e.Low, e.High}, figure.Style{Color: style.Color, Width: 0.8})
		}
	}
	p.Line(places, values, style).Points(places, values, figure.Style{Color: style.Color, Size: 1.8})
}
