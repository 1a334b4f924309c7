package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	method "neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// RealCells runs both networks on the real trains. Without the recordings
// the error wraps recordings.ErrUnavailable.
func RealCells(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table := ledger.Table{Columns: []string{"train", "model", "read as", "same class (%)", "input → median of the population", "warnings"}}
	trains, err := dic.RealTrains(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := titled(len(trains), 2, "Populations from real trains")
	for row, train := range trains {
		for column, name := range []string{"stg", "da"} {
			job := dic.RealJob{Network: dic.NetworkAt(s, name), Train: train, Size: scale.Pick(s, 48, 200, 500)}
			p, err := job.Populate(ctx)
			if err != nil {
				return ledger.Exhibit{}, err
			}
			comparison, err := dic.RealComparisons.One(ctx, job)
			panel := f.Panel(row, column).Title(train.Name + ": " + strings.ToUpper(name))
			if err = errors.Join(err, chart.Traces(ctx, panel, p, 3, 2000)); err != nil {
				return ledger.Exhibit{}, err
			}
			changes := each.Of(comparison.Rows, func(c method.ComparedDescriptor) string {
				return fmt.Sprintf("%s %s → %s", c.Descriptor.Label(), short(c.Input), short(c.Median))
			})
			warnings := p.Warnings()
			if comparison.Warning != "" {
				warnings = append(warnings, comparison.Warning)
			}
			table.Add(train.Name, strings.ToUpper(name), p.Posterior.Firing.Class.String(), short(100*comparison.SameClass),
				strings.Join(changes, "; "), cmp.Or(strings.Join(warnings, "; "), "none"))
		}
	}
	return ledger.Exhibit{Figure: f, Table: table}, nil
}
