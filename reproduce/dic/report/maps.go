package report

import (
	"context"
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

// loadGrids returns the grids that some of the jobs make. Each job is one row of a grid.
func loadGrids(ctx context.Context, jobs []dic.MapRow) ([]grid, error) {
	results, err := dic.Maps.Each(ctx, jobs)
	if err != nil {
		return nil, err
	}
	layout := jobs[0]
	rows := each.Of(results, func(n dic.Neurons) [][]dataset.Row { return chunks(n.Rows, layout.PerCell) })
	return chunks(grid(rows), layout.Rows), nil
}

// chunks cuts a list into pieces of a size.
func chunks[List ~[]T, T any](list List, size int) []List {
	return slices.Collect(slices.Chunk(list, size))
}

func (g grid) cells() [][]dataset.Row { return slices.Concat(g...) }
func (g grid) neurons() []dataset.Row { return slices.Concat(g.cells()...) }
func (g grid) perCell() int           { return len(g[0][0]) }

// shuffledTrains names the control of the maps' claims.
const shuffledTrains = "trains shuffled over the plane"

// shuffled returns g with its trains dealt out to the cells at random, in packs of a given size.
func (g grid) shuffled(pack int) grid {
	neurons := g.neurons()
	order := seed.Random("dic/shuffle", 0).Perm(len(neurons) / pack)
	dealt := slices.Clone(neurons)
	for i := range dealt {
		dealt[i].Clean = neurons[order[i/pack]*pack+i%pack].Clean
	}
	cells := chunks(dealt, g.perCell())
	return chunks(cells, len(g[0]))
}

func (g grid) values(measure func([]dataset.Row) float64) [][]float64 {
	return each.Of(g, func(row [][]dataset.Row) []float64 { return each.Of(row, measure) })
}

// draw colours each cell by a measure of its population.
func (g grid) draw(panel *figure.Panel, colors figure.ColorScale, measure func([]dataset.Row) float64) {
	slow := each.Of(g[0], func(cell []dataset.Row) float64 { return cell[0].Slow })
	ultraSlow := each.Of(g, func(row [][]dataset.Row) float64 { return row[0][0].UltraSlow })
	chart.Plane(panel, family.STG()).Heatmap(slow, ultraSlow, g.values(measure), colors)
}

// nominal reports whether a neuron has the class of its side of the plane.
func nominal(row dataset.Row) bool { return classOf(row) == dic.SideClass(row.Slow) }

// nominalShare is the percentage of the neurons at |g_s| ≥ 3 that have their side's class.
func (g grid) nominalShare() float64 {
	return percent(each.Where(g.neurons(), func(row dataset.Row) bool { return math.Abs(row.Slow) >= 3 }), nominal)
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
	classes := []spike.Class{spike.Silent, spike.Spiking, spike.Bursting}
	shares := each.Of(classes, func(c spike.Class) float64 { return percentIn(rows, c) / 100 })
	return math.Abs(stat.Entropy(shares) / math.Log(3))
}

// mappedDescriptors are in the order of the panels of Fig. 2.
func mappedDescriptors() []spike.Descriptor {
	return append(spike.Bursting.Descriptors(), spike.SpikingRate)
}

func judgeMaps(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	grids, err := loadGrids(ctx, dic.Maps.Jobs(s))
	if err != nil {
		return nil, err
	}
	return mapClaims(grids), nil
}

// mapClaims judges the claims of Fig. 2 by the median over the grids.
func mapClaims(grids []grid) []ledger.Row {
	check := func(name string, measure func(grid) float64, criterion ledger.Criterion, control grid) ledger.Check {
		median := interval.Median(each.AtOnce(grids, measure))
		return ledger.Estimated(name, median, criterion).Against(shuffledTrains, measure(control))
	}
	byNeuron, byCell := grids[0].shuffled(1), grids[0].shuffled(grids[0].perCell())

	sign := claim("sign-of-slow", "Fig. 2",
		"Neurons burst where the slow DIC, g_s, is negative and spike where it is positive, whatever g_u.",
		"a sharp border near g_s = 0")
	sided := check("neurons with their side's class at |g_s| ≥ 3 (%)", grid.nominalShare, ledger.AtLeast(95), byNeuron)
	sided.Estimate = sided.Within(0, 100)

	smooth := claim("smooth-maps", "Fig. 2A, B",
		"Firing changes smoothly over the plane, so neighbouring cells of each map are alike.",
		"smooth gradients")
	correlations := each.Of(mappedDescriptors(), func(d spike.Descriptor) ledger.Check {
		correlation := func(g grid) float64 { return neighbourCorrelation(g.values(medianOf(d))) }
		smoothness := check("neighbours' correlation in "+d.String(), correlation, ledger.AtLeast(0.8), byCell)
		smoothness.Estimate = smoothness.Within(-1, 1)
		return smoothness
	})

	return append([]ledger.Row{sign.Judge(sided), smooth.Judge(correlations...)}, homogeneity(grids, byNeuron)...)
}
