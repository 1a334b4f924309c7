package dic

import "neurofit/reproduce/scale"

// Size is a count of the protocol, at each scale.
type Size struct{ Quick, Standard, Paper int }

// At returns the count at a scale.
func (z Size) At(s scale.Scale) int { return scale.Pick(s, z.Quick, z.Standard, z.Paper) }

// Asked returns the count that a reader's setting stands for. The standard one follows the scale, and any other is
// taken as it is.
func (z Size) Asked(s scale.Scale, setting int) int {
	if setting == z.Standard {
		return z.At(s)
	}
	return setting
}

// The sizes that a reader may change.
var (
	MapRows        = Size{8, 20, 175}           // Of the grid of Fig. 2.
	MapNeurons     = Size{4, 16, 16}            // In each of its cells.
	TestNeurons    = Size{300, 12_000, 200_000} // In STG's test set.
	ReplicaNeurons = Size{32, 256, 256}         // At each target of Figs 4 and 5A.
	TripInputs     = Size{30, 200, 2000}        // Trains that go through the whole pipeline.
	TripNeurons    = Size{8, 16, 256}           // Made from each of them.
	IteratedCount  = Size{11, 80, 200}          // Targets at which iteration should tighten the firing.
	IteratedSize   = Size{32, 32, 256}          // Neurons at each of them.
	FreeNeurons    = Size{400, 2000, 2000}      // With freely drawn conductances, per family.
	RealNeurons    = Size{48, 200, 500}         // Made from each real train.
)

// ShowcaseNeurons is the size of a population of Figs 3 and 5C, at every scale.
const ShowcaseNeurons = 500
