package folder

import (
	"regexp"
	"slices"
	"strings"
)

var namePart = regexp.MustCompile(`\pL+|\d+|[^\pL\d]+`)

// Parts cuts a name into runs of letters, of digits and of anything else: "IV_ch0" gives IV, _, ch and 0.
func Parts(name string) []string { return namePart.FindAllString(name, -1) }

// Pair finds the one change, such as ch1 to ch0, that turns the most paths of voltages into paths of currents.
// It returns, for each voltage, the index of its current or −1. Both lists must be sorted ByNumbers.
// ok is false if no change pairs more than half of the shorter list.
func Pair(voltages, currents []string) (partners []int, ok bool) {
	var voltageParts [][]string
	for _, path := range voltages {
		voltageParts = append(voltageParts, Parts(path))
	}
	indexOfCurrent := map[string]int{}
	for i, path := range currents {
		indexOfCurrent[path] = i
	}
	const tried = 6 // Both lists are sorted, so the first files hold a pair.
	most := 0
	for _, voltage := range voltages[:min(len(voltages), tried)] {
		for _, current := range currents[:min(len(currents), tried)] {
			found, pairs := markBetween(voltage, current).partners(voltageParts, indexOfCurrent)
			if pairs > most {
				partners, most = found, pairs
			}
		}
	}
	return partners, 2*most > min(len(voltages), len(currents))
}

// mark is the part of a voltage's file name that is another in its current's, such as 1 for 0 in ch1 and ch0.
type mark struct{ voltage, current []string }

// markBetween returns what is left of two names without their common start and their common end.
func markBetween(voltage, current string) mark {
	v, c := Parts(voltage), Parts(current)
	for len(v) > 0 && len(c) > 0 && v[0] == c[0] {
		v, c = v[1:], c[1:]
	}
	for len(v) > 0 && len(c) > 0 && v[len(v)-1] == c[len(c)-1] {
		v, c = v[:len(v)-1], c[:len(c)-1]
	}
	return mark{voltage: v, current: c}
}

// partners returns the partner of each voltage, and counts those that have one.
func (m mark) partners(voltages [][]string, currents map[string]int) (partners []int, pairs int) {
	partners = make([]int, len(voltages))
	for k, parts := range voltages {
		partners[k] = m.partner(parts, currents)
		if partners[k] >= 0 {
			pairs++
		}
	}
	return partners, pairs
}

// partner returns the current whose name differs from a voltage's by the mark alone, or −1.
func (m mark) partner(voltage []string, currents map[string]int) int {
	for from := 0; from+len(m.voltage) <= len(voltage); from++ {
		to := from + len(m.voltage)
		if !slices.Equal(voltage[from:to], m.voltage) {
			continue
		}
		renamed := slices.Concat(voltage[:from], m.current, voltage[to:])
		if i, found := currents[strings.Join(renamed, "")]; found {
			return i
		}
	}
	return -1
}
