package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// RealClaims carry the paper's claims about its CA1 neuron over to another
// cell: on the forecasts, on the charges and on the eigenvalues. The paper does
// not promise that they hold there, so they are our targets.
var RealClaims = [3]ledger.Claim{
	substitute("forecasts", "Fig. 5a", "On an HVC neuron too, the CA1 model of every window predicts the voltage.", "71 of 71, on a CA1 neuron"),
	substitute("charges", "Table IV", "There too, a guessed model pins a real spike's charges to about 15%.", "Na 14.4%, K 14.6%"),
	substitute("eigenvalues", "Fig. 5c", "There too, the CA1 eigenvalues have a fatter tail than ErrM2's.", "fatter"),
}

func substitute(id, item, text, paper string) ledger.Claim {
	return claim("ca1-"+id, item, text, paper).As(ledger.Target).On(ledger.Substitute).Because(ledger.StandInData)
}

// goodForecast is the correlation from which a forecast counts as a prediction.
const goodForecast = 0.8

// RealCell returns Fig. 5, with Table IV and the claims, for the substitute
// cell. Its error wraps recordings.ErrUnavailable if the recording is missing.
func RealCell(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	data, err := rpda.LoadHVC(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	stretch, stretches, err := rpda.Stretches(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	results, err := rpda.RealFits.Each(ctx, stretch.Jobs())
	if err != nil {
		return ledger.Exhibit{}, err
	}
	outcomes, err := rpda.RealOutcomes.Each(ctx, append([]rpda.Stretch{stretch}, stretches...))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	outcome, converged := outcomes[0], rpda.Converged(results)
	spread, err := rpda.Ensemble(converged).Spread()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	simulated, err := shown(ctx, s, rpda.AsPrinted, errM2+1)
	if err != nil {
		return ledger.Exhibit{}, err
	}

	f := figure.New(3, 2)
	f.Title, f.RowWeights = reduced("The CA1 model on a substitute: a zebra finch HVC neuron", s), []float64{1.1, 0.6, 1.2}
	if err := drawTypicalFit(ctx, f, data, stretch, results, outcome); err != nil {
		return ledger.Exhibit{}, err
	}
	envelopes := f.Panel(2, 0).Labels("time from −20 mV (ms)", "current (µA/cm²)")
	drawEnvelope(envelopes, outcome.Spike, outcome.Na, "Na, least to greatest", figure.Vermilion)
	drawEnvelope(envelopes, outcome.Spike, outcome.K, "K", figure.SkyBlue)
	spectrum := f.Panel(2, 1).LogY().Labels("rank", "eigenvalue")
	drawSpectrum(spectrum, spread.Eigenvalues, len(converged), errM2+1)
	drawSpectrum(spectrum, simulated[errM2].eigenvalues, len(simulated[errM2].results), errM2)

	table, err := table4(outcome)
	return ledger.Exhibit{Figure: f, Table: table, Claims: judgeReal(outcome, outcomes[1:], spread)}, err
}

func judgeReal(first rpda.RealOutcome, stretches []rpda.RealOutcome, parameters method.Spread) []ledger.Row {
	good := func(correlations []float64) []bool {
		return each.Of(correlations, func(r float64) bool { return r > goodForecast })
	}
	all := append([]rpda.RealOutcome{first}, stretches[1:]...)
	forecasts := interval.ShareInGroups(each.Of(all, func(o rpda.RealOutcome) []bool { return good(o.Correlations) }))
	loosest := 100 * slices.Max(each.Of(interval.Ratios(parameters.Deviation, parameters.Mean), math.Abs))
	pinned := func(ion string, charges func(rpda.RealOutcome) []float64) ledger.Check {
		spreads := each.Of(stretches, func(o rpda.RealOutcome) float64 {
			if len(charges(o)) < 2 { // The models do not even fire the spike.
				return math.Inf(1)
			}
			return percentSpread(charges(o))
		})
		return ledger.Estimated("SD of "+ion+" (%)", interval.Median(spreads), ledger.AtMost(20)).Against("the loosest parameter", loosest)
	}
	predictive := len(first.Correlations) - int(countAtMost(first.Correlations, goodForecast))
	return []ledger.Row{
		RealClaims[0].Judge(ledger.Estimated(fmt.Sprintf("%% of forecasts with r > %g", goodForecast), forecasts, allOf(71)).
			Against("the forecasts played backwards", interval.ShareOf(good(first.Reversed)).Value)),
		RealClaims[1].Judge(
			pinned("Na", func(o rpda.RealOutcome) []float64 { return o.Na.Charges }),
			pinned("K", func(o rpda.RealOutcome) []float64 { return o.K.Charges })),
		RealClaims[2].Skip(fmt.Sprintf("it is about models that all predict, and %d of these %d do", predictive, len(first.Correlations))),
	}
}

// drawTypicalFit shows the model whose forecast is the median one: its run
// through its own window, and that forecast.
func drawTypicalFit(ctx context.Context, f *figure.Figure, data recording.Recording, stretch rpda.Stretch, results []rpda.Result, outcome rpda.RealOutcome) error {
	fitted := each.Where(each.Upto(len(results), func(i int) int { return i }), func(i int) bool { return results[i].Model != nil })
	middle := results[fitted[each.Middle(fitted, func(i int) float64 { return outcome.Correlations[i] })]]
	run, err := middle.Model.Reconstruct(ctx, data)
	if err != nil {
		return err
	}
	testFrom, testTo := stretch.Test()
	_, forecast := stretch.Forecast(ctx, data, middle)
	drawn := data.Window(stretch.From, testTo)
	f.Span(0, 0, 1, 2).Labels("", "voltage (mV)").XRange(stretch.From, testTo).
		Trace(drawn.Start, data.Step, drawn.Voltage, figure.Style{Label: "recorded"}).
		Trace(run.Recording.Start, data.Step, run.Recording.Voltage, figure.Style{Label: "median model: its window", Color: figure.SkyBlue}).
		Trace(testFrom, data.Step, forecast, figure.Style{Label: "its forecast", Color: figure.Vermilion}).
		Points([]float64{outcome.Spike.Time}, []float64{slices.Max(drawn.Voltage) + 8}, figure.Style{Label: "starred spike", Marker: figure.Triangle})
	f.Span(1, 0, 1, 2).Labels("time (ms)", "current (nA)").XRange(stretch.From, testTo).
		Trace(drawn.Start, data.Step, drawn.Current, figure.Style{Color: figure.Blue})
	return nil
}

func table4(outcome rpda.RealOutcome) (ledger.Table, error) {
	paper, err := readPaperTable(4)
	if err != nil {
		return ledger.Table{}, err
	}
	table := ledger.Table{Columns: []string{"current", "converged fits that fire the spike", "HVC: charge (nC/cm²)", "HVC: SD %", "paper's CA1: charge", "paper's CA1: SD %"}}
	for i, current := range []method.SpikeCurrent{outcome.Na, outcome.K} {
		fired := len(current.Charges)
		table.Add(paper["ion"][i], outOf(float64(fired), fired+current.Missed), number(mean(current.Charges)),
			short(percentSpread(current.Charges)), paper["mean"][i], paper["sd_percent"][i])
	}
	return table, nil
}
