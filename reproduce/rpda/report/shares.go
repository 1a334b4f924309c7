package report

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

var sharesOfRange = claim("table2-shares", "Table II",
	"Table II's deviations are shares of the search ranges, and not of the means.",
	"headed σ/μ").As(ledger.Target).On(ledger.PaperData)

// sharesInTable2 weighs, from printed numbers alone, what the deviations of the paper's Table II are shares of.
//
// Tables I and II both give the right model's SD over some windows. If both were σ/|p|, their quotient
// would not depend on the range of p. If Table II has σ/(max − min), it follows |p|/(max − min).
func sharesInTable2(context.Context, scale.Scale) (ledger.Exhibit, error) {
	first, firstErr := readPaperTable(1)
	second, secondErr := readPaperTable(2)
	truth, err := trueParameters()
	if err = errors.Join(firstErr, secondErr, err); err != nil {
		return ledger.Exhibit{}, err
	}
	overWindows := func(table paperTable, column string) []float64 {
		return each.Upto(len(truth), func(k int) float64 {
			return table.number(column, k) / first.number("windows_sd_percent", k)
		})
	}
	sizes := each.Upto(len(truth), func(k int) float64 { return math.Abs(truth[k].Value) / width(truth[k]) })
	quotients := overWindows(second, "rvlm_sd_percent")
	controls := overWindows(first, "starts_sd_percent")

	f := figure.New(1, 2)
	f.Title = "The paper's printed SDs of the right model's 40 parameters, over those of Table I's windows"
	f.NoLetters = true
	f.RowHeight = 2.8
	draw := func(column int, title string, values []float64) *figure.Panel {
		p := f.Panel(0, column).Title(title).LogX().LogY().Labels("|true value| / search range", "quotient of SDs")
		return p.Points(sizes, values, figure.Style{Color: figure.Blue, Marker: figure.Dot})
	}
	ends := []float64{slices.Min(sizes), slices.Max(sizes)}
	draw(0, "Table II", quotients).Line(ends, ends, figure.Style{Label: "if shares of the range", Dashed: true})
	draw(1, "Control: Table I's starts", controls)

	const control = "Table I's starts"
	slope, correlation := fitLogarithms(sizes, quotients)
	controlSlope, controlCorrelation := fitLogarithms(sizes, controls)
	row := sharesOfRange.Judge(
		ledger.Measured("slope on log axes", slope, ledger.Within(0.25, 1)).Against(control, controlSlope),
		ledger.Measured("correlation", correlation, ledger.AtLeast(0.8)).Against(control, controlCorrelation),
	)
	return ledger.Exhibit{Figure: f, Claims: []ledger.Row{row}}, nil
}

// fitLogarithms regresses ln y on ln x.
func fitLogarithms(x, y []float64) (slope, correlation float64) {
	x, y = each.Of(x, math.Log), each.Of(y, math.Log)
	_, slope = stat.LinearRegression(x, y, nil, false)
	return slope, stat.Correlation(x, y, nil)
}
