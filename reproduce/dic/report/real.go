package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	method "neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// RealSettings are those of the populations from real trains.
type RealSettings struct {
	Neurons int // Made from each train by each model.
	Recipe  Recipe
}

var realProtocol = RealSettings{Neurons: dic.RealNeurons.Standard, Recipe: OurRecipe}

// Check names a value that cannot be used.
func (c RealSettings) Check() error {
	return cmp.Or(inRange("Neurons", c.Neurons, tracedNeurons, 5000), c.Recipe.check())
}

// network returns the best network of the scale, unless the paper's recipe is asked for.
func (c RealSettings) network(s scale.Scale, name string) dic.Network {
	if c.Recipe == PaperRecipe {
		return dic.Judged(s, name)
	}
	return dic.NetworkAt(s, name)
}

// realCase is what one network makes of one real train.
type realCase struct {
	job        dic.RealJob
	population *method.Population
}

func (c realCase) model() string { return strings.ToUpper(c.job.Network.Family) }

// loadRealCases returns two cases for each train: STG's, then DA's.
func loadRealCases(ctx context.Context, s scale.Scale, c RealSettings) ([]realCase, error) {
	trains, err := dic.RealTrains(ctx)
	if err != nil {
		return nil, err
	}
	var cases []realCase
	for _, train := range trains {
		for _, name := range []string{"stg", "da"} {
			job := dic.RealJob{Network: c.network(s, name), Train: train, Size: dic.RealNeurons.Asked(s, c.Neurons)}
			p, err := job.Populate(ctx)
			if err != nil {
				return nil, err
			}
			cases = append(cases, realCase{job: job, population: p})
		}
	}
	return cases, nil
}

func drawRealCases(ctx context.Context, cases []realCase) (*figure.Figure, error) {
	const span = 2000 // ms.
	f := titled(len(cases)/2, 2, fmt.Sprintf("Populations from real trains (%s)", cases[0].job.Network))
	for i, c := range cases {
		panel := f.Panel(i/2, i%2).Title(c.job.Train.Name + ": " + c.model() + " model")
		if err := chart.Traces(ctx, panel, c.population, tracedNeurons, span); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func realTraces(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawReal(ctx, s, realProtocol)
}

// drawReal is the figure of RealCells, without the simulation of whole populations that its table takes.
func drawReal(ctx context.Context, s scale.Scale, c RealSettings) (ledger.Exhibit, error) {
	cases, err := loadRealCases(ctx, s, c)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f, err := drawRealCases(ctx, cases)
	return ledger.Exhibit{Figure: f}, err
}

// RealCells runs both networks on the real trains, and tabulates and draws how the populations fire.
// Without the recordings the error wraps recordings.ErrUnavailable.
func RealCells(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return tabulateReal(ctx, s, realProtocol)
}

func tabulateReal(ctx context.Context, s scale.Scale, settings RealSettings) (ledger.Exhibit, error) {
	cases, err := loadRealCases(ctx, s, settings)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	common := []string{"train", "model", "read as", "same class (%)"}
	table := ledger.Table{Columns: slices.Concat(common, []string{"input → median of the population", "warnings"})}
	brief := ledger.Table{Columns: slices.Concat(common, []string{"furthest off: input → population"})}
	for _, c := range cases {
		comparison, err := dic.RealComparisons.One(ctx, c.job)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		row := c.row(comparison)
		table.Add(row...)
		brief.Add(slices.Concat(row[:len(common)], []string{furthestOff(comparison.Rows)})...)
	}
	f, err := drawRealCases(ctx, cases)
	return ledger.Exhibit{Figure: f, Table: table, Brief: brief}, err
}

func change(d method.ComparedDescriptor) string {
	return fmt.Sprintf("%s %s → %s", d.Descriptor.Label(), short(d.Input), short(d.Median))
}

// furthestOff describes the descriptor that a population misses by the largest factor.
func furthestOff(descriptors []method.ComparedDescriptor) string {
	if len(descriptors) == 0 {
		return "n/a"
	}
	factor := func(d method.ComparedDescriptor) float64 { return math.Abs(math.Log(d.Median / d.Input)) }
	return change(slices.MaxFunc(descriptors, func(a, b method.ComparedDescriptor) int {
		return cmp.Compare(factor(a), factor(b))
	}))
}

func (c realCase) row(comparison dic.RealComparison) []string {
	warnings := c.population.Warnings()
	if comparison.Warning != "" {
		warnings = append(warnings, comparison.Warning)
	}
	return []string{
		c.job.Train.Name,
		c.model(),
		c.population.Posterior.Firing.Class.String(),
		short(100 * comparison.SameClass),
		strings.Join(each.Of(comparison.Rows, change), "; "),
		cmp.Or(strings.Join(warnings, "; "), "none"),
	}
}
