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
	return withClaims(ctx, s, centresFigure, centresClaims)
}

func centresFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	searches := func(noise float64) []experiment.Job { return experiment.NoisyJobs(s, noise) }
	return drawCentres(ctx, each.Of(experiment.NoiseLevels, searches), experiment.CentreCounts(s))
}

// tunedCentres takes the most centres and the most noise. The lesser levels of noise keep their proportion.
func tunedCentres(ctx context.Context, s scale.Scale, t Training) (ledger.Exhibit, error) {
	searches := func(level float64) []experiment.Job {
		noise := t.Noise * level / centresProtocol.Noise
		return []experiment.Job{experiment.NoisyJobs(s, noise)[0].SplitAt(t.Duration)}
	}
	most := scaledCentres(t.Centres, centresProtocol.Centres, last(experiment.CentreCounts(s)))
	fewer := each.Where(experiment.CentreCounts(scale.Paper), func(count int) bool { return count < most })
	return drawCentres(ctx, each.Of(experiment.NoiseLevels, searches), append(fewer, most))
}

// errorsByCount holds, for each number of centres, the RMSE of every repeat, in mV.
type errorsByCount [][]float64

// refitErrors refits the winners of some searches with each number of centres.
func refitErrors(ctx context.Context, searches []experiment.Job, counts []int) (byCount errorsByCount, err error) {
	for _, count := range counts {
		results, err := experiment.Centres.Each(ctx, experiment.CentreJobs(searches, count))
		if err != nil {
			return nil, err
		}
		byCount = append(byCount, each.Of(results, experiment.Forecast.Error))
	}
	return byCount, nil
}

// drawCentres takes the searches at each level of noise.
func drawCentres(ctx context.Context, byNoise [][]experiment.Job, counts []int) (ledger.Exhibit, error) {
	f := figure.New(1, 1)
	f.Title = fmt.Sprintf("Simulated NaKL with noise added in training (%s)", medianOf(len(byNoise[0])))
	f.RowHeight = 2.8
	x := each.Of(counts, func(count int) float64 { return float64(count) })
	panel := f.Panel(0, 0).Labels("centres", "RMS error of the forecast (mV)").
		LogX().XTicks(x...).YRange(0, 1.1*lostError)
	markers := []figure.Marker{figure.Dot, figure.Square, figure.Triangle}
	for i, searches := range byNoise {
		byCount, err := refitErrors(ctx, searches, counts)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		label := fmt.Sprintf("%.3g mV of noise", searches[0].Train.Noise)
		style := figure.Style{Label: label, Color: figure.Color(i), Marker: markers[i]}
		panel.Line(x, capped(each.Of(byCount, num.Median)), style)
	}
	lost := fmt.Sprintf("diverged, or over %d mV", lostError)
	panel.HLine(lostError, figure.Style{Label: lost, Color: figure.Grey, Dashed: true})
	return ledger.Exhibit{Figure: f}, nil
}

// centresClaims also needs the costly fits at the authors' size.
func centresClaims(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	noisy, err := refitErrors(ctx, experiment.NoisyJobs(s, centresProtocol.Noise), experiment.CentreCounts(s))
	if err != nil {
		return nil, err
	}
	authors, err := experiment.Simulated.Each(ctx, experiment.AuthorsJobs(s))
	if err != nil {
		return nil, err
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return nil, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return nil, err
	}
	return judgeCentres(noisy, authors, good, passive), nil
}

var (
	moreCentresClaim = claim("more-centres", "App. A.3",
		"With 2 mV of noise, more centres help up to a modest number and no further.",
		"expected, not shown").As(ledger.Suggestion).Because(ledger.UnprintedSetting)
	authorsSizeClaim = claim("five-thousand-centres-fresh", "App. A.3, A.7",
		"The size and settings of the authors' example give an accurate forecast under other Lorenz stimuli.",
		"its usual size, unscored").As(ledger.Target).Because(ledger.UnprintedSetting)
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
	helps := medianCheck("error with the most centres over that with the fewest", gain, positive, ledger.Below(0.9)).
		Against("the worst run with the fewest", slices.Max(fewest)/num.Median(fewest))
	stops := medianCheck("error with the most over that with a fifth as many", lastGain, positive, ledger.Above(0.9)).
		Against(allStates, goodError/num.Median(fifth))
	return []ledger.Row{
		moreCentresClaim.Judge(helps, stops),
		authors.judge(authorsSizeClaim, authors.reaches(accuracy, passive.usual())),
	}
}
