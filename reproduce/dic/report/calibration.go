package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic/calibration"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// calibrationCheck picks one statistic of each case.
type calibrationCheck struct {
	name      string
	statistic func(calibration.Case) float64
}

var calibrationChecks = []calibrationCheck{
	{"expected coverage", func(c calibration.Case) float64 { return c.Credibility }},
	{"coverage about random points", func(c calibration.Case) float64 { return c.TARP }},
	{"rank of g_s", func(c calibration.Case) float64 { return c.SlowRank }},
	{"rank of g_u", func(c calibration.Case) float64 { return c.UltraSlowRank }},
}

func (c calibrationCheck) of(list dic.ReadingList) []float64 {
	return each.Of(list.Readings, func(r dic.Reading) float64 { return c.statistic(r.Calibration) })
}

// widestGap is our limit: a normal posterior reaches it in rank when it is shifted by an eighth of its
// standard deviation.
const widestGap = 0.05

// judge checks the largest distance from nominal.
func (c calibrationCheck) judge(list dic.ReadingList, view dic.View) ledger.Check {
	gap := interval.Gap(calibration.Gap(c.of(list)), len(list.Readings))
	name := fmt.Sprintf("gap in %s on %s trains", c.name, view)
	check := ledger.Estimated(name, gap, ledger.AtMost(widestGap))
	const control = "a quarter too narrow, and shifted by a quarter of its SD"
	return check.Against(control, calibration.Gap(each.Of(list.Misfits, c.statistic)))
}

// calibrationCurve is one test in the figure, and the claim that it bears on.
type calibrationCurve struct {
	test  dic.Test
	style figure.Style
	claim ledger.Claim
}

// calibrationCurves lists a family's tests. The paper augments trains only during training, so it is judged on
// plain noisy ones. The augmented ones, which are all that its recipe learns from, are the other reading.
func calibrationCurves(s scale.Scale, family string, neurons TestSetSettings) []calibrationCurve {
	text := "The " + strings.ToUpper(family) + " posteriors are calibrated: as sure as they should be."
	calibrated := claim("calibration-"+family, "Appendix", text, "well calibrated; the limit is ours")
	if family == "da" {
		calibrated = calibrated.As(ledger.Target)
		calibrated.Paper = "said of STG alone"
	}
	judged, ours := dic.Judged(s, family), dic.Network{Family: family}
	curve := func(n dic.Network, view dic.View, c ledger.Claim, style figure.Style) calibrationCurve {
		style.Width, style.Label = 1.2, "paper's recipe, "+string(view)
		if n.BuiltIn() {
			style.Label = "ours, " + string(view)
		}
		return calibrationCurve{test: neurons.test(s, n, view), style: style, claim: restingOn(n, c)}
	}
	curves := []calibrationCurve{
		curve(judged, dic.Noisy, calibrated, figure.Style{Color: figure.Black}),
		curve(ours, dic.Noisy, calibrated, figure.Style{Color: figure.Blue}),
		curve(ours, dic.Clean, calibrated, figure.Style{Color: figure.Vermilion}),
	}
	if family == "stg" {
		augmented := beside(calibrated, "augmented",
			"The STG posteriors are calibrated on trains that are jittered, thinned and cropped as in training.")
		dashed := figure.Style{Color: figure.Black, Dashed: true}
		curves = append(curves, curve(judged, dic.Augmented, augmented, dashed))
	}
	return curves
}

// Calibration draws the appendix's checks of the posteriors, a column per family.
func Calibration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawCalibration(ctx, s, testSetProtocol)
}

func drawCalibration(ctx context.Context, s scale.Scale, c TestSetSettings) (ledger.Exhibit, error) {
	f := titled(len(calibrationChecks), 2, "Calibration of the posteriors: a perfect one follows the grey line")
	f.RowHeight, f.RowWeights = 1.75, []float64{1.25, 1, 1, 1} // The first row also holds the legends.
	var claims []ledger.Claim
	gaps := map[ledger.Claim][]ledger.Check{}
	for column, name := range []string{"stg", "da"} {
		curves := calibrationCurves(s, name, c)
		lists, err := dic.Readings.Each(ctx, each.Of(curves, func(c calibrationCurve) dic.Test { return c.test }))
		if err != nil {
			return ledger.Exhibit{}, err
		}
		styles := each.Of(curves, func(c calibrationCurve) figure.Style { return c.style })
		for row, check := range calibrationChecks {
			panel := f.Panel(row, column).Title(strings.ToUpper(name)+": "+check.name).XRange(0, 1)
			check.draw(panel, each.Of(lists, check.of), styles)
			for i, curve := range curves {
				styles[i].Label = ""
				if gaps[curve.claim] == nil {
					claims = append(claims, curve.claim)
				}
				gaps[curve.claim] = append(gaps[curve.claim], check.judge(lists[i], curve.test.View))
			}
		}
	}
	rows := each.Of(claims, func(c ledger.Claim) ledger.Row { return c.Judge(gaps[c]...) })
	return ledger.Exhibit{Figure: f, Claims: rows}, nil
}

// draw draws the statistics of some tests: ranks as a histogram's outline, and others as coverage less its level.
func (c calibrationCheck) draw(panel *figure.Panel, tests [][]float64, styles []figure.Style) {
	guide := figure.Style{Color: figure.Grey}
	if strings.HasPrefix(c.name, "rank") {
		highest := 2.0
		for i, ranks := range tests {
			x, y := outline(ranks)
			panel.Line(x, y, styles[i])
			highest = max(highest, slices.Max(y))
		}
		panel.HLine(1, guide).Labels("rank of the truth among samples", "density").YRange(0, highest)
		return
	}
	levels, reach := floats.Span(make([]float64, 51), 0, 1), 2*widestGap
	for i, statistics := range tests {
		excess := floats.SubTo(make([]float64, len(levels)), calibration.Coverage(statistics, levels), levels)
		panel.Line(levels, excess, styles[i])
		reach = max(reach, floats.Norm(excess, math.Inf(1)))
	}
	panel.HLine(0, guide).Labels("level", "coverage − level").YRange(-reach, reach)
}

// outline returns the corners of a histogram of values from 0 to 1, as a density.
func outline(values []float64) (x, y []float64) {
	const bins = 10
	edges := floats.Span(make([]float64, bins+1), 0, 1)
	below := calibration.Coverage(values, edges)
	for i := range bins {
		height := bins * (below[i+1] - below[i])
		x = append(x, edges[i], edges[i+1])
		y = append(y, height, height)
	}
	return x, y
}
