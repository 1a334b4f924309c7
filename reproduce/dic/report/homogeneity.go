package report

import (
	"math"
	"slices"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

// widestZone is the widest transition, in g_s, that we would call narrow: a quarter of the box.
const widestZone = 10

// mixed reports whether a population both spikes and bursts.
func mixed(cell []dataset.Row) bool {
	return percentIn(cell, spike.Spiking) > 0 && percentIn(cell, spike.Bursting) > 0
}

// failed reports whether any neuron of a population is silent, or has the other side's class.
func failed(cell []dataset.Row) bool { return percent(cell, nominal) < 100 }

// zoneWidth is the width in g_s of the columns in which over a tenth of the populations are mixed.
func (g grid) zoneWidth() float64 {
	columns := each.Upto(len(g[0]), func(j int) [][]dataset.Row {
		return each.Of(g, func(row [][]dataset.Row) []dataset.Row { return row[j] })
	})
	inZone := percent(columns, func(column [][]dataset.Row) bool { return percent(column, mixed) > 10 })
	box := family.STG().Slow
	return (box.High - box.Low) * inZone / 100
}

// outside returns the populations beyond the widest zone.
func (g grid) outside() [][]dataset.Row {
	return each.Where(g.cells(), func(cell []dataset.Row) bool { return math.Abs(cell[0].Slow) >= widestZone/2 })
}

// homogeneity judges the paper's "no failures", and a milder target.
func homogeneity(grids []grid, shuffled grid) []ledger.Row {
	widths := medianFrom(0, each.AtOnce(grids, grid.zoneWidth))
	narrow := ledger.Estimated("width in g_s of the zone of mixed populations", widths, ledger.AtMost(widestZone))
	outside := slices.Concat(each.Of(grids, grid.outside)...)
	share := func(name string, meets func([]dataset.Row) bool, limit float64) ledger.Check {
		check := ledger.Estimated(name, interval.ShareOf(each.Of(outside, meets)), ledger.AtMost(limit))
		return check.Against(shuffledTrains, percent(shuffled.outside(), meets))
	}
	// No failure among the standard scale's 3000 populations gives an interval that ends just under 0.1%.
	flawless := share("populations at |g_s| ≥ 5 with a silent neuron, or one of the other class (%)", failed, 0.1)
	pure := share("populations at |g_s| ≥ 5 that both spike and burst (%)", mixed, 1)

	homogeneous := claim("homogeneous", "Appendix",
		"Outside a narrow zone at the border, every neuron of a population has its side's class.",
		"fully homogeneous, with no failures")
	nearly := beside(homogeneous, "nearly",
		"Away from the border, the active neurons of 99 populations in 100 have one class.")
	return []ledger.Row{
		homogeneous.Judge(narrow.Against(shuffledTrains, shuffled.zoneWidth()), flawless),
		nearly.Judge(pure),
	}
}
