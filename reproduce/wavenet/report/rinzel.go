package report

import (
	"context"
	"fmt"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// judgeAsBound judges one of the last two rows of Table 5. The paper gives no μ
// for their network, and shows its scores as poor ones. Their digits follow from
// μ, so they serve as a bound: at the authors' seeds, and in the median of others.
func (r scoreRow) judgeAsBound() ledger.Row {
	text := fmt.Sprintf("With a normalised target and μ chosen on validation, the %s network lasts through "+
		"the %s test, and scores no worse than printed.", r.cell.Protocol().Title, inputNames[r.input])
	judged := r.claim(5, text)
	noMore := ledger.AtMost(r.published[0].unexplained.value())
	noLess := ledger.AtLeast(r.published[0].cosine.value())
	if r.authors.Diverged {
		return r.judgeDiverged(judged, noMore)
	}

	const constant, allVariance = "a constant voltage", 100 // %.
	errors := interval.Median(each.Of(r.others, paper.Scores.Error)).Within(0, endless)
	cosines := interval.Median(each.Of(r.others, voltageCosine)).Within(-1, 1)
	constantCosine := num.Median(each.Of(r.others, func(run paper.Scores) float64 { return run.ConstantCosine }))
	return judged.Judge(
		ledger.Measured("1 − r² of v (%)", r.authors.Error(), noMore).Against(constant, allVariance),
		ledger.Measured("cosine of v", voltageCosine(r.authors), noLess).Against(constant, r.authors.ConstantCosine),
		ledger.Estimated("median 1 − r² at other seeds (%)", errors, noMore).Against(constant, allVariance),
		ledger.Estimated("median cosine at other seeds", cosines, noLess).Against(constant, constantCosine),
	)
}

// voltageCosine gives a run that diverged the worst cosine there is.
func voltageCosine(run paper.Scores) float64 {
	if run.Diverged {
		return -1
	}
	return run.Cosine[0]
}

// judgeAsCoded judges the other reading of those two rows: that the settings of
// the authors' code for Paradigm I give the printed digits, as they do in two dimensions.
func judgeAsCoded(ctx context.Context, s scale.Scale) (rows []ledger.Row, err error) {
	const cell = paper.FitzHughRinzel
	for _, input := range paper.Inputs {
		r := scoreRow{cell: cell, input: input, published: publishedScores(5, cell, input)}
		if r.authors, err = paper.Trials.One(ctx, paper.PaperTrial(paper.ParadigmII(cell, s), input)); err != nil {
			return nil, err
		}
		row := r.judge(5)
		row.ID += "-as-coded"
		row.Kind = ledger.Target
		row.Text = fmt.Sprintf("With a raw target and μ = 2·10⁻¹⁶, as in Paradigm I, "+
			"the %s network has the scores of Table 5 in the %s test.", cell.Protocol().Title, inputNames[input])
		rows = append(rows, unlessReduced(s, row))
	}
	return rows, nil
}
