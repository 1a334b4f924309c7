package report

import (
	"context"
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
	{"TARP", func(c calibration.Case) float64 { return c.TARP }},
	{"rank of g_s", func(c calibration.Case) float64 { return c.SlowRank }},
	{"rank of g_u", func(c calibration.Case) float64 { return c.UltraSlowRank }},
}

func (c calibrationCheck) of(list dic.ReadingList) []float64 {
	return each.Of(list.Readings, func(r dic.Reading) float64 { return c.statistic(r.Calibration) })
}

// judge checks the largest distance from nominal. The limit is ours: a normal posterior reaches it in rank when it
// is shifted by an eighth of its standard deviation.
func (c calibrationCheck) judge(list dic.ReadingList, view dic.View) ledger.Check {
	gap := interval.Gap(calibration.Gap(c.of(list)), len(list.Readings))
	check := ledger.Estimated(c.name+", "+string(view), gap, ledger.AtMost(0.05))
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
func calibrationCurves(s scale.Scale, family string) []calibrationCurve {
	text := "The " + strings.ToUpper(family) + " posteriors are calibrated, by the largest distance from nominal."
	calibrated := claim("calibration-"+family, "Appendix", text, "well calibrated; the limit is ours")
	if family == "da" {
		calibrated = calibrated.As(ledger.Target)
		calibrated.Paper = "said of STG alone"
	}
	judged, ours := dic.Judged(s, family), dic.Network{Family: family}
	curve := func(n dic.Network, view dic.View, c ledger.Claim, style figure.Style) calibrationCurve {
		style.Width = 1.2
		return calibrationCurve{test: n.On(s, view), style: style, claim: restingOn(n, c)}
	}
	curves := []calibrationCurve{
		curve(judged, dic.Noisy, calibrated, figure.Style{Color: figure.Black}),
		curve(ours, dic.Noisy, calibrated, figure.Style{Color: figure.Blue}),
		curve(ours, dic.Clean, calibrated, figure.Style{Color: figure.Vermilion}),
	}
	if family == "stg" {
		augmented := beside(calibrated, "augmented", "They are calibrated on trains that are augmented as in training.")
		dashed := figure.Style{Color: figure.Black, Dashed: true}
		curves = append(curves, curve(judged, dic.Augmented, augmented, dashed))
	}
	return curves
}

// Calibration draws the appendix's checks of the posteriors, a row per family.
func Calibration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	const title = "STG above, DA below. Paper's recipe: noisy (black), augmented (dashed). " +
		"Ours: noisy (blue), clean (red)"
	f := titled(2, len(calibrationChecks), title)
	f.RowHeight = 2
	var claims []ledger.Claim
	gaps := map[ledger.Claim][]ledger.Check{}
	for row, name := range []string{"stg", "da"} {
		curves := calibrationCurves(s, name)
		lists, err := dic.Readings.Each(ctx, each.Of(curves, func(c calibrationCurve) dic.Test { return c.test }))
		if err != nil {
			return ledger.Exhibit{}, err
		}
		for column, check := range calibrationChecks {
			panel := f.Panel(row, column).XRange(0, 1).XTicks(0, 0.5, 1)
			for i, curve := range curves {
				drawCalibration(panel, check.name, check.of(lists[i]), curve.style)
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

// drawCalibration draws ranks as a histogram's outline, and other statistics as
// coverage less its nominal level.
func drawCalibration(panel *figure.Panel, name string, statistics []float64, style figure.Style) {
	guide := figure.Style{Color: figure.Grey}
	if !strings.HasPrefix(name, "rank") {
		levels := floats.Span(make([]float64, 51), 0, 1)
		excess := floats.SubTo(make([]float64, len(levels)), calibration.Coverage(statistics, levels), levels)
		panel.HLine(0, guide).Line(levels, excess, style)
		panel.Labels("nominal level", strings.TrimPrefix(name, "expected ")+" − nominal").YRange(-0.1, 0.1)
		return
	}
	const bins = 10
	edges := floats.Span(make([]float64, bins+1), 0, 1)
	below := calibration.Coverage(statistics, edges)
	var x, y []float64
	for i := range bins {
		height := bins * (below[i+1] - below[i])
		x = append(x, edges[i], edges[i+1])
		y = append(y, height, height)
	}
	panel.HLine(1, guide).Line(x, y, style).Labels(name, "density").YRange(0, 2)
}
