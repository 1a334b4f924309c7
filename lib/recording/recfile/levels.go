package recfile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"neurofit/lib/recording/raw"
)

// levels is the size of a step in each sweep, in nA or µA/cm².
type levels struct {
	values  []float64
	density bool
	goesOn  bool // The list continues for ever, by its last difference.
}

var levelText = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)$`)

// CheckLevels reports what is wrong with a value of Options.Levels.
func CheckLevels(text string) error {
	_, err := parseLevels(text)
	return err
}

func parseLevels(text string) (l levels, err error) {
	units := map[bool]bool{} // Those that occur, by whether they are densities.
	for item := range strings.SplitSeq(strings.ReplaceAll(text, "−", "-"), ",") {
		item = strings.TrimSpace(item)
		if item == "..." || item == "…" {
			if len(l.values) < 2 || l.goesOn {
				return l, errors.New("two levels must come before the dots, as in 0pA,50pA,...,200pA")
			}
			l.goesOn = true
			continue
		}
		value, unit, err := parseLevel(item)
		if err != nil {
			return l, err
		}
		if unit.Quantity == raw.Current {
			units[unit.Density] = true
		}
		if err := l.fillUpTo(value); err != nil {
			return l, fmt.Errorf("%w to %s", err, item)
		}
		l.values = append(l.values, value)
	}
	if len(units) > 1 {
		return l, errors.New("some levels are currents and others are currents per area; give them all alike")
	}
	l.density = units[true]
	return l, nil
}

// parseLevel returns a current in the standard unit. Only 0 may come without its own.
func parseLevel(text string) (float64, raw.Unit, error) {
	if match := levelText.FindStringSubmatch(text); match != nil {
		value, err := strconv.ParseFloat(match[1], 64)
		unit, _ := raw.ParseUnit(match[2])
		if err == nil && unit.Quantity == raw.Current {
			return inStandardUnit(value, unit), unit, nil
		}
		if value == 0 && match[2] == "" {
			return 0, unit, nil
		}
	}
	return 0, raw.Unit{}, fmt.Errorf("%q is no current with its unit, as in -200pA,-150pA,-100pA", text)
}

func inStandardUnit(value float64, unit raw.Unit) float64 {
	values := []float64{value}
	unit.Convert(values)
	return values[0]
}

// fillUpTo replaces the dots at the end of the list, if any, by the levels that lead to a value.
func (l *levels) fillUpTo(value float64) error {
	if !l.goesOn {
		return nil
	}
	last := len(l.values) - 1
	strides := (value - l.values[last]) / (l.values[last] - l.values[last-1])
	if !(strides > 0.5 && strides < raw.MaxSignals) || math.Abs(strides-math.Round(strides)) > 1e-6 {
		return errors.New("the two levels before the dots do not lead in equal strides")
	}
	l.extend(last + int(math.Round(strides)))
	return nil
}

// extend continues the list by its last difference, until it has so many levels.
func (l *levels) extend(count int) {
	last := len(l.values) - 1
	stride := l.values[last] - l.values[last-1]
	for k := 1; len(l.values) < count; k++ {
		const digits = 1e12 // So that three strides of 0.05 make the 0.15 that one would type.
		l.values = append(l.values, math.Round((l.values[last]+float64(k)*stride)*digits)/digits)
	}
	l.goesOn = false
}
