// Package report draws the figures and tables of the DIC paper, and judges its claims.
// items.go lists them all, with the function that makes each.
package report

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// claim returns a result on the paper's models. Its text gives neither the
// targets of its figures, nor whether classes are taken under noise.
func claim(id, item, text, paper string) ledger.Claim {
	return ledger.Claim{
		ID:    "dic-" + id,
		Item:  item,
		Text:  text,
		Paper: paper,
		Data:  ledger.Rebuilt,
		Cause: ledger.UnprintedSetting,
	}
}

// restingOn returns a claim as it is judged on a network, which no SEED retrains
// below the paper scale. With our own recipe it is a target beside the result.
func restingOn(n dic.Network, c ledger.Claim) ledger.Claim {
	c.Text = fmt.Sprintf("%s (%s).", strings.TrimSuffix(c.Text, "."), n)
	if n.BuiltIn() {
		c.ID += "-ours"
		c.Kind = ledger.Target
	}
	return c
}

// beside returns a target of ours that stands beside a claim, with an ending for its ID and its own text.
func beside(c ledger.Claim, ending, text string) ledger.Claim {
	c.ID += "-" + ending
	c.Text = text
	return c.As(ledger.Target)
}

// medianFrom returns the median of a quantity that cannot be below lowest.
func medianFrom(lowest float64, values []float64) interval.Estimate {
	return interval.Median(values).Within(lowest, math.Inf(1))
}

// medianShare returns the median of percentages.
func medianShare(values []float64) interval.Estimate { return interval.Median(values).Within(0, 100) }

// bothRecipes returns the network on which the paper is judged, and ours.
func bothRecipes(s scale.Scale, family string) []dic.Network {
	return []dic.Network{dic.Judged(s, family), {Family: family}}
}

// testSet returns a family's simulated neurons, with targets from its whole box.
func testSet(ctx context.Context, s scale.Scale, family string) ([]dataset.Row, error) {
	set, err := dic.TestSets.One(ctx, dic.TestSetAt(s, family))
	return set.Rows, err
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func titled(rows, columns int, title string) *figure.Figure {
	f := figure.New(rows, columns)
	f.Title = title
	return f
}

var classColors = map[spike.Class]figure.Style{
	spike.Silent:   {Label: "silent", Color: figure.Grey},
	spike.Spiking:  {Label: "spiking", Color: figure.Blue},
	spike.Bursting: {Label: "bursting", Color: figure.Orange},
}

// trueTargetStyle marks, on a posterior, the DICs of the neuron that fired.
var trueTargetStyle = figure.Style{Color: figure.Vermilion, Marker: figure.Dot, Size: 2.5}

// numberPoint marks a point with a number on a white disc, which shows on any ground.
func numberPoint(panel *figure.Panel, x, y float64, number int) {
	panel.Points([]float64{x}, []float64{y}, figure.Style{Color: color.White, Size: 5})
	panel.Points([]float64{x}, []float64{y}, figure.Style{Marker: figure.Ring, Size: 5})
	panel.Text(x, y, strconv.Itoa(number), figure.Style{})
}

var firingClasses = []spike.Class{spike.Spiking, spike.Bursting}

// quantile ignores NaN, and is NaN when nothing else is left.
func quantile(p float64, values []float64) float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(values)), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	return stat.Quantile(p, stat.Empirical, sorted, nil)
}

// percent returns the share of items that meet a condition, in percent.
func percent[T any](items []T, meets func(T) bool) float64 {
	count := 0
	for _, item := range items {
		if meets(item) {
			count++
		}
	}
	return 100 * float64(count) / float64(len(items))
}

func classOf(row dataset.Row) spike.Class { return spike.Classify(row.Clean) }

func percentIn(rows []dataset.Row, class spike.Class) float64 {
	return percent(rows, func(row dataset.Row) bool { return classOf(row) == class })
}

// commonest returns the class that most rows have.
func commonest(rows []dataset.Row) spike.Class {
	if percentIn(rows, spike.Bursting) > percentIn(rows, spike.Spiking) {
		return spike.Bursting
	}
	return spike.Spiking
}

// measured returns a descriptor of those rows' clean trains that have it.
func measured(rows []dataset.Row, d spike.Descriptor) (values []float64) {
	for _, row := range rows {
		if value := spike.Describe(row.Clean).Values[d]; value > 0 {
			values = append(values, value)
		}
	}
	return values
}

func pointName(t family.Target) string { return fmt.Sprintf("(%g, %g)", t.Slow, t.UltraSlow) }

// short prints a measured value to three significant digits.
func short(x float64) string {
	if math.IsNaN(x) {
		return "n/a"
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// judgedBy returns a figure with the claims that belong to it. The error is that of drawing it.
func judgedBy(
	ctx context.Context, s scale.Scale, judge catalog.Judger, drawn ledger.Exhibit, err error,
) (ledger.Exhibit, error) {
	if err == nil {
		drawn.Claims, err = judge(ctx, s)
	}
	return drawn, err
}

// rowsFor returns how many rows some panels take.
func rowsFor(panels, across int) int { return (panels + across - 1) / across }
