package text

import (
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
)

// remembered is how many of the last rows are kept as text.
const remembered = 16

// remember keeps a row's line and the start of its cells, in a ring.
func (t *table) remember(r record) {
	const cellsKept = 8
	if t.last == nil {
		t.last = make([]record, remembered)
	}
	kept := &t.last[t.rows%remembered]
	kept.line = r.line
	kept.cells = append(kept.cells[:0], r.cells[:min(len(r.cells), cellsKept)]...)
	if t.rows == t.dataRows {
		t.footerLine = r.line
	}
}

// withoutFooter returns the number of rows above the closing lines of text.
func (t *table) withoutFooter() int {
	if t.dataRows < t.rows {
		t.notef("the text from line %d on holds no numbers and was left out", t.footerLine)
	}
	return t.dataRows
}

var summaryWord = regexp.MustCompile(`(?i)^((grand |sub-?)?totals?|sum|mean|average|avg|median|count|n|` +
	`min(imum)?|max(imum)?|s\.?d|s\.?e\.?m|std?\.? ?dev|std|range|cv)[.:]?$`)

// withoutTotals returns how many of some rows lie above those that sum them up, and names those.
func (t *table) withoutTotals(rows int) int {
	if t.hasLists {
		return rows
	}
	var summaries []record
	for ; rows > max(t.rows-remembered, 1); rows-- {
		r := t.last[(rows-1)%remembered]
		if !t.isCalledSummary(r, rows-1) && !t.holdsSums(rows-1) {
			break
		}
		summaries = append(summaries, r)
	}
	for _, r := range slices.Backward(summaries) {
		t.notef("line %d, %s, sums up the rows above it and was left out", r.line, r)
	}
	return rows
}

// isCalledSummary looks for a word such as "Total", which no row above has for its name.
func (t *table) isCalledSummary(r record, row int) bool {
	for column, cell := range r.cells {
		above := t.labels[column][:min(row, len(t.labels[column]))]
		isName := len(cell) == 1 && t.wordy[column] || slices.Contains(above, cell)
		if summaryWord.MatchString(cell) && !isName {
			return true
		}
	}
	return false
}

// holdsSums reports whether each number of a row is the sum of its column, with too many terms for that to be chance.
func (t *table) holdsSums(row int) bool {
	const fewestRows, fewestTerms, rounding = 3, 5, 1e-6
	terms := 0
	for column := range t.width {
		values := t.column(column, row+1)
		if num.NotFinite(values[row]) {
			continue
		}
		above := values[:row]
		for len(above) > 0 && num.NotFinite(above[len(above)-1]) { // A short column is padded.
			above = above[:len(above)-1]
		}
		if !(math.Abs(floats.Sum(above)-values[row]) <= rounding*math.Abs(values[row])) {
			return false
		}
		terms += floats.Count(func(value float64) bool { return value != 0 }, above)
	}
	return row >= fewestRows && terms >= fewestTerms
}
