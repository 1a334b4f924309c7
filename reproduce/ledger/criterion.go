package ledger

import (
	"fmt"
	"math"
	"strconv"
)

// Criterion is a range in which a number must lie. NaN lies in none.
type Criterion struct {
	text      string
	low, high float64 // Both belong to it.
}

var endless = math.Inf(1)

// AtLeast holds for values of limit or more.
func AtLeast(limit float64) Criterion { return Criterion{"≥ " + exact(limit), limit, endless} }

// AtMost holds for values of limit or less.
func AtMost(limit float64) Criterion { return Criterion{"≤ " + exact(limit), -endless, limit} }

// Above holds for values strictly above limit.
func Above(limit float64) Criterion {
	return Criterion{"> " + exact(limit), math.Nextafter(limit, endless), endless}
}

// Below holds for values strictly below limit.
func Below(limit float64) Criterion {
	return Criterion{"< " + exact(limit), -endless, math.Nextafter(limit, -endless)}
}

// Between holds from low to high, both included.
func Between(low, high float64) Criterion {
	return Criterion{fmt.Sprintf("from %s to %s", exact(low), exact(high)), low, high}
}

// Within holds no further than tolerance from target.
func Within(tolerance, target float64) Criterion {
	text := fmt.Sprintf("within %s of %s", exact(tolerance), exact(target))
	if tolerance == 0 {
		text = "= " + exact(target)
	}
	return Criterion{text, target - tolerance, target + tolerance}
}

// WithinPercent holds no further from target than that percentage of it.
func WithinPercent(percent, target float64) Criterion {
	c := Within(math.Abs(target)*percent/100, target)
	c.text = fmt.Sprintf("within %s%% of %s", exact(percent), exact(target))
	return c
}

func (c Criterion) holds(v float64) bool { return c.low <= v && v <= c.high }

// format is Number, with as many more digits as it takes to show on which side
// of the criterion v lies, and where in a narrow one.
func (c Criterion) format(v float64) string { return c.formatFrom(4, v) }

// formatFrom is format with at least so many significant digits.
func (c Criterion) formatFrom(fewest int, v float64) string {
	text := number(v, fewest)
	for digits := fewest + 1; digits <= 17; digits++ {
		shown, _ := strconv.ParseFloat(text, 64)
		tooCoarse := math.Abs(shown-v) > (c.high-c.low)/20 && c.high > c.low
		if c.holds(shown) == c.holds(v) && !tooCoarse {
			break
		}
		text = strconv.FormatFloat(v, 'g', digits, 64)
	}
	return text
}

// Number formats a measured value: a whole number in full, any other to four
// significant digits.
func Number(v float64) string { return number(v, 4) }

func number(v float64, digits int) string {
	if v == 0 {
		return "0" // Also for −0.
	}
	if size := math.Abs(v); size < 1e15 && (v == math.Trunc(v) || size >= math.Pow10(digits)-0.5) {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

func exact(v float64) string { return strconv.FormatFloat(v, 'g', 8, 64) }
