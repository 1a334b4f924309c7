package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
)

// milliseconds is a flag value for a time with its unit: 20us, 0.02ms or 2s.
type milliseconds float64

func (m *milliseconds) Set(text string) error {
	units := []struct {
		suffix              string
		multiplier, divisor float64 // Apart, since dividing by 1000 rounds better than multiplying by 0.001.
	}{
		{"ms", 1, 1},
		{"us", 1, 1000},
		{"µs", 1, 1000}, // The micro sign.
		{"μs", 1, 1000}, // The Greek letter.
		{"s", 1000, 1},  // Last, since the others end in s too.
	}
	text = strings.TrimSpace(text)
	if text == "0" {
		text = "0ms"
	}
	for _, unit := range units {
		if number, ok := strings.CutSuffix(text, unit.suffix); ok {
			value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
			if err != nil || !num.Finite(value) {
				break
			}
			*m = milliseconds(value * unit.multiplier / unit.divisor)
			return nil
		}
	}
	return errors.New("want a time with its unit, such as 20us, 0.02ms or 2s")
}

func (m *milliseconds) String() string {
	if *m == 0 {
		return "0" // Keeps an unset default out of the help.
	}
	return strconv.FormatFloat(float64(*m), 'g', -1, 64) + "ms"
}

func (m *milliseconds) Type() string { return "time" }

// timeStep is a flag value for a positive time, in ms.
type timeStep float64

func (s *timeStep) Set(text string) error {
	if err := (*milliseconds)(s).Set(text); err != nil {
		return err
	}
	if *s <= 0 {
		return errors.New("want a time above zero")
	}
	return nil
}

func (s *timeStep) String() string { return (*milliseconds)(s).String() }
func (s *timeStep) Type() string   { return "time" }

// unitValue is a flag value for a unit of one quantity.
type unitValue struct {
	text     *string
	quantity raw.Quantity
}

func (u unitValue) Set(text string) error {
	if unit, _ := raw.ParseUnit(text); unit.Quantity != u.quantity {
		examples := map[raw.Quantity]string{
			raw.Time:    "s, ms or us",
			raw.Voltage: "mV or V",
			raw.Current: "nA, pA, A or uA/cm2",
		}
		return fmt.Errorf("want a unit of %s, such as %s", u.quantity, examples[u.quantity])
	}
	*u.text = text
	return nil
}

func (u unitValue) String() string { return *u.text }
func (u unitValue) Type() string   { return "unit" }

// sweepList is a flag value for numbers and ranges: 0,2,5-8.
type sweepList []int

func (l *sweepList) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || last < first || last >= raw.MaxSignals {
			return errors.New("want sweeps counted from 0, such as 3 or 0,2,5-8")
		}
		for number := first; number <= last; number++ {
			*l = append(*l, number)
		}
	}
	sorted := slices.Sorted(slices.Values(*l))
	if distinct := slices.Compact(sorted); len(distinct) < len(*l) {
		return errors.New("a sweep is named twice")
	}
	return nil
}

func (l *sweepList) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]int(*l)), "[]"), " ", ",")
}

func (l *sweepList) Type() string { return "list" }

// windowValue is a flag value for FROM:TO, of which either may be left out.
type windowValue struct{ window **recfile.Window }

func (w windowValue) Set(text string) error {
	from, to, ok := strings.Cut(text, ":")
	if !ok {
		return errors.New("want a start and an end, such as 0ms:1500ms")
	}
	ends := [2]milliseconds{milliseconds(math.Inf(-1)), milliseconds(math.Inf(1))}
	for i, part := range []string{from, to} {
		if part != "" {
			if err := ends[i].Set(part); err != nil {
				return err
			}
		}
	}
	if ends[0] >= ends[1] {
		return errors.New("it must end after it starts")
	}
	*w.window = &recfile.Window{From: float64(ends[0]), To: float64(ends[1])}
	return nil
}

func (w windowValue) String() string {
	if *w.window == nil {
		return ""
	}
	end := func(ms float64) string {
		if math.IsInf(ms, 0) {
			return ""
		}
		return fmt.Sprintf("%gms", ms)
	}
	return end((*w.window).From) + ":" + end((*w.window).To)
}

func (w windowValue) Type() string { return "from:to" }

// stepValue is the flag value of --step where a method has a time step of its own: a span is the current's step.
type stepValue struct {
	times    windowValue
	timeStep pflag.Value
}

func (s stepValue) Set(text string) error {
	if strings.Contains(text, ":") {
		return s.times.Set(text)
	}
	return s.timeStep.Set(text)
}

func (s stepValue) String() string { return s.timeStep.String() }
func (s stepValue) Type() string   { return "time" }

// levelList is a flag value for recfile.Options.Levels.
type levelList string

func (l *levelList) Set(text string) error {
	*l = levelList(text)
	return recfile.CheckLevels(text)
}

func (l *levelList) String() string { return string(*l) }
func (l *levelList) Type() string   { return "list" }
