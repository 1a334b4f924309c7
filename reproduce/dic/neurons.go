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
	Noise   float64 // As for family.WithNoise.
}

// TestSetAt returns a family's test set. Over half of DA's is silent.
func TestSetAt(s scale.Scale, name string) TestSet {
	if name == "da" {
		return TestSet{name, scale.Pick(s, 400, 5000, 80_000), family.NoiseDeviation}
	}
	return TestSet{name, TestNeurons.At(s), family.NoiseDeviation}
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
		rows, err := dataset.Generate(ctx, f.WithNoise(job.Noise), dataset.Settings{
			Targets:  job.Targets,
			Seed:     seed.For("dic/test neurons", 0),
			Progress: store.Progress(ctx),
		})
		return Neurons{rows}, err
	},
}

// MapRow is one row of a grid over STG's box, with a population in each cell.
type MapRow struct{ Row, Rows, Columns, PerCell, Iterations, Repeat int }

// MapGrid returns the rows of one grid, whose cells are square.
func MapGrid(rows, perCell, iterations, repeat int) []MapRow {
	return each.Upto(rows, func(row int) MapRow {
		return MapRow{Row: row, Rows: rows, Columns: 2 * rows, PerCell: perCell, Iterations: iterations, Repeat: repeat}
	})
}

// Maps simulates the populations of Fig. 2 without noise, one grid after
// another. A neuron's ID is its column.
var Maps = store.Experiment[MapRow, Neurons]{
	Name: "dic/maps",
	Jobs: func(s scale.Scale) (jobs []MapRow) {
		for repeat := range scale.Pick(s, 1, 5, 5) {
			jobs = append(jobs, MapGrid(MapRows.At(s), MapNeurons.At(s), family.STG().Iterations, repeat)...)
		}
		return jobs
	},
	Run: runMapRow,
}

func runMapRow(ctx context.Context, job MapRow) (Neurons, error) {
	f, random := family.STG(), seed.Random("dic/map cells", job.Repeat*job.Rows+job.Row)
	f.Iterations = job.Iterations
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

// silentAt is the error for a target whose neurons give no train to read.
func silentAt(target family.Target) error {
	return fmt.Errorf("the neurons at (%g, %g) hardly fire; choose another target", target.Slow, target.UltraSlow)
}

func rowsAt(target family.Target, neurons [][]float64) []dataset.Row {
	return each.Of(neurons, func(g []float64) dataset.Row {
		return dataset.Row{Slow: target.Slow, UltraSlow: target.UltraSlow, Conductances: g}
	})
}
