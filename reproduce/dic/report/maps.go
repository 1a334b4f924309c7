package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// grid is the populations of Fig. 2, by row (g_u) and column (g_s).
type grid [][][]dataset.Row

func loadGrids(ctx context.Context, s scale.Scale) ([]grid, error) {
	results, err := dic.Maps.Results(ctx, s)
	if err != nil {
		return nil, err
	}
	layout := dic.Maps.Jobs(s)[0]
	rows := each.Of(results, func(n dic.Neurons) [][]dataset.Row { return slices.Collect(slices.Chunk(n.Rows, layout.PerCell)) })
	return slices.Collect(slices.Chunk(grid(rows), layout.Rows)), nil
}

// shuffled returns g with its trains dealt out to the cells at random, in packs of a given size.
func (g grid) shuffled(pack int) grid {
	neurons := slices.Concat(slices.Concat(g...)...)
	dealt, order := slices.Clone(neurons), seed.Random("dic/shuffle", 0).Perm(len(neurons)/pack)
	for i := range dealt {
		dealt[i].Clean = neurons[order[i/pack]*pack+i%pack].Clean
	}
	return slices.Collect(slices.Chunk(slices.Collect(slices.Chunk(dealt, len(g[0][0]))), len(g[0])))
}

func (g grid) values(measure func([]dataset.Row) float64) [][]float64 {
	return each.Of(g, func(row [][]dataset.Row) []float64 { return each.Of(row, measure) })
}

// draw colours each cell by a measure of its population.
func (g grid) draw(panel *figure.Panel, colors figure.ColorScale, measure func([]dataset.Row) float64) {
	chart.Plane(panel, family.STG()).Heatmap(
		each.Of(g[0], func(cell []dataset.Row) float64 { return cell[0].Slow }),
		each.Of(g, func(row [][]dataset.Row) float64 { return row[0][0].UltraSlow }), g.values(measure), colors)
}

// nominalShare is the percentage of the neurons at |g_s| ≥ 3 that have their side's class.
func (g grid) nominalShare() float64 {
	away := each.Where(slices.Concat(slices.Concat(g...)...), func(row dataset.Row) bool { return math.Abs(row.Slow) >= 3 })
	return percent(away, func(row dataset.Row) bool {
		return classOf(row) == map[bool]spike.Class{true: spike.Bursting, false: spike.Spiking}[row.Slow < 0]
	})
}

// homogeneousShare is the percentage of the populations at |g_s| ≥ 5 that do not
// both spike and burst. The paper discards silent neurons.
func (g grid) homogeneousShare() float64 {
	away := each.Where(slices.Concat(g...), func(cell []dataset.Row) bool { return math.Abs(cell[0].Slow) >= 5 })
	return percent(away, func(cell []dataset.Row) bool {
		return percentIn(cell, spike.Spiking) == 0 || percentIn(cell, spike.Bursting) == 0
	})
}

// medianOf returns the measure of a population that is its median descriptor, if its class has that.
func medianOf(d spike.Descriptor) func([]dataset.Row) float64 {
	return func(cell []dataset.Row) float64 {
		if !slices.Contains(commonest(cell).Descriptors(), d) {
			return math.NaN()
		}
		return quantile(0.5, measured(cell, d))
	}
}

// neighbourCorrelation is 0 for a map of noise and near 1 for a smooth one.
func neighbourCorrelation(values [][]float64) float64 {
	var here, next []float64
	add := func(a, b float64) {
		if !math.IsNaN(a + b) {
			here, next = append(here, a), append(next, b)
		}
	}
	for i, row := range values {
		for j, value := range row {
			if j > 0 {
				add(value, row[j-1])
			}
			if i > 0 {
				add(value, values[i-1][j])
			}
		}
	}
	return stat.Correlation(here, next, nil)
}

// entropy is 0 for a population of one class and 1 for equal shares of all three.
func entropy(rows []dataset.Row) float64 {
	shares := each.Of([]spike.Class{spike.Silent, spike.Spiking, spike.Bursting}, func(c spike.Class) float64 { return percentIn(rows, c) / 100 })
	return math.Abs(stat.Entropy(shares) / math.Log(3))
}

// Maps draws Fig. 2, with the appendix's entropy map as its last panel.
func Maps(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	grids, err := loadGrids(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	g, perCell := grids[0], len(grids[0][0][0])
	over := func(name string, measure func(grid) float64, criterion ledger.Criterion, pack int) ledger.Check {
		return ledger.Estimated(name, interval.Median(each.AtOnce(grids, measure)), criterion).Against("trains shuffled over the plane", measure(g.shuffled(pack)))
	}
	f := titled(3, 2, fmt.Sprintf("Firing of STG populations without noise: medians of %d neurons per cell", perCell))
	var smooth []ledger.Check
	for i, d := range append(spike.Bursting.Descriptors(), spike.SpikingRate) {
		g.draw(f.Panel(i/2, i%2).Letter([]string{"A1", "A2", "A3", "A4", "B"}[i]), figure.ColorScale{Label: d.Label()}, medianOf(d))
		smooth = append(smooth, over(d.String(), func(g grid) float64 { return neighbourCorrelation(g.values(medianOf(d))) }, ledger.AtLeast(0.8), perCell))
	}
	g.draw(f.Panel(2, 1).Letter("C"), figure.ColorScale{Label: "entropy of classes", High: 1}, entropy)
	return ledger.Exhibit{Figure: f, Claims: []ledger.Row{
		claim("sign-of-slow", "Fig. 2", "Negative g_s bursts and positive g_s spikes, whatever g_u.", "a sharp border near g_s = 0").
			Judge(over("neurons at |g_s| ≥ 3 in their side's class (%)", grid.nominalShare, ledger.AtLeast(95), 1)),
		claim("smooth-maps", "Fig. 2", "Descriptors vary smoothly over the plane (correlation of neighbouring cells).", "smooth gradients").Judge(smooth...),
		claim("homogeneous", "Appendix", "Outside the middle quarter of the box, the active neurons of a population have one class.", "fully homogeneous outside a narrow transition zone").
			Judge(over("one-class populations at |g_s| ≥ 5 (%)", grid.homogeneousShare, ledger.AtLeast(99), 1)),
	}}, nil
}
