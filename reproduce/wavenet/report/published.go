// Package report draws the figures and tables of Fisco-Compte et al. (2024)
// from the experiments in the package above, and judges the paper's claims.
package report

import (
	"context"
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	data "neurofit/data/wavenet"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// claim returns a result that is checked on the protocol of the authors' code.
func claim(id, item, text, printed string) ledger.Claim {
	return ledger.Claim{ID: "wavenet-" + strings.ToLower(id), Item: item, Text: text, Paper: printed, Data: ledger.PaperData}
}

// repeated scores a trial at the authors' seeds, and at others.
func repeated(ctx context.Context, s scale.Scale, trial paper.Trial) (authors paper.Scores, others []paper.Scores, err error) {
	scores, err := paper.Trials.Each(ctx, append([]paper.Trial{trial}, trial.Repeats(s)...))
	if err != nil {
		return authors, nil, err
	}
	return scores[0], scores[1:], nil
}

// errorRatios returns the voltage's error in some runs over that in others, in pairs.
func errorRatios(runs, others []paper.Scores) []float64 {
	return interval.Ratios(each.Of(runs, paper.Scores.Error), each.Of(others, paper.Scores.Error))
}

// printed is a number as the paper prints it.
type printed string

func (p printed) value() float64 {
	value, err := strconv.ParseFloat(string(p), 64)
	if err != nil {
		return math.NaN() // Which meets no criterion.
	}
	return value
}

// rounding returns half a unit of the last printed digit.
func (p printed) rounding() float64 {
	_, decimals, _ := strings.Cut(string(p), ".")
	return 5 / math.Pow10(len(decimals)+1)
}

// publishedRows returns the rows of an embedded table, without its header.
func publishedRows(table string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil {
		panic(err) // The tables are part of the program.
	}
	return rows[1:]
}

// publishedScore is one state's entry in Table 4 or 5.
type publishedScore struct {
	state               string
	unexplained, cosine printed
}

func publishedScores(table int, c paper.Cell, input paper.Input) []publishedScore {
	var scores []publishedScore
	for _, row := range publishedRows(data.Scores) {
		if row[0] == strconv.Itoa(table) && row[1] == string(c) && row[2] == string(input) {
			scores = append(scores, publishedScore{row[3], printed(row[4]), printed(row[5])})
		}
	}
	return scores
}
