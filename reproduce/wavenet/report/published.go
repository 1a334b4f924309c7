package report

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	data "neurofit/data/wavenet"
	paper "neurofit/reproduce/wavenet"
)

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
	for _, row := range publishedRows(data.Scores) { // table, model, input, state, 1 − r², cosine
		if row[0] == strconv.Itoa(table) && row[1] == string(c) && row[2] == string(input) {
			score := publishedScore{state: row[3], unexplained: printed(row[4]), cosine: printed(row[5])}
			scores = append(scores, score)
		}
	}
	return scores
}

// publishedBifurcation is a current that Appendix A gives.
type publishedBifurcation struct {
	figure  string
	cell    paper.Cell
	kind    string // "fold" or "Hopf".
	number  int    // Among the cell's of that kind, from 1.
	current printed
}

func publishedBifurcations() (all []publishedBifurcation) {
	for _, row := range publishedRows(data.Bifurcations) {
		all = append(all, publishedBifurcation{
			figure:  "Fig. " + row[0] + "a",
			cell:    paper.Cell(row[1]),
			kind:    row[2],
			number:  int(printed(row[3]).value()),
			current: printed(row[4]),
		})
	}
	return all
}
