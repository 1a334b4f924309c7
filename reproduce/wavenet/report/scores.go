package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// Scores is Table 4 or Table 5, with the spread of each score over other seeds.
type Scores struct {
	table int // 4 or 5.
	scale scale.Scale
	rows  []scoreRow
}

// scoreRow is one network under one kind of test current.
type scoreRow struct {
	cell      paper.Cell
	input     paper.Input
	published []publishedScore // By state.
	runs
}

func (r scoreRow) name() string { return fmt.Sprint(r.cell, " ", r.input) }

// Table4 scores Paradigm I.
func Table4(ctx context.Context, s scale.Scale) (Scores, error) {
	trainings := each.Of(paper.Cells, func(c paper.Cell) paper.Training { return paper.ParadigmI(c, s) })
	return scoreAll(ctx, s, 4, trainings...)
}

// Table5 scores Paradigm II. It has no Wang model, and in three dimensions the variant that validates best.
func Table5(ctx context.Context, s scale.Scale) (Scores, error) {
	best, err := paper.BestVariant(ctx, s)
	if err != nil {
		return Scores{}, err
	}
	return scoreAll(ctx, s, 5, paper.ParadigmII(paper.MorrisLecar, s), paper.ParadigmII(paper.FitzHughNagumo, s), best)
}

func scoreAll(ctx context.Context, s scale.Scale, table int, trainings ...paper.Training) (Scores, error) {
	all := Scores{table: table, scale: s}
	for _, training := range trainings {
		c := training.Cell
		for _, input := range paper.Inputs {
			ours, err := repeated(ctx, s, paper.PaperTrial(training, input))
			if err != nil {
				return Scores{}, err
			}
			row := scoreRow{cell: c, input: input, published: publishedScores(table, c, input), runs: ours}
			all.rows = append(all.rows, row)
		}
	}
	return all, nil
}

// scoreTable returns the Make of Table4 or Table5.
func scoreTable(score func(context.Context, scale.Scale) (Scores, error)) catalog.Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		scores, err := score(ctx, s)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		table := scores.Table()
		ofVoltage := table.Where(func(row []string) bool { return row[1] == "v" })
		brief := ofVoltage.Only("test", "1 − r² (%), paper", "ours", "other seeds", "cosine, paper", "our cosine")
		return ledger.Exhibit{Table: table, Brief: brief, Claims: scores.Claims()}, nil
	}
}

// Table sets the paper's scores beside ours, and beside their median and range
// over the other seeds.
func (s Scores) Table() ledger.Table {
	t := ledger.Table{Columns: []string{
		"test", "state",
		"1 − r² (%), paper", "ours", "other seeds",
		"cosine, paper", "our cosine", "cosine, other seeds",
		"seeds diverged",
	}}
	for _, r := range s.rows {
		for state, p := range r.published {
			unexplained, cosines := survivors(r.others, state)
			cosine := "none"
			if !r.authors.Diverged {
				cosine = fmt.Sprintf("%.4f", r.authors.Cosine[state])
			}
			diverged := len(r.others) - len(unexplained)
			t.Add(
				r.name(), p.state,
				string(p.unexplained), outcome(r.authors, state), spread(unexplained, "%#.3g"),
				string(p.cosine), cosine, spread(cosines, "%.4f"),
				fmt.Sprintf("%d of %d", diverged, len(r.others)),
			)
		}
	}
	return t
}

// Claims judges each row at the authors' seeds, which are part of its protocol.
func (s Scores) Claims() []ledger.Row {
	var rows []ledger.Row
	for _, r := range s.rows {
		row := r.judge(s.table)
		if s.table == 5 && r.cell == paper.FitzHughRinzel {
			row = r.judgeAsBound()
		}
		// Where the parameter noise sets the scores, a tenth of the data gives them too.
		setByNoise := s.table == 4 && r.input == paper.Stepwise && r.cell != paper.Wang
		if !setByNoise {
			row = unlessReduced(s.scale, row)
		}
		rows = append(rows, row)
	}
	if s.table == 4 {
		rows = append(rows, unlessReduced(s.scale, s.intervalClaim()))
	}
	return rows
}

// claim returns a claim about the scores that the paper prints in this row.
func (r scoreRow) claim(table int, text string) ledger.Claim {
	id := fmt.Sprintf("table%d-%s-%s", table, r.cell, r.input)
	byState := each.Of(r.published, func(p publishedScore) string {
		return fmt.Sprintf("1 − r² of %s = %s%%, cosine %s", p.state, p.unexplained, p.cosine)
	})
	judged := claim(id, fmt.Sprint("Table ", table), text, strings.Join(byState, "; "))
	if table == 5 {
		return judged.On(ledger.Rebuilt).Because(ledger.UnprintedSetting)
	}
	return judged
}

// judge sets the row's scores against those that the paper prints.
func (r scoreRow) judge(table int) ledger.Row {
	text := fmt.Sprintf("At the authors' seeds, the %s network has the printed scores in the %s test.",
		r.cell.Protocol().Title, inputNames[r.input])
	judged, checks := r.claim(table, text), r.checks(table)
	if r.authors.Diverged {
		return r.judgeDiverged(judged, checks[0].Criterion)
	}
	return judged.Judge(checks...)
}

// judgeDiverged judges a run that has no scores. It fails by the voltage's error, which counts as infinite.
func (r scoreRow) judgeDiverged(judged ledger.Claim, criterion ledger.Criterion) ledger.Row {
	row := judged.Judge(ledger.Measured("1 − r² of v (%)", r.authors.Error(), criterion))
	row.Ours = outcome(r.authors, 0)
	row.Checks[0].Name = row.Ours + ", so " + row.Checks[0].Name // For the verdict's card, which prints checks.
	return row
}

// checks asks that cosines lie within 0.002. In Table 4, 1 − r² must lie within
// 2% of a value that rounds to the printed one; in Table 5, whose protocol is
// rebuilt, within one point.
func (r scoreRow) checks(table int) (all []ledger.Check) {
	const backwards = "the run played backwards"
	ours := r.authors
	for state, p := range r.published {
		tolerance := 1.0
		if table == 4 {
			tolerance = p.unexplained.rounding() + 0.02*p.unexplained.value()
		}
		near := ledger.Within(tolerance, p.unexplained.value())
		unexplained := ledger.Measured("1 − r² of "+p.state+" (%)", ours.Unexplained[state], near)
		all = append(all, unexplained.Against(backwards, ours.ReversedUnexplained[state]))
		if p.state == "y" {
			continue // It hardly moves, so any run has its cosine.
		}
		cosine := ledger.Measured("cosine of "+p.state, ours.Cosine[state], ledger.Within(0.002, p.cosine.value()))
		all = append(all, cosine.Against(backwards, ours.ReversedCosine[state]))
	}
	return all
}

// intervalClaim takes, at each seed, the worst of the eight tests.
func (s Scores) intervalClaim() ledger.Row {
	const text = "In Paradigm I the interspike intervals of network and neuron are distributed alike."
	network := s.leastOverlaps(func(run paper.Scores) float64 { return run.Overlap })
	slower := s.leastOverlaps(func(run paper.Scores) float64 { return run.SlowerOverlap })
	share := interval.Median(network).Within(0, 1)
	check := ledger.Estimated("share of intervals in common, in the worst test", share, ledger.AtLeast(0.75)).
		Against("a neuron a quarter slower", slices.Max(slower))
	return claim("intervals", "Figs. 6d to 13d", text, "strong overlap").
		On(ledger.Rebuilt).Because(ledger.UnprintedSetting).Judge(check)
}

// leastOverlaps returns, for each seed, the least overlap of any row. A run that diverged has none.
func (s Scores) leastOverlaps(overlap func(paper.Scores) float64) []float64 {
	return each.Upto(len(s.rows[0].others), func(repeat int) float64 {
		byRow := each.Of(s.rows, func(r scoreRow) float64 {
			if r.others[repeat].Diverged {
				return 0
			}
			return overlap(r.others[repeat])
		})
		return slices.Min(byRow)
	})
}
