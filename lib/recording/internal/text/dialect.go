package text

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// dialect is how the cells of a row are written.
type dialect struct {
	separator rune // A space stands for any run of spaces and tabs.
	decimal   rune
}

// separators are in the order in which they are believed. A comma may be a decimal mark, and a space part of a name.
const separators = "\t;|, "

var (
	severalNumbers   = regexp.MustCompile(`^[-+.\deE]*[\d,;|]([\s,;|]+([-+.\d][-+.\deE]*)?)+$`)
	pair             = regexp.MustCompile(`^\s*[-+−]?\d+(,\d+([eE][-+]?\d+)?)?\s*$`)
	fraction         = regexp.MustCompile(`,0\d|^\s*-0,|^[^,]*$|[eE]`)
	startsWithNumber = regexp.MustCompile(`^[\s"]*[-+−]?[.,]?\d`)
)

// findDialect returns the first dialect that reads at least half as many rows as any other does,
// and a note if its decimal mark is in doubt.
func findDialect(lines []string) (d dialect, note string, err error) {
	rows := likelyRows(lines)
	var candidates []dialect
	var counts []int
	for _, separator := range separators {
		candidate, count := withSeparator(separator, rows)
		candidates = append(candidates, candidate)
		counts = append(counts, count)
	}
	most := slices.Max(counts)
	d = candidates[slices.IndexFunc(counts, func(count int) bool { return 2*count >= most })]
	isOtherRow := func(row string) bool { return startsWithNumber.MatchString(row) && !pair.MatchString(row) }
	if d.separator == ',' && slices.ContainsFunc(rows, pair.MatchString) && !slices.ContainsFunc(rows, isOtherRow) {
		return pairOrDecimal(lines, rows)
	}
	return d.settleThousands(lines, rows)
}

// likelyRows returns the start of the last lines that have a digit.
func likelyRows(lines []string) (rows []string) {
	const count, length = 200, 1000
	for _, line := range slices.Backward(lines) {
		if len(rows) < count && strings.ContainsAny(line, "0123456789") && !isRemark(line) {
			rows = append(rows, line[:min(len(line), length)])
		}
	}
	slices.Reverse(rows)
	return rows
}

// withSeparator chooses the decimal mark that gives more numbers. It counts the rows that then have a value, and no
// cell with several numbers. If the separator parts none of those, it counts none.
func withSeparator(separator rune, rows []string) (best dialect, readable int) {
	point, comma := dialect{separator, '.'}, dialect{separator, ','}
	var table [][]string
	commaLead := 0 // How many more cells are numbers with a decimal comma than with a point.
	for _, row := range rows {
		cells := point.split(row)
		table = append(table, cells)
		for _, cell := range cells {
			byPoint, byComma := point.isNumber(cell), comma.isNumber(cell)
			if byComma && !byPoint {
				commaLead++
			} else if byPoint && !byComma {
				commaLead--
			}
		}
	}
	best = point
	if commaLead > 0 {
		best = comma
	}
	isUnsplit := func(cell string) bool { return !best.isNumber(cell) && severalNumbers.MatchString(cell) }
	parts := separator == ' '
	for _, cells := range table {
		isSplit := !slices.ContainsFunc(cells, isUnsplit) || slices.ContainsFunc(cells, IsList)
		if slices.ContainsFunc(cells, best.isValue) && isSplit {
			readable++
			parts = parts || len(cells) > 1
		}
	}
	if !parts {
		return best, 0
	}
	return best, readable
}

// settleThousands looks at numbers such as 1,250, which have a value under either decimal mark.
// It does nothing if some other number has shown the mark.
func (d dialect) settleThousands(lines, rows []string) (dialect, string, error) {
	point, comma := dialect{d.separator, '.'}, dialect{d.separator, ','}
	doubtful, endsInZero := "", false
	hasWhole, hasMarked := map[int]bool{}, map[int]bool{} // By column.
	for _, row := range rows {
		for column, cell := range d.split(row) {
			switch byPoint, byComma := point.isNumber(cell), comma.isNumber(cell); {
			case byPoint != byComma:
				return d, "", nil
			case byPoint && strings.ContainsAny(cell, ".,"):
				doubtful = cell
				hasMarked[column] = true
				endsInZero = endsInZero || strings.HasSuffix(cell, "0")
			case byPoint:
				hasWhole[column] = true
			}
		}
	}
	isComma := strings.Contains(doubtful, ",")
	if doubtful == "" || !isComma && d.separator != ';' {
		return point, "", nil
	}
	asDecimal, asThousands := point, comma
	if isComma {
		asDecimal, asThousands = comma, point
	}
	amongWhole := false
	for column := range hasMarked {
		amongWhole = amongWhole || hasWhole[column]
	}
	switch {
	case amongWhole && endsInZero: // What writes 900 without decimals would not write 1,200 for 1.2.
		return asThousands, "", nil
	case amongWhole:
		line := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, doubtful) }) + 1
		return d, "", fmt.Errorf("line %d: %s may have a decimal mark or a mark between thousands; "+
			"save every number with as many decimals, and without marks between thousands", line, excerpt(doubtful))
	case isComma:
		const note = "the comma in %s was read as a decimal comma; if it marks thousands, save the file without it"
		return asDecimal, fmt.Sprintf(note, excerpt(doubtful)), nil
	}
	return asDecimal, "", nil
}

// pairOrDecimal settles whether rows like "12,5" are two columns of whole
// numbers or one column with a decimal comma.
func pairOrDecimal(lines, rows []string) (dialect, string, error) {
	two, one := dialect{',', '.'}, dialect{' ', ','}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return !pair.MatchString(row) })
	above := lines[:max(slices.IndexFunc(lines, pair.MatchString), 0)]
	for _, line := range slices.Backward(above) { // A header shows how many columns there are.
		cells := trimEmpty(two.split(line))
		if len(cells) == 2 && two.isWord(cells[1]) {
			return two, "", nil
		}
		if len(cells) == 1 && namesQuantity(cells[0]) {
			return one.settleThousands(lines, rows)
		}
	}
	if slices.ContainsFunc(rows, fraction.MatchString) {
		return one.settleThousands(lines, rows)
	}
	if i := slices.IndexFunc(rows, func(row string) bool { return strings.Contains(row, "-") }); i >= 0 {
		const note = "%s was read as one number with a decimal comma; if it is two, add a header that names both"
		return one, fmt.Sprintf(note, excerpt(rows[i])), nil
	}
	return dialect{}, "", fmt.Errorf("line %d: %s may be two numbers or one with a decimal comma; "+
		"add a header that names the columns", slices.Index(lines, rows[0])+1, excerpt(rows[0]))
}
