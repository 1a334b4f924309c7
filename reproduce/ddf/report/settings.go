package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/ddf"
	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

const allStates = "the map of all states"

// fullStateScores returns the scores of the voltage when every state is
// observed, in the repeats that last. They show what a good map achieves.
func fullStateScores(ctx context.Context, s scale.Scale) ([]score.Summary, error) {
	results, err := experiment.States.Results(ctx, s)
	lasting := each.Where(results, func(r experiment.StateForecast) bool { return len(r.Forecast) > 0 })
	return each.Of(lasting, func(r experiment.StateForecast) score.Summary {
		return score.Summarize(r.Truth[0], r.Forecast[0], experiment.Step, 0)
	}), err
}

// Bases compares the radial functions and the polynomials.
func Bases(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := forecast(ctx, each.Of(experiment.Bases, func(b ddf.Basis) []experiment.Job { return experiment.BasisJobs(s, b) })...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := repeatTable("basis")
	for i, name := range []string{"Gaussian", "multiquadric", "polynomial, degree 3", "polynomial, degree 4"} {
		results[i].addTo(&table, name)
	}
	gaussian, multiquadric := results[0], results[1]
	asGood := func(m measure) ledger.Check {
		gaps := interval.Differences(multiquadric.scores(m), gaussian.scores(m))
		return ledger.Estimated(m.name+", multiquadric less Gaussian", interval.Median(gaps), ledger.AtLeast(-0.05)).
			Against(backwards, mean(interval.Differences(multiquadric.reversed(m), gaussian.scores(m))))
	}
	fails := func(degree int, polynomial repeats) ledger.Check {
		return ledger.Estimated(fmt.Sprintf("%s, degree %d", coincidence.name, degree), interval.Median(polynomial.scores(coincidence)), ledger.Below(leastCoincidence)).
			Against(allStates, num.Median(each.Of(good, coincidence.of)))
	}
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("other-bases", "Sec. 3", "Another radial function does as well as the Gaussian.", "equivalent results").
			Because(ledger.UnprintedSetting).Judge(asGood(correlation), asGood(coincidence)),
		claim("polynomials-fail", "Sec. 3", "Polynomials of degree 3 or 4 alone cannot represent a neuron.", "they fail").
			Judge(fails(3, results[2]), fails(4, results[3])),
	}}, nil
}

// Centres reports the error against the number of centres, and the fit at the authors' size.
func Centres(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	counts, f := experiment.CentreCounts(s), figure.New(1, 1)
	x := each.Of(counts, func(count int) float64 { return float64(count) })
	panel := f.Panel(0, 0).Labels("centres", "forecast RMSE (mV)").LogX().LogY()
	var byCount [][]float64 // In the end, of the noisiest data.
	for i, noise := range experiment.NoiseLevels {
		byCount = nil
		for _, count := range counts {
			results, err := experiment.Centres.Each(ctx, experiment.CentreJobs(s, noise, count))
			if err != nil {
				return ledger.Exhibit{}, err
			}
			byCount = append(byCount, each.Of(results, experiment.Forecast.Error))
		}
		marker := []figure.Marker{figure.Dot, figure.Square, figure.Triangle}[i]
		panel.Line(x, each.Of(byCount, num.Median), figure.Style{Label: fmt.Sprintf("%g mV of noise", noise), Color: figure.Color(i), Marker: marker})
	}
	f.Title = fmt.Sprintf("Simulated NaKL with noise added in training: medians of %d stimuli, each level with its own search. "+
		"A run that diverged counts as 100 mV.", len(byCount[0]))
	f.RowHeight = 2.8
	jobs := experiment.AuthorsJobs(s)
	authors, err := experiment.Centres.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := repeatTable("centres, without noise")
	repeats(authors).addTo(&table, fmt.Sprint(jobs[0].Centres))

	fewest, fifth, most := byCount[0], byCount[len(counts)-3], byCount[len(counts)-1]
	goodError := num.Median(each.Of(good, func(s score.Summary) float64 { return s.RMSE }))
	return ledger.Exhibit{Figure: f, Table: table, Claims: []ledger.Row{
		claim("more-centres", "App. A.3", "With 2 mV of noise, more centres help up to a modest number and no further.", "expected, not shown").
			As(ledger.Suggestion).Judge(
			ledger.Estimated("RMSE, most centres over fewest", interval.Median(interval.Ratios(most, fewest)), ledger.Below(0.9)).
				Against("the worst run with the fewest", slices.Max(fewest)/num.Median(fewest)),
			ledger.Estimated("RMSE, most centres over a fifth as many", interval.Median(interval.Ratios(most, fifth)), ledger.Above(0.9)).
				Against(allStates, goodError/num.Median(fifth))),
		claim("five-thousand-centres", "App. A.3, A.7", "About 5000 centres on 25,000 samples give an accurate forecast.", "their usual size").
			Because(ledger.UnprintedSetting).Judge(repeats(authors).accurate()...),
	}}, nil
}

// Stimuli reports what a poorly chosen training current does.
func Stimuli(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	weak := experiment.WeakJobs(s)
	results, err := forecast(ctx, experiment.GridJobs(s)[:len(weak)], weak, experiment.FastJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := repeatTable("training current")
	for i, name := range []string{"the usual", "a twentieth as strong", "thirty times as fast"} {
		results[i].addTo(&table, name)
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	usual, unspoilt := results[0].scores(coincidence), num.Median(each.Of(good, coincidence.of))
	lost := func(name string, spoilt repeats) ledger.Check {
		return ledger.Estimated("Γ lost to a "+name+" current", interval.Median(interval.Differences(usual, spoilt.scores(coincidence))), ledger.AtLeast(0.1)).
			Against(allStates+", on the usual current", num.Median(usual)-unspoilt)
	}
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("stimulus", "App. C", "The training current must cover the voltage range, at frequencies that the membrane passes.", "argued, not shown").
			As(ledger.Suggestion).Because(ledger.UnprintedSetting).Judge(lost("weak", results[1]), lost("fast", results[2])),
	}}, nil
}
