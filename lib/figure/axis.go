package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"neurofit/internal/num"
)

// axis collects the extent of the data and the user's choices for one axis.
type axis struct {
	from, to       float64 // Fixed ends; NaN when left to the data.
	low, high      float64 // Extent of the data.
	lowestPositive float64
	log            bool
	padded         bool // Leave room past the data, for markers and peaks.
	fromZero       bool // Bars stand on zero, so leave no room below it.
	ticks          []plot.Tick
}

func newAxis() axis {
	return axis{
		from:           math.NaN(),
		to:             math.NaN(),
		low:            math.Inf(1),
		high:           math.Inf(-1),
		lowestPositive: math.Inf(1),
	}
}

func (a *axis) include(values ...float64) {
	for _, v := range values {
		if num.Finite(v) {
			a.low, a.high = min(a.low, v), max(a.high, v)
			if v > 0 {
				a.lowestPositive = min(a.lowestPositive, v)
			}
		}
	}
}

func (a *axis) categories(names []string) {
	a.ticks = make([]plot.Tick, len(names))
	for i, name := range names {
		a.ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	a.from, a.to = -0.6, float64(len(names))-0.4
}

// limits returns the ends of the axis.
func (a *axis) limits() (from, to float64) {
	from, to = a.low, a.high
	if a.log {
		from, to = math.Log10(a.lowestPositive), math.Log10(a.high)
	}
	if !(from <= to) {
		from, to = 0, 1 // No data.
	}
	margin := 0.0
	if to-from <= 1e-12*math.Abs(to) {
		margin = max(0.5, 0.05*math.Abs(to))
	} else if a.padded {
		margin = 0.05 * (to - from)
	}
	if a.log || !a.fromZero || from != 0 {
		from -= margin
	}
	to += margin
	if a.log {
		from, to = math.Pow(10, from), math.Pow(10, to)
	}
	if !math.IsNaN(a.from) {
		from = a.from
	}
	if !math.IsNaN(a.to) {
		to = a.to
	}
	return from, to
}

// apply sets up a gonum axis that has room for about count labels, and
// reports whether its range can be drawn.
func (a *axis) apply(target *plot.Axis, count int) bool {
	target.Min, target.Max = a.limits()
	if !(target.Min < target.Max) || !num.Finite(target.Max-target.Min) || a.log && target.Min <= 0 {
		return false
	}
	ticks := a.ticks
	if a.log {
		target.Scale = logScale{}
	}
	if ticks == nil && a.log {
		ticks = logTicks(target.Min, target.Max, count)
	} else if ticks == nil {
		ticks = linearTicks(target.Min, target.Max, count)
	}
	target.Tick.Marker = plot.ConstantTicks(ticks)
	return true
}

// logScale is plot.LogScale without its panic on values that are not positive.
type logScale struct{}

func (logScale) Normalize(low, high, x float64) float64 { return math.Log(x/low) / math.Log(high/low) }

// linearTicks returns at most count+1 ticks at multiples of 1, 2 or 5 times a
// power of ten.
func linearTicks(low, high float64, count int) []plot.Tick {
	power := math.Pow(10, math.Floor(math.Log10((high-low)/float64(count))))
	step := power
	for _, factor := range []float64{2, 5, 10} {
		if (high-low)/step > float64(count) {
			step = factor * power
		}
	}
	var values []float64
	first := math.Ceil(low/step - 1e-9)
	for i := 0.0; i <= float64(count) && first+i <= high/step+1e-9; i++ {
		values = append(values, (first+i)*step)
	}
	return numberTicks(values)
}

func logTicks(low, high float64, count int) []plot.Tick {
	decades := math.Log10(high / low)
	if decades < 0.7 {
		return linearTicks(low, high, count)
	}
	stride := math.Ceil(decades / float64(count))
	var ticks []plot.Tick
	for exponent := math.Floor(math.Log10(low)); exponent <= math.Log10(high)+1e-9; exponent++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow(10, exponent)}
			if digit == 1 && math.Mod(exponent, stride) == 0 || decades < 1.8 && (digit == 2 || digit == 5) {
				tick.Label = tickLabel(tick.Value)
			}
			if tick.Value >= low*(1-1e-9) && tick.Value <= high*(1+1e-9) && (digit == 1 || decades < 5) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func numberTicks(values []float64) []plot.Tick {
	ticks := make([]plot.Tick, len(values))
	for i, v := range values {
		ticks[i] = plot.Tick{Value: v, Label: tickLabel(v)}
	}
	return ticks
}

// typeset shortens an exponent, and gives a minus sign its proper width.
var typeset = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−")

func tickLabel(v float64) string {
	if v == 0 {
		return "0"
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 10, 64), 64) // Drops rounding noise.
	format := byte('f')
	if math.Abs(v) < 1e-3 || math.Abs(v) >= 1e6 {
		format = 'e'
	}
	return typeset.Replace(strconv.FormatFloat(v, format, -1, 64))
}

func styleAxes(p *plot.Plot) {
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font = textStyle(normalText).Font
		a.Label.Padding = vg.Points(2)
		a.Tick.Label.Font = textStyle(smallText).Font
		a.Tick.Length = vg.Points(3)
		a.Padding = 0
	}
	p.X.Tick.Label.YAlign -= 0.2 // Of a line's height. Gonum sets these labels against their ticks.
	p.X.Label.Padding += vg.Points(2)
}
