package report

import (
	"encoding/csv"
	"errors"
	"fmt"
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

// Swept lists the variants of the three sweeps.
func Swept() []paper.Variant {
	return slices.Concat(sweep(rmm.MultipleShooting), sweep(rmm.GeneralisedForcing), sweep(rmm.TeacherForcing))
}

// Origin says what made a table of Curves.
type Origin struct{ Commit, Command, Processor string }

// The columns of Curves.
const (
	columnTraining = iota
	columnSeed
	columnEpoch
	columnLoss
	columnValidation
	columnTest
	columnCommit
	columnCommand
	columnProcessor
	columnValidations
	columnTests
)

var curveColumns = []string{
	"training", "seed", "epoch", "loss", "validation", "test", "commit", "command", "processor", "validation by segment", "test by segment",
}

// Curves has a row for each scored snapshot of the fits. Only the one that
// validated best has test scores, and only the first row names the origin.
func Curves(fits []Fit, origin Origin) ledger.Table {
	list := func(scores []float64) string {
		return strings.Join(each.Of(scores, func(x float64) string { return fmt.Sprintf("%.3f", x) }), " ")
	}
	t := ledger.Table{Columns: curveColumns}
	for _, f := range fits {
		for _, p := range f.Curve {
			row := make([]string, len(curveColumns))
			row[columnTraining], row[columnSeed] = describe(f.Job.Variant), strconv.Itoa(f.Job.Repeat+1)
			row[columnEpoch], row[columnLoss] = strconv.Itoa(p.Epoch), fmt.Sprintf("%.4g", p.Loss)
			row[columnValidation], row[columnValidations] = fmt.Sprintf("%.3f", mean(p.Scores)), list(p.Scores)
			if tests := each.Of(f.Free, score); p.Epoch == f.BestEpoch {
				row[columnTest], row[columnTests] = fmt.Sprintf("%.3f", mean(tests)), list(tests)
			}
			row[columnCommit], row[columnCommand], row[columnProcessor] = origin.Commit, origin.Command, origin.Processor
			t.Add(row...)
			origin = Origin{}
		}
	}
	return t
}

// readCurves is the inverse of Curves, for fits at the paper's scale.
func readCurves(text string) (fits []Fit, origin Origin, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord = len(curveColumns)
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		return nil, origin, err
	}
	for i, row := range rows[1:] {
		if fits, err = addSnapshot(fits, row); err != nil {
			return nil, origin, fmt.Errorf("line %d: %w", i+2, err)
		}
	}
	return fits, Origin{rows[1][columnCommit], rows[1][columnCommand], rows[1][columnProcessor]}, nil
}

// addSnapshot adds a row of Curves to the last fit, or to a new one.
func addSnapshot(fits []Fit, row []string) ([]Fit, error) {
	swept := Swept()
	which := slices.IndexFunc(swept, func(v paper.Variant) bool { return describe(v) == row[columnTraining] })
	if which < 0 {
		return nil, fmt.Errorf("%q is not a point of a sweep", row[columnTraining])
	}
	var failure error
	numbers := func(column int) []float64 {
		return each.Of(strings.Fields(row[column]), func(field string) float64 {
			x, err := strconv.ParseFloat(field, 64)
			failure = errors.Join(failure, err)
			return x
		})
	}
	single := slices.Concat(numbers(columnSeed), numbers(columnEpoch), numbers(columnLoss))
	validations, tests := numbers(columnValidations), numbers(columnTests)
	if failure != nil || len(single) != 3 || len(validations) == 0 {
		return nil, errors.Join(errors.New("a seed, an epoch, a loss and scores are needed"), failure)
	}
	job := paper.Job{Variant: swept[which], Size: swept[which].Size(scale.Paper), Repeat: int(single[0]) - 1}
	if n := len(fits); n == 0 || fits[n-1].Job.Variant != job.Variant || fits[n-1].Job.Repeat != job.Repeat {
		fits = append(fits, Fit{Fit: paper.Fit{Job: job}})
	}
	f, point := &fits[len(fits)-1], paper.Point{Epoch: int(single[1]), Loss: single[2], Scores: validations}
	f.History, f.Curve = append(f.History, rmm.Snapshot{Epoch: point.Epoch, Loss: point.Loss}), append(f.Curve, point)
	if len(tests) > 0 {
		f.BestEpoch, f.Validation = point.Epoch, mean(validations)
		f.Free = each.Of(tests, func(x float64) paper.Outcome { return paper.Outcome{Score: x} })
	}
	return fits, nil
}

var storedFits = sync.OnceValues(func() ([]Fit, error) {
	fits, _, err := readCurves(printed.PaperScale)
	return fits, err
})

// Stored returns the shipped sweeps on the simulated circuit at the paper's full size. They do not apply to a recording.
func (r Results) Stored() (Results, bool) {
	fits, err := storedFits()
	return Results{Study: paper.Study{Scale: scale.Paper}, Fits: fits, Yardsticks: r.Yardsticks}, err == nil && len(fits) > 0 && r.Study.Source.Simulated()
}
