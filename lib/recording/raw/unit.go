package raw

import (
	"math"
	"regexp"
	"strings"
	"unicode"
)

// Quantity is what a signal measures.
type Quantity int

// The quantities of a recording.
const (
	Other Quantity = iota
	Time
	Voltage
	Current
)

// String returns the quantity's name in lower case.
func (q Quantity) String() string { return [...]string{"other", "time", "voltage", "current"}[q] }

// Unit is a unit of time, voltage or current.
type Unit struct {
	Symbol   string
	Quantity Quantity
	Scale    float64 // One of this unit in ms, mV, nA or µA/cm².
	Density  bool    // A current per area of membrane.
}

// Convert rewrites values from u to ms, mV, nA or µA/cm².
func (u Unit) Convert(values []float64) {
	switch {
	case u.Scale > 1:
		for i := range values {
			values[i] *= u.Scale
		}
	case u.Scale < 1:
		divisor := math.Round(1 / u.Scale) // Exact, which 0.001 is not.
		for i := range values {
			values[i] /= divisor
		}
	}
}

// ParseUnit recognises a unit in any letter case, as a symbol or a word:
// "mV", "millivolts", "µA/cm²", "uA_per_cm2", "[sec]".
func ParseUnit(text string) (Unit, bool) {
	unit, ok := units[strings.ToLower(strings.Join(words(text), ""))]
	return unit, ok
}

var units = spellUnits()

// spellUnits returns each unit under all of its spellings, in lower case and without punctuation.
func spellUnits() map[string]Unit {
	prefixes := []struct {
		symbol, word string
		power        int
	}{{"", "", 0}, {"m", "milli", -3}, {"u", "micro", -6}, {"n", "nano", -9}, {"p", "pico", -12}}
	bases := []struct {
		symbol   string
		quantity Quantity
		power    int // Of the base unit, in ms, mV or nA.
		prefixes int // How many of the prefixes are in use.
		words    string
	}{
		{"s", Time, 3, 3, "s sec secs second seconds"},
		{"V", Voltage, 3, 3, "v volt volts"},
		{"A", Current, 9, 5, "a amp amps ampere amperes"},
	}
	all := map[string]Unit{}
	for _, base := range bases {
		for _, prefix := range prefixes[:base.prefixes] {
			symbol := strings.Replace(prefix.symbol, "u", "µ", 1) + base.symbol
			power := base.power + prefix.power
			unit := Unit{Symbol: symbol, Quantity: base.quantity, Scale: math.Pow10(power)}
			// A density is counted in µA/cm², and 1 nA is 10⁻³ µA.
			density := Unit{Symbol: symbol + "/cm²", Quantity: Current, Scale: math.Pow10(power - 3), Density: true}
			for word := range strings.FieldsSeq(base.words) {
				for _, name := range []string{prefix.symbol + word, prefix.word + word} {
					all[name] = unit
					if base.quantity == Current {
						all[name+"cm2"] = density
						all[name+"percm2"] = density
					}
				}
			}
		}
	}
	for _, name := range []string{"min", "mins", "minute", "minutes"} {
		all[name] = Unit{Symbol: "min", Quantity: Time, Scale: 60_000}
	}
	return all
}

var plainLetters = strings.NewReplacer("µ", "u", "μ", "u", "Μ", "u", "²", "2")

// words splits text at spaces and plain punctuation. Any other sign stays in its word, since it may be what a wrong
// encoding has made of µ, and "?A" must not become amperes.
func words(text string) []string {
	return strings.FieldsFunc(plainLetters.Replace(text), func(r rune) bool {
		isPlain := r <= unicode.MaxASCII && r != '?' && r != '\x1a'
		return unicode.IsSpace(r) || isPlain && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

// garbledPrefix matches a damaged µ, as in "?A", or a damaged ², as in "uA/cm?".
var garbledPrefix = regexp.MustCompile(`(?i)^\W?[^ -~]*(\?+|[^ -~])u? ?(s|sec|V|A)([\W_].*)?$` +
	`|^[pnum]?A\W*cm(\?|[^ -~])`)

// IsGarbled reports whether text is a unit in which a wrong encoding has replaced µ or ².
func IsGarbled(text string) bool {
	_, known := ParseUnit(text)
	return !known && garbledPrefix.MatchString(text)
}

// UnitOfStep returns the one unit of time, s or ms, in which a step without a
// unit is a rate at which voltage is recorded. A step of 1 or more has none.
func UnitOfStep(step float64) (Unit, bool) {
	switch {
	case step > 0 && step <= 0.002:
		return ParseUnit("s")
	case step > 0 && step < 1:
		return ParseUnit("ms")
	}
	return Unit{}, false
}
