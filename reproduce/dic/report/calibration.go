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

func (c calibrationCheck) judge(list dic.ReadingList, noisy bool) ledger.Check {
	mismatched := each.Of(list.Readings, func(r dic.Reading) float64 { return c.statistic(r.Mismatched) })
	gap := interval.Gap(calibration.Gap(c.of(list)), len(list.Readings))
	check := ledger.Estimated(c.name+", "+trainsName(noisy), gap, ledger.AtMost(0.05))
	return check.Against("another neuron's target", calibration.Gap(mismatched))
}

// Calibration draws the appendix's checks of the posteriors, a row per family.
// The paper's recipe is judged on noisy trains, which are all that it learns from.
func Calibration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	const title = "Calibration, STG above and DA below. " +
		"Black: paper's recipe, noisy trains. Ours: noisy (dashed), clean"
	f := titled(2, len(calibrationChecks), title)
	f.RowHeight = 2
	styles := []figure.Style{
		{Color: figure.Black, Width: 1.2},
		{Color: figure.Blue, Width: 1.2, Dashed: true},
		{Color: figure.Vermilion, Width: 1.2},
	}
	exhibit := ledger.Exhibit{Figure: f}
	for row, name := range []string{"stg", "da"} {
		networks := bothRecipes(s, name)
		tests := []dic.Test{networks[0].On(s, true), networks[1].On(s, true), networks[1].On(s, false)}
		lists, err := dic.Readings.Each(ctx, tests)
		if err != nil {
			return exhibit, err
		}
		gaps := map[dic.Network][]ledger.Check{}
		for column, check := range calibrationChecks {
			panel := f.Panel(row, column).XRange(0, 1).XTicks(0, 0.5, 1)
			for i, test := range tests {
				drawCalibration(panel, check.name, check.of(lists[i]), styles[i])
				gaps[test.Network] = append(gaps[test.Network], check.judge(lists[i], test.Noisy))
			}
		}
		text := "The " + strings.ToUpper(name) + " posteriors are calibrated, by the largest distance from nominal."
		calibrated := claim("calibration-"+name, "Appendix", text, "well calibrated").Because(ledger.ReducedScale)
		if name == "da" {
			calibrated.Kind = ledger.Target
			calibrated.Paper = "said of STG alone"
		}
		for _, n := range networks {
			exhibit.Claims = append(exhibit.Claims, restingOn(n, calibrated).Judge(gaps[n]...))
		}
	}
	return exhibit, nil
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
