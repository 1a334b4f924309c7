package core

import "math"

// The shares of Adam's two moments that a step keeps.
const (
	KeepMean   = 0.9
	KeepSquare = 0.999
)

// AdamStep is one step of Kingma and Ba's method, with the correction of the
// moments' bias folded in: a value moves by Size·mean / (√square + Floor).
type AdamStep struct{ Size, Floor float32 }

// NewAdamStep returns the countth step at a step size.
func NewAdamStep(rate float64, count int) AdamStep {
	const epsilon = 1e-8
	root := math.Sqrt(1 - math.Pow(KeepSquare, float64(count)))
	meanBias := 1 - math.Pow(KeepMean, float64(count))
	return AdamStep{Size: float32(rate * root / meanBias), Floor: float32(epsilon * root)}
}
