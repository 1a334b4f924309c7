package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	printed "neurofit/data/rmm"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

// The columns of Curves.
var curveColumns = []string{"training", "seed", "epoch", "loss", "validation", "test"}

// Curves lists the scored snapshots of the sweeps, with means over the segments.
// Only the one that validated best has a test score.
func Curves(fits []Fit) ledger.Table {
	t := ledger.Table{Columns: curveColumns}
	for _, f := range fits {
		for _, p := range f.Curve {
			test := ""
			if p.Epoch == f.BestEpoch {
				test = ledger.Number(mean(each.Of(f.Free, score)))
			}
			t.Add(describe(f.Job.Variant), strconv.Itoa(f.Job.Repeat+1), strconv.Itoa(p.Epoch), ledger.Number(p.Loss), ledger.Number(mean(p.Scores)), test)
		}
	}
	return t
}

// Swept lists the variants of the three sweeps.
func Swept() []paper.Variant {
	return slices.Concat(sweep(rmm.MultipleShooting), sweep(rmm.GeneralisedForcing), sweep(rmm.TeacherForcing))
}

// storedFits reads data/rmm/paper-scale.csv. Its means stand as the scores of one segment.
var storedFits = sync.OnceValues(func() (fits []Fit, err error) {
	rows, err := csv.NewReader(strings.NewReader(printed.PaperScale)).ReadAll()
	if err != nil {
		return nil, err
	}
	swept := Swept()
	for i, row := range rows[1:] {
		which := slices.IndexFunc(swept, func(v paper.Variant) bool { return describe(v) == row[0] })
		var seed int
		var point rmm.Snapshot
		var test float64
		if _, err := fmt.Sscan(strings.Join(append(row[1:5:5], cmp.Or(row[5], "NaN")), " "), &seed, &point.Epoch, &point.Loss, &point.Score, &test); err != nil || which < 0 {
			return nil, fmt.Errorf("data/rmm/paper-scale.csv, line %d: not a snapshot of a sweep; restore the file from git", i+2)
		}
		job := paper.Job{Variant: swept[which], Size: swept[which].Size(scale.Paper), Repeat: seed - 1}
		if n := len(fits); n == 0 || fits[n-1].Job.Variant != job.Variant || fits[n-1].Job.Repeat != job.Repeat {
			fits = append(fits, Fit{Fit: paper.Fit{Job: job}})
		}
		f := &fits[len(fits)-1]
		f.History, f.Curve = append(f.History, point), append(f.Curve, paper.Point{Epoch: point.Epoch, Loss: point.Loss, Scores: []float64{point.Score}})
		if !math.IsNaN(test) {
			f.BestEpoch, f.Validation, f.Free = point.Epoch, point.Score, []paper.Outcome{{Score: test}}
		}
	}
	return fits, nil
})

// Stored returns the shipped sweeps on the simulated circuit at the paper's full size.
func (r Results) Stored() (Results, bool) {
	fits, err := storedFits()
	return Results{Study: paper.Study{Scale: scale.Paper}, Fits: fits, Yardsticks: r.Yardsticks}, err == nil && len(fits) > 0
}

func (r Results) trends() []ledger.Row {
	return slices.Concat(r.forcingTrends(), r.shootingTrends(), []ledger.Row{r.gainTrend()})
}

// Scales sets the trends of this run beside those of the stored sweeps.
func (r Results) Scales() ledger.Table {
	t := ledger.Table{Columns: []string{"claim", "criterion", "this run", "its verdict", "stored, at full size", "its verdict, over seeds alone"}}
	stored, ok := r.Stored()
	if !ok {
		return t
	}
	values := func(row ledger.Row) string {
		return strings.Join(each.Of(row.Checks, func(c ledger.Check) string { return fmt.Sprintf("%.3g (%.3g to %.3g)", c.Value, c.Low, c.High) }), "; ")
	}
	full := stored.trends()
	for i, row := range r.trends() {
		t.Add(row.ID, row.Criterion, values(row), string(row.Verdict), values(full[i]), string(full[i].Verdict))
	}
	return t
}
