package text

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// dialect is how the cells of a row are written.
type dialect struct {
	separator byte // A space stands for any run of spaces and tabs.
	decimal   byte
}

func (d dialect) number(cell string) (float64, bool) { return parseCell(cell, d.decimal) }

func (d dialect) isNumber(cell string) bool {
	_, ok := d.number(cell)
	return ok
}

func (d dialect) isWord(cell string) bool { return !d.isNumber(cell) && !isMissing(cell) }

func (d dialect) skipPadding(line []byte, at int) int {
	for at < len(line) && (line[at] == ' ' || line[at] == '\t' && d.separator != '\t') {
		at++
	}
	return at
}

// split returns the cells of a line without their quotes and padding.
func (d dialect) split(line string) []string {
	var cells []string
	start, quoted := 0, false
	for i := 0; i <= len(line); i++ {
		if i < len(line) && line[i] == '"' {
			quoted = !quoted
		}
		if i < len(line) && (quoted || line[i] != d.separator && (d.separator != ' ' || line[i] != '\t')) {
			continue
		}
		if cell := strings.TrimSpace(line[start:i]); cell != "" || d.separator != ' ' {
			cells = append(cells, unquote(cell))
		}
		start = i + 1
	}
	return cells
}

// unquote takes a cell out of its quotes, within which two quotes stand for one.
func unquote(cell string) string {
	cell = strings.Trim(cell, "\x1a\ufeff")
	if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		return strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
	}
	if strings.Count(cell, `"`) == 1 { // Its other quote is in another cell, or on another line.
		cell = strings.Trim(cell, `"`)
	}
	return strings.TrimSpace(cell)
}

// findDialect returns the dialect that reads most of the rows as numbers,
// and a note if another would have read them differently.
func findDialect(lines, rows []string) (best dialect, note string, err error) {
	bestScore := -1.0
	for _, separator := range []byte("\t;|, ") {
		if separator != ' ' && !slices.ContainsFunc(rows, func(row string) bool { return len(dialect{separator: separator}.split(row)) > 1 }) {
			continue
		}
		for _, decimal := range []byte(".,") {
			d := dialect{separator, decimal}
			if score := d.score(rows); score > bestScore {
				best, bestScore = d, score
			}
		}
	}
	if best.separator == ',' && !slices.ContainsFunc(rows, func(row string) bool { return startsWithNumber.MatchString(row) && !isPair(row) }) {
		return pairOrDecimal(lines, rows)
	}
	if best.decimal == '.' {
		// Where every comma could also mark thousands, the rows tie.
		other := dialect{best.separator, ','}
		cells := best.split(strings.Join(rows, string(best.separator)))
		i := slices.IndexFunc(cells, func(cell string) bool { return strings.Contains(cell, ",") && other.isNumber(cell) })
		if i >= 0 && other.score(rows) == bestScore {
			return other, fmt.Sprintf("the comma in %s was read as a decimal comma; if it marks thousands, save the file without it",
				excerpt(cells[i])), nil
		}
	}
	return best, "", nil
}

// score sums, over the rows, the share of the filled cells that are numbers.
// A row counts for nothing if a cell in it still holds several numbers.
func (d dialect) score(rows []string) float64 {
	total := 0.0
	for _, row := range rows {
		numbers, filled := 0, 0
		for _, cell := range d.split(row) {
			switch {
			case d.isNumber(cell):
				numbers++
				filled++
			case severalNumbers.MatchString(cell):
				filled += len(row)
			case !isMissing(cell):
				filled++
			}
		}
		if numbers > 0 {
			total += 1 + float64(numbers)/float64(filled)
		}
	}
	return total
}

var (
	severalNumbers   = regexp.MustCompile(`^[-+.\deE]*[\d,;|]([\s,;|]+[-+.\deE]*)+$`)
	pair             = regexp.MustCompile(`^\s*[-+−]?\d+(,\d+([eE][-+]?\d+)?)?\s*$`)
	fraction         = regexp.MustCompile(`,0\d|^\s*-0,|^[^,]*$|[eE]`)
	startsWithNumber = regexp.MustCompile(`^[\s"]*[-+−]?[.,]?\d`)
)

func isPair(row string) bool { return pair.MatchString(row) }

// pairOrDecimal settles whether rows like "12,5" are two columns of whole
// numbers or one column with a decimal comma.
func pairOrDecimal(lines, rows []string) (dialect, string, error) {
	two, one := dialect{',', '.'}, dialect{' ', ','}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return !isPair(row) })
	if len(rows) == 0 {
		return two, "", nil
	}
	for _, line := range slices.Backward(lines[:max(slices.IndexFunc(lines, isPair), 0)]) {
		if cells := trimEmpty(two.split(line)); len(cells) == 2 && two.isWord(cells[1]) {
			return two, "", nil
		} else if len(cells) == 1 && namesQuantity(cells[0]) {
			return one, "", nil
		}
	}
	if slices.ContainsFunc(rows, fraction.MatchString) {
		return one, "", nil
	}
	if i := slices.IndexFunc(rows, func(row string) bool { return strings.Contains(row, "-") }); i >= 0 {
		return one, fmt.Sprintf("%s was read as one number with a decimal comma; if it is two, add a header that names both",
			excerpt(rows[i])), nil
	}
	return dialect{}, "", fmt.Errorf("line %d: %s may be two numbers or one with a decimal comma; add a header that names the columns",
		slices.Index(lines, rows[0])+1, excerpt(rows[0]))
}
