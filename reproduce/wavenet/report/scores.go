package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// Scores is Table 4 or Table 5, with the spread of each score over other seeds.
type Scores struct {
	table int
	scale scale.Scale
	rows  []scoreRow
}

type scoreRow struct {
	trial     paper.Trial
	published []publishedScore // By state.
	ours      paper.Scores     // At the authors' seeds.
	others    []paper.Scores
}

// Table4 scores Paradigm I.
func Table4(ctx context.Context, s scale.Scale) (Scores, error) {
	return scoreAll(ctx, 4, s, paper.Cells, paper.ParadigmI)
}

// Table5 scores Paradigm II, with the paper's own settings throughout.
func Table5(ctx context.Context, s scale.Scale) (Scores, error) {
	return scoreAll(ctx, 5, s, paper.Cells[:3], paper.ParadigmII)
}

func scoreAll(ctx context.Context, table int, s scale.Scale, cells []paper.Cell, training func(paper.Cell, scale.Scale) paper.Training) (Scores, error) {
	all := Scores{table: table, scale: s}
	for _, c := range cells {
		for _, input := range paper.Inputs {
			trial := paper.PaperTrial(training(c, s), input)
			authors, others, err := repeated(ctx, s, trial)
			if err != nil {
				return Scores{}, err
			}
			all.rows = append(all.rows, scoreRow{trial, publishedScores(table, c, input), authors, others})
		}
	}
	return all, nil
}

func (r scoreRow) name() string { return fmt.Sprint(r.trial.Training.Cell, " ", r.trial.Input) }

// survivors returns one state's 1 − r² and cosine in the runs that did not diverge.
func survivors(runs []paper.Scores, state int) (unexplained, cosine []float64) {
	for _, s := range runs {
		if !s.Diverged {
			unexplained, cosine = append(unexplained, s.Unexplained[state]), append(cosine, s.Cosine[state])
		}
	}
	return unexplained, cosine
}

// spread gives the median and the range of values.
func spread(values []float64, format string) string {
	if len(values) == 0 {
		return "none"
	}
	sorted, n := slices.Sorted(slices.Values(values)), len(values)
	return fmt.Sprintf(format+" ("+format+" to "+format+")", (sorted[(n-1)/2]+sorted[n/2])/2, sorted[0], sorted[n-1])
}

// Table sets the paper's scores beside ours, and beside their median and range
// over the other seeds.
func (s Scores) Table() ledger.Table {
	t := ledger.Table{Columns: []string{
		"test", "state", "1 − r² (%), paper", "ours", "other seeds", "cosine, paper", "our cosine", "cosine, other seeds", "seeds diverged",
	}}
	for _, r := range s.rows {
		for state, p := range r.published {
			unexplained, cosines := survivors(r.others, state)
			cosine := "none"
			if !r.ours.Diverged {
				cosine = fmt.Sprintf("%.4f", r.ours.Cosine[state])
			}
			t.Add(r.name(), p.state, string(p.unexplained), outcome(r.ours, state), spread(unexplained, "%#.3g"),
				string(p.cosine), cosine, spread(cosines, "%.4f"), fmt.Sprintf("%d of %d", len(r.others)-len(unexplained), len(r.others)))
		}
	}
	return t
}

// Seeds draws the voltage's 1 − r² at each seed, for Tables 4 and 5.
func Seeds(tables ...Scores) *figure.Figure {
	f := figure.New(len(tables), 1)
	f.Title, f.RowHeight = "The error of v over test seeds; runs that diverged are left out"+reduced(tables[0].scale), 2.4
	for i, s := range tables {
		p := f.Panel(i, 0).Title(fmt.Sprintf("Table %d", s.table)).Labels("", "1 − r² (%)")
		if s.table == 4 {
			p.LogY()
		}
		var names []string
		for k, r := range s.rows {
			x := float64(k)
			others, _ := survivors(r.others, 0)
			ours, _ := survivors([]paper.Scores{r.ours}, 0)
			p.Points(slices.Repeat([]float64{x + 0.15}, len(others)), others, figure.Style{Label: "other seeds", Color: figure.Fade(figure.Blue, 0.6)})
			p.Points([]float64{x - 0.15}, []float64{r.published[0].unexplained.value()}, figure.Style{Label: "paper", Marker: figure.Ring, Size: 4.5})
			p.Points(slices.Repeat([]float64{x - 0.15}, len(ours)), ours, figure.Style{Label: "ours, the authors' seed", Color: figure.Vermilion})
			names = append(names, r.name())
		}
		p.XCategories(names...)
	}
	return f
}

// Claims judges each row at the authors' seeds, which are part of its protocol.
func (s Scores) Claims() []ledger.Row {
	var rows []ledger.Row
	for _, r := range s.rows {
		// These scores are set by the noise, so a tenth of the data gives them too.
		if s.table == 4 && r.trial.Input == paper.Stepwise && r.trial.Training.Cell != paper.Wang {
			rows = append(rows, r.judge(s.table))
		} else {
			rows = append(rows, unlessReduced(s.scale, r.judge(s.table))...)
		}
	}
	if s.table == 4 {
		rows = append(rows, unlessReduced(s.scale, s.intervalClaim())...)
	}
	return rows
}

// judge asks that cosines lie within 0.002. In Table 4, 1 − r² must lie within
// 2% of a value that rounds to the printed one; in Table 5, whose protocol is
// rebuilt, within one point.
func (r scoreRow) judge(table int) ledger.Row {
	const backwards = "the run played backwards"
	var checks []ledger.Check
	var texts []string
	for state, p := range r.published {
		tolerance := 1.0
		if table == 4 {
			tolerance = p.unexplained.rounding() + 0.02*p.unexplained.value()
		}
		checks = append(checks, ledger.Measured("1 − r² of "+p.state+" (%)", r.ours.Unexplained[state], ledger.Within(tolerance, p.unexplained.value())).
			Against(backwards, r.ours.ReversedUnexplained[state]))
		if p.state != "y" { // It hardly moves, so any run has its cosine.
			checks = append(checks, ledger.Measured("cosine of "+p.state, r.ours.Cosine[state], ledger.Within(0.002, p.cosine.value())).
				Against(backwards, r.ours.ReversedCosine[state]))
		}
		texts = append(texts, fmt.Sprintf("%s: %s%%, %s", p.state, p.unexplained, p.cosine))
	}
	c := r.trial.Training.Cell
	text := fmt.Sprintf("At the authors' seeds, the %s network has these scores in the %s test.", c.Protocol().Title, inputNames[r.trial.Input])
	judged := claim(fmt.Sprintf("table%d-%s-%s", table, c, r.trial.Input), fmt.Sprint("Table ", table), text, strings.Join(texts, "; "))
	if table == 5 {
		judged = judged.On(ledger.Rebuilt).Because(ledger.UnprintedSetting)
	}
	if r.ours.Diverged {
		checks[0].Estimate = interval.Exact(r.ours.Error())
		row := judged.Judge(checks[0])
		row.Ours = outcome(r.ours, 0)
		return row
	}
	return judged.Judge(checks...)
}

// unlessReduced skips, at the quick scale, claims about the paper's own networks.
func unlessReduced(s scale.Scale, rows ...ledger.Row) []ledger.Row {
	for i := range rows {
		if s == scale.Quick {
			rows[i] = rows[i].Because(ledger.ReducedScale).Skip("it needs the paper's full training")
		}
	}
	return rows
}

// intervalClaim takes, at each seed, the worst of the eight tests. A run that diverged has no overlap.
func (s Scores) intervalClaim() ledger.Row {
	worst := func(overlap func(paper.Scores) float64) []float64 {
		return each.Upto(len(s.rows[0].others), func(repeat int) float64 {
			return slices.Min(each.Of(s.rows, func(r scoreRow) float64 {
				if r.others[repeat].Diverged {
					return 0
				}
				return overlap(r.others[repeat])
			}))
		})
	}
	return claim("intervals", "Figs. 6 to 13", "In Paradigm I the interspike intervals of network and neuron are distributed alike.", "strong overlap").
		On(ledger.Rebuilt).Because(ledger.UnprintedSetting).
		Judge(ledger.Estimated("least share of intervals in common", interval.Median(worst(func(s paper.Scores) float64 { return s.Overlap })), ledger.AtLeast(0.75)).
			Against("a neuron a quarter slower", slices.Max(worst(func(s paper.Scores) float64 { return s.SlowerOverlap }))))
}
