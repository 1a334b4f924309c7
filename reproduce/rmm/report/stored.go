package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	printed "neurofit/data/rmm"
	"neurofit/lib/rmm"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

// storedFits reads data/rmm/paper-scale.csv. It has a row per scored snapshot, and only the one that
// validated best has a test score. Its means stand as the scores of one segment.
var storedFits = sync.OnceValues(func() (fits []Fit, err error) {
	rows, err := csv.NewReader(strings.NewReader(printed.PaperScale)).ReadAll()
	if err != nil {
		return nil, err
	}
	swept := slices.Concat(sweep(rmm.MultipleShooting), sweep(rmm.GeneralisedForcing), sweep(rmm.TeacherForcing))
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
