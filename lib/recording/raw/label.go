package raw

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Column returns a signal named by a column title, with the unit that the
// title gives: "Vm (V)", "I [pA]", "time_s", "t/ms", "currentNA".
func Column(title string, values []float64) Signal {
	title = strings.TrimSpace(title)
	return Signal{Name: title, Unit: unitOfTitle(title), Values: values}
}

// Quantity returns what s measures, going by its unit or, if it has no unit
// of time, voltage or current, by its name.
func (s Signal) Quantity() Quantity {
	if unit, ok := ParseUnit(s.Unit); ok {
		return unit.Quantity
	}
	return s.NamedQuantity()
}

// NamedQuantity returns what the name of s says that it measures.
func (s Signal) NamedQuantity() Quantity {
	field := s.Name[strings.LastIndexByte(s.Name, '.')+1:] // Of a structure, as in "stim.t".
	return cmp.Or(quantityOfWords(words(field)), quantityOfWords(words(s.Name)))
}

var names = map[Quantity][]string{
	Time:    strings.Fields("t time times timestamp timestamps tvec"),
	Voltage: strings.Fields("v vm vmem vmemb vsoma volt voltage voltages potential membranepotential"),
	Current: strings.Fields("i im imem imemb iinj iapp iext istim icmd inj current currents stim stimulus"),
}

func quantityOfWords(words []string) Quantity {
	for _, word := range slices.Concat(words, []string{strings.Join(words, "")}) {
		word = strings.ToLower(strings.TrimRight(word, "0123456789"))
		for quantity, known := range names {
			if slices.Contains(known, word) {
				return quantity
			}
		}
	}
	return Other
}

var cellTitle = regexp.MustCompile(`(?i)^(cell|neuron|unit|cluster|channel|id|label|name|gid|sender|` +
	`electrode|tetrode|animal|mouse|rat|subject|slice|session|recording|file)s?` +
	`([ _]?(id|number|no\.?|name|index|#))?$`)

// NamesCells reports whether a column with this title says which cell a row belongs to, or helps to.
func NamesCells(title string) bool { return cellTitle.MatchString(title) }

var bracketed = regexp.MustCompile(`[(\[{<]\s*(?:in )?([^()\[\]{}<>]*)[)\]}>]`)

func unitOfTitle(title string) string {
	brackets := bracketed.FindAllStringSubmatch(title, -1)
	for _, match := range slices.Backward(brackets) {
		if unit, ok := ParseUnit(match[1]); ok {
			return unit.Symbol
		}
	}
	parts := words(bracketed.ReplaceAllString(title, " "))
	if unit, ok := trailingUnit(parts); ok {
		return unit.Symbol
	}
	if len(parts) == 1 {
		if unit, ok := joinedUnit(parts[0]); ok {
			return unit.Symbol
		}
	}
	last := len(parts) - 1
	if last > 0 && quantityOfWords(parts[:last]) != Other && IsGarbled(parts[last]) {
		return parts[last]
	}
	if len(brackets) > 0 {
		if text := brackets[len(brackets)-1][1]; strings.Trim(text, "0123456789 ") != "" {
			return text
		}
	}
	return ""
}

// trailingUnit finds a unit among the last words of a title, or before a
// closing number as in "voltage_mV_2".
func trailingUnit(parts []string) (Unit, bool) {
	const longest = 5 // "u A per cm 2"
	for first := max(len(parts)-longest, 0); first < len(parts); first++ {
		spelled := strings.Join(parts[first:], "")
		unit, ok := ParseUnit(spelled)
		if !ok {
			continue
		}
		named := quantityOfWords(parts[:first])
		sodium := spelled == "Na" && first == 1 && strings.EqualFold(parts[0], "I")
		seconds := spelled == "s" && (first == 0 || strings.HasPrefix(strings.ToLower(parts[0]), "spike"))
		// A lone letter is a unit in "time_s", but not in "cell_A" or "V".
		if !sodium && (named == unit.Quantity || len(spelled) > 1 || seconds) {
			return unit, true
		}
	}
	if last := len(parts) - 1; last > 0 && strings.Trim(parts[last], "0123456789") == "" {
		return trailingUnit(parts[:last])
	}
	return Unit{}, false
}

// joinedUnit finds the unit in a title without separators, such as "timeMs".
func joinedUnit(word string) (Unit, bool) {
	if quantityOfWords([]string{word}) != Other || word == "INa" {
		return Unit{}, false
	}
	for cut := 1; cut < min(len(word)-1, 20); cut++ {
		if unit, ok := ParseUnit(word[cut:]); ok && quantityOfWords([]string{word[:cut]}) == unit.Quantity {
			return unit, true
		}
	}
	return Unit{}, false
}
