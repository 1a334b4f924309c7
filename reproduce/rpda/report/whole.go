package report

import (
	"cmp"
	"context"

	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Table1 compares fits from many starts, and to many windows, with the truth, and judges them.
func Table1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return whole(ctx, s, "table1")
}

// Ablations tabulates how often each way of searching finds the truth, and judges the paper's way.
func Ablations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return whole(ctx, s, "fig01", "ablations")
}

// Table2 is Parameters for the form with φ, with the claims on it.
func Table2(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return whole(ctx, s, "table2")
}

// Fig3 shows the covariances of the parameters, and judges what the paper reads from them.
func Fig3(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) { return whole(ctx, s, "fig03") }

// Table3 compares the charges of both forms with the paper's, and judges them and Fig. 4.
func Table3(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return whole(ctx, s, "fig04", "table3")
}

// RealCell returns Fig. 5, with Table IV and the claims, for the substitute
// cell. Its error wraps recordings.ErrUnavailable if the recording is missing.
func RealCell(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return whole(ctx, s, "fig05", "table4")
}

// whole makes and judges some Items, of which only the last may be a table, and returns them as one exhibit.
func whole(ctx context.Context, s scale.Scale, names ...string) (all ledger.Exhibit, err error) {
	for _, name := range names {
		named, err := Items.Named(name)
		if err != nil {
			return all, err
		}
		made, err := named[0].Make(ctx, s)
		if err == nil && named[0].Judge != nil {
			made.Claims, err = named[0].Judge(ctx, s)
		}
		if err != nil {
			return all, err
		}
		made.Figure = cmp.Or(made.Figure, all.Figure)
		made.Claims = append(all.Claims, made.Claims...)
		all = made
	}
	return all, nil
}
