package report

import (
	"context"

	"neurofit/internal/num"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// NoiseControl asks where the stepwise errors of Table 4 come from. It repeats
// each test without the network, with the noise that the paper describes, and
// without noise, and judges the paper's account of those errors.
func NoiseControl(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table := ledger.Table{Columns: []string{
		"1 − r² of v (%), stepwise", "network, noise 0 to 1%", "exact equations, noise 0 to 1%", "network, noise ±1%", "network, no noise",
	}}
	var abrupt, described []ledger.Check
	for _, c := range paper.Cells {
		authors := paper.PaperTrial(paper.ParadigmI(c, s), paper.Stepwise)
		exact, symmetric, quiet := authors, authors, authors
		exact.Equations, symmetric.Noise, quiet.Noise = true, paper.Symmetric, paper.Noise{}
		var atAuthors []string
		var others [4][]paper.Scores
		for i, trial := range []paper.Trial{authors, exact, symmetric, quiet} {
			trials := []paper.Trial{trial}
			if c != paper.Wang && !trial.Equations {
				trials = append(trials, trial.Repeats(s)...)
			}
			scores, err := paper.Trials.Each(ctx, trials)
			if err != nil {
				return ledger.Exhibit{}, err
			}
			atAuthors, others[i] = append(atAuthors, outcome(scores[0], 0)), scores[1:]
		}
		table.Add(append([]string{c.Protocol().Title}, atAuthors...)...)
		if c != paper.Wang { // Its network errs under either current, so it tests neither claim.
			centred, without := errorRatios(others[2], others[0]), errorRatios(others[3], others[0])
			abrupt = append(abrupt, ledger.Estimated(string(c)+": share left without noise", interval.Median(without), ledger.AtLeast(0.1)))
			described = append(described, ledger.Estimated(string(c)+": error over the code's", interval.Median(centred), ledger.Between(0.5, 2)).
				Against("no noise", num.Median(without)))
		}
	}
	// The evidence for the cause is the authors' code, which draws the noise from 0 to 1%.
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("abrupt-changes", "Sec. 3.2.2", "The stepwise errors are larger because the network finds abrupt changes hard.", "probably the abrupt changes of current").
			As(ledger.Suggestion).Because(ledger.InPaper).Judge(abrupt...),
		claim("symmetric-noise", "Sec. 2.1.7", "The stepwise errors of Table 4 arise under parameter noise centred on zero.", "noise uniform within ±1%").
			As(ledger.Printed).Because(ledger.InPaper).Judge(described...),
	}}, nil
}
