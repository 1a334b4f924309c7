package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Centres reports the error against the number of centres, and the fit at the authors' size, with their claims.
func Centres(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	byNoise, err := centreErrors(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	jobs := experiment.AuthorsJobs(s)
	authors, err := experiment.Simulated.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := repeatTable("centres, without noise")
	repeats(authors).addTo(&table, fmt.Sprint(jobs[0].Settings.Centres))
	noisiest := byNoise[len(byNoise)-1]
	return ledger.Exhibit{
		Figure: drawCentres(experiment.CentreCounts(s), byNoise),
		Table:  table,
		Claims: judgeCentres(noisiest, authors, good, passive),
	}, nil
}

// centresFigure is the figure of Centres, which does not need the costly fits at the authors' size.
func centresFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	byNoise, err := centreErrors(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: drawCentres(experiment.CentreCounts(s), byNoise)}, nil
}

// errorsByCount holds, for each of experiment.CentreCounts, the RMSE of every repeat, in mV.
type errorsByCount [][]float64

// centreErrors returns the errors at each of experiment.NoiseLevels.
func centreErrors(ctx context.Context, s scale.Scale) ([]errorsByCount, error) {
	byNoise := make([]errorsByCount, len(experiment.NoiseLevels))
	for i, noise := range experiment.NoiseLevels {
		for _, count := range experiment.CentreCounts(s) {
			results, err := experiment.Centres.Each(ctx, experiment.CentreJobs(s, noise, count))
			if err != nil {
				return nil, err
			}
			byNoise[i] = append(byNoise[i], each.Of(results, experiment.Forecast.Error))
		}
	}
	return byNoise, nil
}

func drawCentres(counts []int, byNoise []errorsByCount) *figure.Figure {
	stimuli := len(byNoise[0][0])
	f := figure.New(1, 1)
	f.Title = fmt.Sprintf("Simulated NaKL with noise added in training: medians of %d stimuli, "+
		"each level with its own search. "+
		"A point is missing where the median run diverged, or erred by over 100 mV.", stimuli)
	f.RowHeight = 2.8
	panel := f.Panel(0, 0).Labels("centres", "forecast RMSE (mV)").LogX().LogY()
	markers := []figure.Marker{figure.Dot, figure.Square, figure.Triangle}
	for i, noise := range experiment.NoiseLevels {
		style := figure.Style{Label: fmt.Sprintf("%g mV of noise", noise), Color: figure.Color(i), Marker: markers[i]}
		var x, y []float64
		for k, median := range each.Of(byNoise[i], num.Median) {
			if median < lostError {
				x, y = append(x, float64(counts[k])), append(y, median)
			}
		}
		panel.Line(x, y, style)
	}
	return f
}

var (
	moreCentresClaim = claim("more-centres", "App. A.3",
		"With 2 mV of noise, more centres help up to a modest number and no further.",
		"expected, not shown").As(ledger.Suggestion).Because(ledger.UnprintedSetting)
	authorsSizeClaim = claim("five-thousand-centres-fresh", "App. A.3, A.7",
		"The authors' size and settings give an accurate forecast under other Lorenz stimuli too.",
		"their usual size, unscored").As(ledger.Target).Because(ledger.UnprintedSetting)
)

// lostError, in mV, is twice the error of a forecast that is merely unrelated.
const lostError = 100

// capped limits errors, so that two runs that both diverged have a ratio, which is 1.
func capped(errors []float64) []float64 {
	return each.Of(errors, func(rmse float64) float64 { return min(rmse, lostError) })
}

// judgeCentres takes the errors under the most noise, the fits at the authors' size, and the scores of a good map.
func judgeCentres(noisy errorsByCount, authors repeats, good []score.Summary, passive controls) []ledger.Row {
	fewest, most := capped(noisy[0]), capped(noisy[len(noisy)-1])
	fifth := capped(noisy[len(noisy)-3]) // The counts go 1, 2, 5, 10, so two places down is a fifth.
	goodError := num.Median(each.Of(good, func(s score.Summary) float64 { return s.RMSE }))

	gain, lastGain := interval.Ratios(most, fewest), interval.Ratios(most, fifth)
	helps := medianCheck("RMSE, most centres over fewest", gain, positive, ledger.Below(0.9)).
		Against("the worst run with the fewest", slices.Max(fewest)/num.Median(fewest))
	stops := medianCheck("RMSE, most centres over a fifth as many", lastGain, positive, ledger.Above(0.9)).
		Against(allStates, goodError/num.Median(fifth))
	return []ledger.Row{
		moreCentresClaim.Judge(helps, stops),
		authorsSizeClaim.Judge(authors.reaches(accuracy, passive.usual())),
	}
}
