package training

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/spike"
)

// example is an active neuron with its labels, which come from its clean train.
type example struct {
	clean, noisy []float64
	target       network.Point
	firing       spike.Firing
}

func newExamples(f family.Family, rows []dataset.Row) ([]example, error) {
	var examples []example
	var counts [spike.Bursting + 1]int
	for _, row := range rows {
		firing := spike.Describe(row.Clean)
		if firing.Class != spike.Silent && len(row.Noisy) >= dic.MinSpikes {
			examples = append(examples, example{
				clean:  row.Clean,
				noisy:  row.Noisy,
				target: network.Unbox(f, row.Target()),
				firing: firing,
			})
			counts[firing.Class]++
		}
	}
	if counts[spike.Spiking] < 2 || counts[spike.Bursting] < 2 {
		return nil, fmt.Errorf("training needs both classes, but of %d neurons %d spike and %d burst; generate more",
			len(rows), counts[spike.Spiking], counts[spike.Bursting])
	}
	return examples, nil
}

// newScaling measures the examples. Each train weighs the same, whatever its length.
func newScaling(examples []example) network.Scaling {
	var intervals, weights []float64
	var logs [network.Descriptors][]float64
	for _, e := range examples[:min(len(examples), 20_000)] {
		for _, interval := range spike.Intervals(e.noisy) {
			intervals = append(intervals, math.Log1p(interval))
			weights = append(weights, 1/float64(len(e.noisy)))
		}
		for d, value := range e.firing.Values {
			if value > 0 {
				logs[d] = append(logs[d], math.Log(value))
			}
		}
	}
	standard := func(values, weights []float64) network.Standard {
		mean, deviation := stat.PopMeanStdDev(values, weights)
		if !(deviation > 1e-3) {
			return network.Standard{Deviation: 1}
		}
		return network.Standard{Mean: mean, Deviation: deviation}
	}
	scaling := network.Scaling{Interval: standard(intervals, weights)}
	for d, values := range logs {
		scaling.Descriptors[d] = standard(values, nil)
	}
	return scaling
}

// familiarRanges returns the span of each trait over the examples' trains,
// clean and noisy, without the outer 0.05% at either end.
func familiarRanges(examples []example, window int) (ranges [network.NumTraits]family.Range) {
	const tail = 0.0005
	var values [network.NumTraits][]float64
	for _, e := range examples {
		for _, times := range [][]float64{e.clean, e.noisy} {
			for trait, value := range network.Traits(times[:min(len(times), window+1)]) {
				values[trait] = append(values[trait], value)
			}
		}
	}
	for trait, sorted := range values {
		slices.Sort(sorted)
		ranges[trait].Low = stat.Quantile(tail, stat.Empirical, sorted, nil)
		ranges[trait].High = stat.Quantile(1-tail, stat.Empirical, sorted, nil)
	}
	return ranges
}
