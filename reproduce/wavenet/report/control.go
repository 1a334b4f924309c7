package report

import (
	"context"

	"neurofit/internal/num"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// noiseTests holds a cell's stepwise test as the authors ran it, and with one thing changed.
type noiseTests struct {
	cell      paper.Cell
	asCoded   runs // The network, with noise from 0 to 1%.
	exact     runs // The cell's own equations in the network's place.
	symmetric runs // Noise of ±1%.
	quiet     runs // No noise.
}

// testsNoiseClaims is false for Wang, whose network errs under either current.
func testsNoiseClaims(c paper.Cell) bool { return c != paper.Wang }

// NoiseControl asks where the stepwise errors of Table 4 come from. It repeats
// each test without the network, with the noise that the paper describes, and
// without noise, and judges the paper's account of those errors.
func NoiseControl(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table := ledger.Table{Columns: []string{
		"1 − r² of v (%), stepwise",
		"network, noise 0 to 1%",
		"exact equations, noise 0 to 1%",
		"network, noise ±1%",
		"network, no noise",
	}}
	var judged []noiseTests
	for _, c := range paper.Cells {
		t, err := runNoiseTests(ctx, s, c)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		row := []string{c.Protocol().Title}
		for _, r := range []runs{t.asCoded, t.exact, t.symmetric, t.quiet} {
			row = append(row, outcome(r.authors, 0))
		}
		table.Add(row...)
		if testsNoiseClaims(c) {
			judged = append(judged, t)
		}
	}
	return ledger.Exhibit{Table: table, Claims: noiseClaims(judged)}, nil
}

// runNoiseTests runs other seeds than the authors' only where a claim needs them.
func runNoiseTests(ctx context.Context, s scale.Scale, c paper.Cell) (noiseTests, error) {
	asCoded := paper.PaperTrial(paper.ParadigmI(c, s), paper.Stepwise)
	exact, symmetric, quiet := asCoded, asCoded, asCoded
	exact.Equations = true
	symmetric.Noise = paper.Symmetric
	quiet.Noise = paper.Noise{}

	var all [4]runs
	for i, trial := range []paper.Trial{asCoded, exact, symmetric, quiet} {
		var err error
		if testsNoiseClaims(c) && !trial.Equations {
			all[i], err = repeated(ctx, s, trial)
		} else {
			all[i].authors, err = paper.Trials.One(ctx, trial)
		}
		if err != nil {
			return noiseTests{}, err
		}
	}
	return noiseTests{cell: c, asCoded: all[0], exact: all[1], symmetric: all[2], quiet: all[3]}, nil
}

// noiseClaims judges what the paper says of the stepwise errors. The evidence for
// the cause of a failure is the authors' code, which draws the noise from 0 to 1%.
func noiseClaims(cells []noiseTests) []ledger.Row {
	var remains, matches []ledger.Check
	for _, t := range cells {
		name := t.cell.Protocol().Title
		quiet := errorRatios(t.quiet.others, t.asCoded.others)
		left := ledger.Estimated(name+": share of error left without noise", medianRatio(quiet), ledger.AtLeast(0.1))
		remains = append(remains, left)

		symmetric := errorRatios(t.symmetric.others, t.asCoded.others)
		name += ": error at ±1% ÷ error at 0 to 1%"
		alike := ledger.Estimated(name, medianRatio(symmetric), ledger.Between(0.5, 2))
		matches = append(matches, alike.Against("no noise", num.Median(quiet)))
	}
	abrupt := claim("abrupt-changes", "Sec. 3.2.2",
		"The stepwise errors are larger because the network finds abrupt changes hard.",
		"probably the abrupt changes of current")
	centred := claim("symmetric-noise", "Sec. 2.1.7",
		"The stepwise errors of Table 4 arise under parameter noise centred on zero.",
		"noise uniform within ±1%")
	return []ledger.Row{
		abrupt.As(ledger.Suggestion).Because(ledger.InPaper).Judge(remains...),
		centred.As(ledger.Printed).Because(ledger.InPaper).Judge(matches...),
	}
}
