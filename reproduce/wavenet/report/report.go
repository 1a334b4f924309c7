// Package report draws the figures and tables of Fisco-Compte et al. (2024)
// from the experiments in the package above, and judges the paper's claims.
// [Items] lists them, each with the function that makes it.
package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// paradigm is paper.ParadigmI or paper.ParadigmII.
type paradigm = func(paper.Cell, scale.Scale) paper.Training

var endless = math.Inf(1)

var inputNames = map[paper.Input]string{paper.Stepwise: "stepwise", paper.Oscillatory: "oscillatory"}

// claim returns a result that is checked on the protocol of the authors' code.
func claim(id, item, text, printed string) ledger.Claim {
	return ledger.Claim{
		ID:    "wavenet-" + strings.ToLower(id),
		Item:  item,
		Text:  text,
		Paper: printed,
		Data:  ledger.PaperData,
	}
}

// unlessReduced skips, at the quick scale, a claim about the paper's own networks.
func unlessReduced(s scale.Scale, row ledger.Row) ledger.Row {
	if s == scale.Quick {
		return row.Because(ledger.ReducedScale).Skip("it needs the paper's full training")
	}
	return row
}

// runs holds the scores of one test.
type runs struct {
	authors paper.Scores   // At the authors' seeds.
	others  []paper.Scores // At the seeds that claims rest on.
}

// repeated scores a trial at the authors' seeds, and at others.
func repeated(ctx context.Context, s scale.Scale, trial paper.Trial) (runs, error) {
	scores, err := paper.Trials.Each(ctx, append([]paper.Trial{trial}, trial.Repeats(s)...))
	if err != nil {
		return runs{}, err
	}
	return runs{authors: scores[0], others: scores[1:]}, nil
}

// errorRatios returns the voltage's error in some runs over that in others, in pairs.
func errorRatios(some, others []paper.Scores) []float64 {
	return interval.Ratios(each.Of(some, paper.Scores.Error), each.Of(others, paper.Scores.Error))
}

// medianRatio estimates the median of such ratios, none of which can be negative.
func medianRatio(ratios []float64) interval.Estimate {
	return interval.Median(ratios).Within(0, endless)
}

// survivors returns one state's 1 − r² and cosine in the runs that did not diverge.
func survivors(scores []paper.Scores, state int) (unexplained, cosine []float64) {
	for _, s := range scores {
		if !s.Diverged {
			unexplained = append(unexplained, s.Unexplained[state])
			cosine = append(cosine, s.Cosine[state])
		}
	}
	return unexplained, cosine
}

// spread gives the median and the range of values, each in a format such as "%.3g".
func spread(values []float64, format string) string {
	if len(values) == 0 {
		return "none"
	}
	sorted := slices.Sorted(slices.Values(values))
	return fmt.Sprintf(format+" ("+format+" to "+format+")", num.Median(sorted), sorted[0], sorted[len(sorted)-1])
}

// outcome gives the 1 − r² of a state, or says when the run diverged.
func outcome(s paper.Scores, state int) string {
	if s.Diverged {
		return fmt.Sprintf("diverged after %.4g ms", s.Lasted)
	}
	return ledger.Number(s.Unexplained[state])
}

// lettered returns a figure whose panels have the paper's letters: a, b, … along each row.
func lettered(rows, columns int) *figure.Figure {
	f := figure.New(rows, columns)
	for i := range rows * columns {
		f.Panel(i/columns, i%columns).Letter(string(rune('a' + i)))
	}
	return f
}

func voltageLabel(c paper.Cell) string {
	if c.HasUnits() {
		return "v (mV)"
	}
	return "v (no unit)"
}
