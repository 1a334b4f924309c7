package report

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	method "neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// realCase is what one network makes of one real train.
type realCase struct {
	job        dic.RealJob
	population *method.Population
}

func (c realCase) model() string { return strings.ToUpper(c.job.Network.Family) }

// loadRealCases returns two cases for each train: STG's, then DA's.
func loadRealCases(ctx context.Context, s scale.Scale) ([]realCase, error) {
	trains, err := dic.RealTrains(ctx)
	if err != nil {
		return nil, err
	}
	var cases []realCase
	for _, train := range trains {
		for _, name := range []string{"stg", "da"} {
			job := dic.RealJob{Network: dic.NetworkAt(s, name), Train: train, Size: scale.Pick(s, 48, 200, 500)}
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
	const neurons, span = 3, 2000 // The span is in ms.
	f := titled(len(cases)/2, 2, "Populations from real trains")
	for i, c := range cases {
		panel := f.Panel(i/2, i%2).Title(c.job.Train.Name + ": " + c.model())
		if err := chart.Traces(ctx, panel, c.population, neurons, span); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// realTraces is the figure of RealCells, without the simulation of whole populations that its table takes.
func realTraces(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	cases, err := loadRealCases(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f, err := drawRealCases(ctx, cases)
	return ledger.Exhibit{Figure: f}, err
}

// RealCells runs both networks on the real trains, and tabulates and draws how the populations fire.
// Without the recordings the error wraps recordings.ErrUnavailable.
func RealCells(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	cases, err := loadRealCases(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := ledger.Table{Columns: []string{
		"train", "model", "read as", "same class (%)", "input → median of the population", "warnings",
	}}
	for _, c := range cases {
		comparison, err := dic.RealComparisons.One(ctx, c.job)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		table.Add(c.row(comparison)...)
	}
	f, err := drawRealCases(ctx, cases)
	return ledger.Exhibit{Figure: f, Table: table}, err
}

func (c realCase) row(comparison dic.RealComparison) []string {
	changes := each.Of(comparison.Rows, func(d method.ComparedDescriptor) string {
		return fmt.Sprintf("%s %s → %s", d.Descriptor.Label(), short(d.Input), short(d.Median))
	})
	warnings := c.population.Warnings()
	if comparison.Warning != "" {
		warnings = append(warnings, comparison.Warning)
	}
	return []string{
		c.job.Train.Name,
		c.model(),
		c.population.Posterior.Firing.Class.String(),
		short(100 * comparison.SameClass),
		strings.Join(changes, "; "),
		cmp.Or(strings.Join(warnings, "; "), "none"),
	}
}
