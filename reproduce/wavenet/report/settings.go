package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// The limits that several kinds of settings share.
const (
	fewestCurrents                    = 10 // Levels of training current.
	leastRegulariser, mostRegulariser = 1e-16, 1.0
)

// tune returns the Tuning of a figure.
func tune[S catalog.Settings](
	protocol S, draw func(context.Context, scale.Scale, S) (*figure.Figure, error),
) *catalog.Tuning {
	return catalog.Tune(protocol, func(ctx context.Context, s scale.Scale, settings S) (ledger.Exhibit, error) {
		drawn, err := draw(ctx, s, settings)
		return ledger.Exhibit{Figure: drawn}, err
	})
}

// within returns an error if a setting lies outside its range, or is NaN.
func within[T int | float64](name string, value, least, most T) error {
	if least <= value && value <= most {
		return nil
	}
	return fmt.Errorf("%s is %v; it must be from %v to %v", name, value, least, most)
}

func checkRegulariser(mu float64) error {
	return within("Regulariser", mu, leastRegulariser, mostRegulariser)
}

// ifChanged returns a setting as it was given, unless it is the protocol's, which a scale may reduce.
func ifChanged[T comparable](given, protocol, atThisScale T) T {
	if given == protocol {
		return atThisScale
	}
	return given
}
