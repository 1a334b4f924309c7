package report

import (
	"context"

	"neurofit/lib/compare"
	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// source gives the outcomes on the cells that an item shows.
type source func(context.Context, scale.Scale) ([]Outcome, error)

var (
	richCells    = among(Outcomes)
	detailedCell = among(Outcomes, "hvc-a")
	noiseCells   = source(NoiseOutcomes)
	stepCells    = among(StepOutcomes)
	adaptingCell = among(StepOutcomes, "steps-18713001")
)

// among returns the source of some cells by their IDs, or of all.
func among(outcomes func(context.Context, scale.Scale, ...string) ([]Outcome, error), only ...string) source {
	return func(ctx context.Context, s scale.Scale) ([]Outcome, error) { return outcomes(ctx, s, only...) }
}

// atLeastOne returns the outcomes, or a missingError if there are none.
func (cells source) atLeastOne(ctx context.Context, s scale.Scale) ([]Outcome, error) {
	outcomes, err := cells(ctx, s)
	if err == nil && len(outcomes) == 0 {
		return nil, missingError{}
	}
	return outcomes, err
}

// missingError says that an item has no cell to show.
type missingError struct{}

func (missingError) Error() string {
	return "the real recordings are not at hand; see docs/reproducing.md"
}

func (missingError) Unwrap() error { return recordings.ErrUnavailable }

// figure returns the Make of a figure of all the source's cells.
func (cells source) figure(draw func([]Outcome) *figure.Figure) catalog.Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		outcomes, err := cells.atLeastOne(ctx, s)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		return ledger.Exhibit{Figure: draw(outcomes)}, nil
	}
}

// detail returns the Make of a figure of the source's one cell.
func (cells source) detail(draw func(compare.Result) *figure.Figure) catalog.Maker {
	return cells.figure(func(outcomes []Outcome) *figure.Figure { return draw(outcomes[0].Result) })
}

// table returns the Make of a table, with its brief and the claims that rest on it.
// Without the cells those claims are skipped.
func (cells source) table(whole, brief func([]Outcome) ledger.Table, judge func([]Outcome) []ledger.Row) catalog.Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		outcomes, err := cells.atLeastOne(ctx, s)
		return ledger.Exhibit{Table: whole(outcomes), Brief: brief(outcomes), Claims: judge(outcomes)}, err
	}
}
