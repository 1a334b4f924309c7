package report

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	published "neurofit/data/rmm"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

// trainings are those that the paper sweeps, the slowest first.
var trainings = []rmm.Training{rmm.MultipleShooting, rmm.GeneralisedForcing, rmm.TeacherForcing}

// Swept lists the variants of the three sweeps.
func Swept() []paper.Variant {
	return slices.Concat(each.Of(trainings, paper.Sweep)...)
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
	columnTraining:    "training",
	columnSeed:        "seed",
	columnEpoch:       "epoch",
	columnLoss:        "loss",
	columnValidation:  "validation",
	columnTest:        "test",
	columnCommit:      "commit",
	columnCommand:     "command",
	columnProcessor:   "processor",
	columnValidations: "validation by segment",
	columnTests:       "test by segment",
}

// Curves has a row for each scored snapshot of the fits. Only the one that
// validated best has test scores, and only the first row names the origin.
func Curves(fits []Fit, origin Origin) ledger.Table {
	format := func(score float64) string { return fmt.Sprintf("%.3f", score) }
	list := func(scores []float64) string { return strings.Join(each.Of(scores, format), " ") }
	t := ledger.Table{Columns: curveColumns}
	for _, f := range fits {
		for _, p := range f.Curve {
			row := []string{
				columnTraining:    describe(f.Job.Variant),
				columnSeed:        strconv.Itoa(f.Job.Repeat + 1),
				columnEpoch:       strconv.Itoa(p.Epoch),
				columnLoss:        fmt.Sprintf("%.4g", p.Loss),
				columnValidation:  format(mean(p.Scores)),
				columnCommit:      origin.Commit,
				columnCommand:     origin.Command,
				columnProcessor:   origin.Processor,
				columnValidations: list(p.Scores),
				columnTests:       "",
			}
			if p.Epoch == f.BestEpoch {
				row[columnTest] = format(f.testScore())
				row[columnTests] = list(each.Of(f.Free, score))
			}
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
		fits, err = addSnapshot(fits, row)
		if err != nil {
			return nil, origin, fmt.Errorf("line %d: %w", i+2, err)
		}
	}
	first := rows[1]
	origin = Origin{Commit: first[columnCommit], Command: first[columnCommand], Processor: first[columnProcessor]}
	return fits, origin, nil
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
	seed, epoch, loss := int(single[0]), int(single[1]), single[2]
	job := paper.Job{Variant: swept[which], Size: swept[which].Size(scale.Paper), Repeat: seed - 1}
	if n := len(fits); n == 0 || fits[n-1].Job.Variant != job.Variant || fits[n-1].Job.Repeat != job.Repeat {
		fits = append(fits, Fit{Fit: paper.Fit{Job: job}})
	}
	f := &fits[len(fits)-1]
	f.History = append(f.History, rmm.Snapshot{Epoch: epoch, Loss: loss})
	f.Curve = append(f.Curve, paper.Point{Epoch: epoch, Loss: loss, Scores: validations})
	if len(tests) > 0 {
		f.BestEpoch, f.Validation = epoch, mean(validations)
		f.Free = each.Of(tests, func(x float64) paper.Outcome { return paper.Outcome{Score: x} })
	}
	return fits, nil
}

var storedFits = sync.OnceValues(func() ([]Fit, error) {
	fits, _, err := readCurves(published.PaperScale)
	return fits, err
})

// stored returns the shipped sweeps on the simulated circuit at the paper's
// full size, and whether they apply. They do not to a recording, or to a reader's settings.
func (r Results) stored() (Results, bool) {
	fits, err := storedFits()
	applies := err == nil && len(fits) > 0 && r.Study.Source.Simulated() && !r.tuned
	return Results{Study: paper.Study{Scale: scale.Paper}, Fits: fits, Yardsticks: r.Yardsticks}, applies
}
