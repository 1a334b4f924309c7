package report

import (
	"context"
	"fmt"

	"neurofit/internal/num"
	"neurofit/lib/ddf"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// basisNames are those of experiment.Bases.
var basisNames = []string{"Gaussian", "multiquadric", "polynomial, degree 3", "polynomial, degree 4"}

// Bases compares the radial functions and the polynomials, and judges the claims about them.
func Bases(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return withClaims(ctx, s, basesTable, basesClaims)
}

func basesClaims(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	results, err := forecastBases(ctx, s)
	if err != nil {
		return nil, err
	}
	good, err := fullStateScores(ctx, s)
	if err != nil {
		return nil, err
	}
	return judgeBases(results, good), nil
}

func basesTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := forecastBases(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	board := tabulate("basis", basisNames, results)
	board.add(asForecasts(passive.usual()), "none: "+passiveMembrane)
	return board.under(nil), nil
}

func forecastBases(ctx context.Context, s scale.Scale) ([]repeats, error) {
	groups := each.Of(experiment.Bases, func(b ddf.Basis) []experiment.Job { return experiment.BasisJobs(s, b) })
	return forecast(ctx, groups...)
}

var (
	otherBasesClaim = claim("other-bases", "Sec. 3",
		"Another radial function does as well as the Gaussian.",
		"equivalent results").Because(ledger.UnprintedSetting)
	polynomialsClaim = claim("polynomials-fail", "Sec. 3",
		"Polynomials of degree 3 or 4 alone cannot represent a neuron.",
		"they fail").Because(ledger.UnprintedSetting)
)

// judgeBases takes the results in the order of basisNames, and the scores of a good map.
func judgeBases(results []repeats, good []score.Summary) []ledger.Row {
	gaussian, multiquadric, cubic, quartic := results[0], results[1], results[2], results[3]
	asGood := func(m measure) ledger.Check {
		gaps := interval.Differences(multiquadric.scores(m), gaussian.scores(m))
		reversedGaps := interval.Differences(multiquadric.reversed(m), gaussian.scores(m))
		return medianCheck("the multiquadric's gain in "+m.name, gaps, differenceRange, ledger.AtLeast(-0.05)).
			Against(backwards, mean(reversedGaps))
	}
	goodCoincidence := num.Median(each.Of(good, coincidence.of))
	fails := func(degree int, polynomial repeats) ledger.Check {
		name := fmt.Sprintf("%s with degree %d", coincidence.name, degree)
		return medianCheck(name, polynomial.scores(coincidence), scoreRange, ledger.Below(coincidence.least)).
			Against(allStates, goodCoincidence)
	}
	return []ledger.Row{
		otherBasesClaim.Judge(asGood(correlation), asGood(coincidence)),
		polynomialsClaim.Judge(fails(3, cubic), fails(4, quartic)),
	}
}
