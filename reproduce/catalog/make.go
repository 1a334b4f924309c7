package catalog

import (
	"context"
	"errors"

	"neurofit/lib/figure"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// Figure returns the Make of a figure that comes without claims.
func Figure(draw func(context.Context, scale.Scale) (*figure.Figure, error)) Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		drawn, err := draw(ctx, s)
		return ledger.Exhibit{Figure: drawn}, err
	}
}

// Table returns the Make of a table that comes without claims.
func Table(tabulate func(context.Context, scale.Scale) (ledger.Table, error)) Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		table, err := tabulate(ctx, s)
		return ledger.Exhibit{Table: table}, err
	}
}

// Diagram returns the Make of a figure that needs no experiment and is the same at every scale.
func Diagram(draw func() *figure.Figure) Maker {
	return func(context.Context, scale.Scale) (ledger.Exhibit, error) { return ledger.Exhibit{Figure: draw()}, nil }
}

// ClaimsOf returns the Judge of an item whose file needs less than its claims do,
// from the function that gives the whole exhibit.
func ClaimsOf(whole Maker) Judger {
	return func(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
		exhibit, err := whole(ctx, s)
		if errors.Is(err, recordings.ErrUnavailable) { // Make has marked the claims as skipped.
			return nil, nil
		}
		return exhibit.Claims, err
	}
}
