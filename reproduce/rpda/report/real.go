package report

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// RealClaims carry the paper's claims about its CA1 neuron over to another
// cell: on the forecasts, on the charges and on the eigenvalues. The paper does
// not promise that they hold there, so they are our targets.
var RealClaims = [3]ledger.Claim{
	substitute("forecasts", "Fig. 5a",
		"On our substitute cell too, the model from every window predicts the voltage.",
		"71 of 71, on a CA1 neuron"),
	substitute("charges", "Table IV",
		"On our substitute cell too, the charges of a spike vary by only about 15% between windows.",
		"Na 14.4%, K 14.6%"),
	substitute("eigenvalues", "Fig. 5c",
		"On our substitute cell too, the CA1 model's eigenvalues have a fatter tail than ErrM2's.",
		"fatter"),
}

func substitute(id, item, text, paper string) ledger.Claim {
	return claim("ca1-"+id, item, text, paper).As(ledger.Target).On(ledger.Substitute).Because(ledger.StandInData)
}

// goodForecast is the correlation from which a forecast counts as a prediction.
const goodForecast = 0.8

// realStretch is the fits to the stretch of the substitute cell that is shown.
type realStretch struct {
	rpda.Stretch
	data    recording.Recording // The whole recording.
	results []rpda.Result
	outcome rpda.RealOutcome
	judged  []rpda.Stretch // Those behind the claims.
}

func loadRealStretch(ctx context.Context, s scale.Scale, c rpda.RealWindows) (r realStretch, err error) {
	r.data, err = rpda.LoadHVC(ctx)
	if err != nil {
		return r, err
	}
	r.Stretch, r.judged, err = c.Stretches(r.data, s)
	if err != nil {
		return r, err
	}
	r.results, err = rpda.RealFits.Each(ctx, r.Jobs())
	if err != nil {
		return r, err
	}
	r.outcome, err = rpda.RealOutcomes.One(ctx, r.Stretch)
	return r, err
}

// judgeRealCell gives no claim without the recording, since realCharges has then marked them as skipped.
func judgeRealCell(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	first, err := loadRealStretch(ctx, s, rpda.Fig5Settings)
	if errors.Is(err, recordings.ErrUnavailable) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	outcomes, err := rpda.RealOutcomes.Each(ctx, first.judged)
	if err != nil {
		return nil, err
	}
	spread, err := rpda.Ensemble(rpda.Converged(first.results)).Spread()
	if err != nil {
		return nil, err
	}
	return judgeReal(first.outcome, outcomes, spread), nil
}

// drawRealCell makes Fig. 5.
func drawRealCell(ctx context.Context, s scale.Scale, c rpda.RealWindows) (exhibit ledger.Exhibit, err error) {
	stretch, err := loadRealStretch(ctx, s, c)
	if err != nil {
		return exhibit, err
	}
	exhibit.Figure, err = stretch.draw(ctx, s)
	return exhibit, err
}

// realCharges makes Table IV. Without the recording it marks the claims on the cell as skipped.
func realCharges(ctx context.Context, s scale.Scale, c rpda.RealWindows) (exhibit ledger.Exhibit, err error) {
	stretch, err := loadRealStretch(ctx, s, c)
	if errors.Is(err, recordings.ErrUnavailable) {
		for _, unchecked := range RealClaims {
			exhibit.Claims = append(exhibit.Claims, unchecked.Skip("the HVC recording is not available"))
		}
	}
	if err != nil {
		return exhibit, err
	}
	exhibit.Table, err = stretch.tabulate()
	return exhibit, err
}

// judgeReal takes the outcome of the shown stretch, with the spread of its parameters, and those of all
// stretches. The first of these is the shown stretch again, with no more windows than the others.
func judgeReal(first rpda.RealOutcome, stretches []rpda.RealOutcome, parameters method.Spread) []ledger.Row {
	good := func(correlations []float64) []bool {
		return each.Of(correlations, func(r float64) bool { return r > goodForecast })
	}
	goodByStretch := each.Of(stretches, func(o rpda.RealOutcome) []bool { return good(o.Correlations) })
	goodByStretch[0] = good(first.Correlations)
	name := fmt.Sprintf("%% of forecasts whose correlation with the recording exceeds %g", goodForecast)
	allPredict := ledger.Estimated(name, interval.ShareInGroups(goodByStretch), allOf(71)).
		Against("the forecasts played backwards", interval.ShareOf(good(first.Reversed)).Value)

	relativeSpreads := interval.Ratios(parameters.Deviation, parameters.Mean)
	loosest := 100 * slices.Max(each.Of(relativeSpreads, math.Abs))
	pinned := func(ion string, charges func(rpda.RealOutcome) []float64) ledger.Check {
		spreads := each.Of(stretches, func(o rpda.RealOutcome) float64 {
			if len(charges(o)) < 2 { // The models do not even fire the spike.
				return math.Inf(1)
			}
			return percentSpread(charges(o))
		})
		name := "SD of the " + ion + " charge (%)"
		return typicalSize(name, spreads, ledger.AtMost(20)).Against("the loosest parameter", loosest)
	}

	models := len(first.Correlations)
	predictive := models - int(countAtMost(first.Correlations, goodForecast))
	notAllPredict := fmt.Sprintf("it is about models that all predict, and %d of these %d do", predictive, models)
	return []ledger.Row{
		RealClaims[0].Judge(allPredict),
		RealClaims[1].Judge(
			pinned("Na", func(o rpda.RealOutcome) []float64 { return o.Na.Charges }),
			pinned("K", func(o rpda.RealOutcome) []float64 { return o.K.Charges }),
		),
		RealClaims[2].Skip(notAllPredict),
	}
}

func (r realStretch) draw(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	converged := rpda.Converged(r.results)
	spread, err := rpda.Ensemble(converged).Spread()
	if err != nil {
		return nil, err
	}
	loaded, err := loadSweeps(ctx, rpda.Variants[errM2].Shown(s, rpda.Warmed))
	if err != nil {
		return nil, err
	}
	simulated := loaded[0]

	f := figure.New(3, 2)
	f.Title = "The CA1 model on a substitute: a zebra finch HVC neuron"
	f.NoLetters = true // The current belongs to panel a.
	f.RowWeights = []float64{1.1, 0.6, 1.2}
	if err := r.drawTypicalFit(ctx, f); err != nil {
		return nil, err
	}
	envelopes := f.Panel(2, 0).Letter("b").Labels("time from −20 mV (ms)", "current (µA/cm²)")
	envelopes.Title("Least to greatest of " + ledger.Counted(len(r.outcome.Na.Charges), "fit"))
	drawEnvelope(envelopes, r.outcome.Spike, r.outcome.Na, "Na", figure.Vermilion)
	drawEnvelope(envelopes, r.outcome.Spike, r.outcome.K, "K", figure.SkyBlue)
	spectrum := f.Panel(2, 1).Letter("c").LogY().Labels("rank", "eigenvalue")
	scaled := scaleByRange(spread, converged[0].Model.Description.Parameters())
	drawSpectrum(spectrum, scaled.eigenvalues, len(converged), ca1)
	drawSpectrum(spectrum, simulated.byRange.eigenvalues, len(simulated.results), errM2)
	return f, nil
}

// medianFit returns the fit whose forecast is the median one, of those that have a model.
func (r realStretch) medianFit() rpda.Result {
	var fitted []int
	for i, result := range r.results {
		if result.Model != nil {
			fitted = append(fitted, i)
		}
	}
	middle := each.Middle(fitted, func(i int) float64 { return r.outcome.Correlations[i] })
	return r.results[fitted[middle]]
}

// drawTypicalFit shows the median fit's run through its own window, and its forecast.
func (r realStretch) drawTypicalFit(ctx context.Context, f *figure.Figure) error {
	median := r.medianFit()
	reconstruction, err := median.Model.Reconstruct(ctx, r.data)
	if err != nil {
		return err
	}
	run := reconstruction.Recording
	testFrom, testTo := r.Test()
	_, forecast := r.Forecast(ctx, r.data, median)
	drawn := r.data.Window(r.From, testTo)
	step := r.data.Step

	voltage := f.Span(0, 0, 1, 2).Letter("a").Labels("", "voltage (mV)").XRange(r.From, testTo)
	voltage.Trace(drawn.Start, step, drawn.Voltage, figure.Style{Label: "recorded"})
	voltage.Trace(run.Start, step, run.Voltage, figure.Style{Label: "median model: its window", Color: figure.SkyBlue})
	voltage.Trace(testFrom, step, forecast, figure.Style{Label: "its forecast", Color: figure.Vermilion})
	star := figure.Style{Label: "starred spike", Marker: figure.Triangle}
	voltage.Points([]float64{r.outcome.Spike.Time}, []float64{slices.Max(drawn.Voltage) + 8}, star)

	current := f.Span(1, 0, 1, 2).Labels("time (ms)", "current (nA)").XRange(r.From, testTo)
	current.Trace(drawn.Start, step, drawn.Current, figure.Style{Color: figure.Blue})
	return nil
}

func (r realStretch) tabulate() (ledger.Table, error) {
	paper, err := readPaperTable(4)
	if err != nil {
		return ledger.Table{}, err
	}
	table := ledger.Table{Columns: []string{
		"current", "converged fits that fire the spike", "HVC: charge (nC/cm²)", "HVC: SD %",
		"paper's CA1: charge", "paper's CA1: SD %",
	}}
	for i, current := range []method.SpikeCurrent{r.outcome.Na, r.outcome.K} {
		fired := len(current.Charges)
		table.Add(
			paper["ion"][i],
			outOf(float64(fired), fired+current.Missed),
			number(mean(current.Charges)),
			short(percentSpread(current.Charges)),
			paper["mean"][i],
			paper["sd_percent"][i],
		)
	}
	return table, nil
}
