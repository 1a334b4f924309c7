// Package scale names the three sizes at which the papers are reproduced.
package scale

import (
	"cmp"
	"fmt"
	"os"
)

// Scale is a size of reproduction.
type Scale string

// The scales.
const (
	Quick    Scale = "quick"    // Every figure at a reduced size, for CI and classrooms.
	Standard Scale = "standard" // The paper's sizes wherever they fit two cores.
	Paper    Scale = "paper"    // The paper's sizes everywhere.
)

// Variable is the environment variable that selects the scale.
const Variable = "NEUROFIT_SCALE"

// FromEnvironment returns the scale named by Variable, or Standard.
func FromEnvironment() (Scale, error) {
	s := Scale(cmp.Or(os.Getenv(Variable), string(Standard)))
	if s != Quick && s != Standard && s != Paper {
		return "", fmt.Errorf("unknown scale %q; use quick, standard or paper", s)
	}
	return s, nil
}

// Repeats returns the usual number of independent repeats behind a claim.
func (s Scale) Repeats() int { return Pick(s, 3, 5, 11) }

// Pick returns the value that belongs to s.
func Pick[T any](s Scale, quick, standard, paper T) T {
	switch s {
	case Quick:
		return quick
	case Paper:
		return paper
	default:
		return standard
	}
}
