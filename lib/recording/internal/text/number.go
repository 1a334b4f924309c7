package text

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"neurofit/internal/num"
)

var (
	spreadsheetError = regexp.MustCompile(`^#(N/A|NV\b|[A-Z/0]+[!?]|#{3,}"?($|[,;\t]\s*"?[-\d]))`)
	missingWord      = regexp.MustCompile(`(?i)^([-+]?(nan|inf|infinity|1\.#[a-z]+0*)|n/?a|null|none|-|\?|)$`)
	listStart        = regexp.MustCompile(`^\[\s*(\]$|[-−+.\d]|np\.)|^\(\s*[-+.\d]+\s*,`)

	// typography leaves an apostrophe for each of the marks that stand only between thousands.
	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "’", "'")
	grouped    = map[rune]*regexp.Regexp{ // By the decimal mark.
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([,']\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.']\d{3})+(,\d*)?$`),
	}
)

// isMissing reports whether a cell stands for a number that is not there.
func isMissing(cell string) bool {
	return cell == "" || len(cell) <= 12 && (missingWord.MatchString(cell) || spreadsheetError.MatchString(cell))
}

// IsList reports whether a cell holds several numbers in brackets, as in a Spike2Pop table.
func IsList(cell string) bool { return listStart.MatchString(cell) }

// plainNumber reads a finite number with nothing in it but a decimal mark and an exponent.
func (d dialect) plainNumber(cell string) (float64, bool) {
	if d.decimal == ',' {
		if strings.Contains(cell, ".") {
			return math.NaN(), false
		}
		cell = strings.Replace(cell, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil || num.NotFinite(value) {
		return math.NaN(), false
	}
	return value, true
}

// number also reads a typographic minus sign, and marks between the thousands. Anything else gives NaN.
func (d dialect) number(cell string) (float64, bool) {
	const longest = 400 // Bytes.
	if cell == "" || len(cell) > longest {
		return math.NaN(), false
	}
	if value, ok := d.plainNumber(cell); ok {
		return value, true
	}
	cell = typography.Replace(cell)
	if d.separator == ';' { // Among other separators, a space more likely stands between two numbers.
		cell = strings.ReplaceAll(cell, " ", "'")
	}
	if grouped[d.decimal].MatchString(cell) {
		cell = strings.Map(func(r rune) rune {
			if r != d.decimal && strings.ContainsRune(".,'", r) {
				return -1
			}
			return r
		}, cell)
	}
	return d.plainNumber(cell)
}

func (d dialect) isNumber(cell string) bool {
	_, ok := d.number(cell)
	return ok
}

func (d dialect) isValue(cell string) bool { return d.isNumber(cell) || IsList(cell) }

func (d dialect) isWord(cell string) bool { return !d.isValue(cell) && !isMissing(cell) }
