package dic

import (
	"context"
	"fmt"
	"math/rand/v2"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/population"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Neurons are simulated neurons.
type Neurons struct{ Rows []dataset.Row }

// TestSet is a set of neurons with targets drawn from the whole box, one each.
type TestSet struct {
	Family  string
	Targets int
}

// TestSetAt returns a family's test set. Over half of DA's is silent.
func TestSetAt(s scale.Scale, family string) TestSet {
	if family == "da" {
		return TestSet{family, scale.Pick(s, 400, 5000, 80_000)}
	}
	return TestSet{family, scale.Pick(s, 300, 12_000, 200_000)}
}

// TestSets simulates neurons that no network has seen, clean and noisy.
var TestSets = store.Experiment[TestSet, Neurons]{
	Name: "dic/test-sets",
	Jobs: func(s scale.Scale) []TestSet { return []TestSet{TestSetAt(s, "stg"), TestSetAt(s, "da")} },
	Run: func(ctx context.Context, job TestSet) (Neurons, error) {
		f, err := family.ByName(job.Family)
		if err != nil {
			return Neurons{}, err
		}
		rows, err := dataset.Generate(ctx, f, dataset.Settings{
			Targets:  job.Targets,
			Seed:     seed.For("dic/test neurons", 0),
			Progress: store.Progress(ctx),
		})
		return Neurons{rows}, err
	},
}

// MapRow is one row of a grid over STG's box, with a population in each cell.
type MapRow struct{ Row, Rows, Columns, PerCell, Repeat int }

// Maps simulates the populations of Fig. 2 without noise, one grid after
// another. A neuron's ID is its column.
var Maps = store.Experiment[MapRow, Neurons]{
	Name: "dic/maps",
	Jobs: func(s scale.Scale) []MapRow {
		rows, grids := scale.Pick(s, 8, 20, 175), scale.Pick(s, 1, 5, 5)
		perCell := scale.Pick(s, 4, 16, 16)
		return each.Upto(grids*rows, func(i int) MapRow {
			return MapRow{Row: i % rows, Rows: rows, Columns: 2 * rows, PerCell: perCell, Repeat: i / rows}
		})
	},
	Run: runMapRow,
}

func runMapRow(ctx context.Context, job MapRow) (Neurons, error) {
	f, random := family.STG(), seed.Random("dic/map cells", job.Repeat*job.Rows+job.Row)
	var rows []dataset.Row
	for column := range job.Columns {
		target := family.Target{
			Slow:      f.Slow.At((float64(column) + 0.5) / float64(job.Columns)),
			UltraSlow: f.UltraSlow.At((float64(job.Row) + 0.5) / float64(job.Rows)),
		}
		neurons, err := f.Population(random, target, job.PerCell)
		if err != nil {
			return Neurons{}, err
		}
		for _, row := range rowsAt(target, neurons) {
			row.ID = column
			rows = append(rows, row)
		}
	}
	return Neurons{rows}, fire(ctx, f, rows, nil)
}

// fire fills in the rows' clean trains and, given a source of noise, their noisy ones.
func fire(ctx context.Context, f family.Family, rows []dataset.Row, noise *rand.Rand) error {
	neurons := make([][]float64, len(rows))
	for i, row := range rows {
		neurons[i] = row.Conductances
	}
	responses, err := population.Simulate(ctx, f.Model, neurons, f.Protocol())
	for i, response := range responses {
		rows[i].Clean = response.Spikes
	}
	if err != nil || noise == nil {
		return err
	}
	responses, err = population.Simulate(ctx, f.Model, neurons, f.NoisyProtocol(noise, len(neurons)))
	for i, response := range responses {
		rows[i].Noisy = response.Spikes
	}
	return err
}

// siblings returns n neurons with one target, simulated clean and noisy.
func siblings(ctx context.Context, f family.Family, target family.Target, n, repeat int) ([]dataset.Row, error) {
	random := seed.Random(fmt.Sprint("dic/input neurons at ", target), repeat)
	neurons, err := f.Population(random, target, n)
	if err != nil {
		return nil, err
	}
	rows := rowsAt(target, neurons)
	return rows, fire(ctx, f, rows, random)
}

func rowsAt(target family.Target, neurons [][]float64) []dataset.Row {
	return each.Of(neurons, func(g []float64) dataset.Row {
		return dataset.Row{Slow: target.Slow, UltraSlow: target.UltraSlow, Conductances: g}
	})
}
