package rmm

import (
	"math"

	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// The values that the paper sweeps over.
var (
	BatchCounts = []int{10, 25, 50, 100, 200}
	shotLengths = []int{10, 20, 30, 40}
	gains       = []float64{0, 0.01, 0.025, 0.05, 0.1}
)

// Variant is one point of a sweep.
type Variant struct {
	Training rmm.Training
	Batches  int
	Ordered  bool
	Shot     int
	Gain     float64
	Prior    bool
	// AnnealFrom is the first step size of a refined variant, and 0 for the paper's schedule.
	AnnealFrom float64
	Untrained  bool // The weights stay as they start: a control.
}

// Refined reports whether the variant trains the paper's model, on the paper's
// loss, by a schedule of ours: every sample, small batches, and a step size
// that falls to 0. The schedules were chosen on trials that no test uses.
func (v Variant) Refined() bool { return v.AnnealFrom > 0 }

// RefinedForcing is the refined teacher forcing, with or without conductance synapses.
func RefinedForcing(prior bool) Variant {
	return Variant{Training: rmm.TeacherForcing, Batches: 750, Prior: prior, AnnealFrom: 0.005}
}

// RefinedShooting is the refined multiple shooting.
func RefinedShooting() Variant {
	return Variant{Training: rmm.MultipleShooting, Batches: 1200, Shot: 20, AnnealFrom: 0.002}
}

// Forced is teacher forcing with so many batches (Fig. 2).
func Forced(batches int, shuffled bool) Variant {
	return Variant{Training: rmm.TeacherForcing, Batches: batches, Ordered: !shuffled}
}

// Shooting is multiple shooting with shots of so many samples (Fig. 3).
func Shooting(shot int) Variant {
	return Variant{Training: rmm.MultipleShooting, Batches: 50, Shot: shot}
}

// Generalised is generalised teacher forcing with the gain γ (Fig. 4).
func Generalised(gain float64) Variant {
	return Variant{Training: rmm.GeneralisedForcing, Batches: 50, Shot: 20, Gain: gain}
}

// WithPrior is teacher forcing with conductance synapses.
func WithPrior() Variant { return Variant{Training: rmm.TeacherForcing, Batches: 50, Prior: true} }

// Untrained is a model with its first weights, with or without conductance synapses.
func Untrained(prior bool) Variant {
	return Variant{Training: rmm.TeacherForcing, Batches: 1, Prior: prior, Untrained: true}
}

// Variants lists the refined variants, which take longest, then every point of every sweep.
func Variants() []Variant {
	all := []Variant{RefinedShooting(), RefinedForcing(false), RefinedForcing(true)}
	for _, shot := range shotLengths {
		all = append(all, Shooting(shot))
	}
	for _, gain := range gains {
		all = append(all, Generalised(gain))
	}
	for _, batches := range BatchCounts {
		all = append(all, Forced(batches, false), Forced(batches, true))
	}
	return append(all, WithPrior())
}

// Size is how long a fit trains, and how many of its snapshots are scored.
// Thinning shrinks every batch, and so keeps the paper's number of Adam steps.
type Size struct{ Epochs, Thinning, Snapshots int }

// Size returns the size of the variant's fits. The thinning of shots leaves
// batches that nearly fill the vector lanes.
func (v Variant) Size(s scale.Scale) Size {
	forced := v.Training == rmm.TeacherForcing
	switch { // Each line gives Size{Epochs, Thinning, Snapshots} at the quick, the standard and the paper's scale.
	case v.Untrained:
		return Size{1, 1000, 1}
	case v.Refined() && forced:
		return scale.Pick(s, Size{8, 2, 1}, Size{30, 1, 1}, Size{30, 1, 1})
	case v.Refined():
		return scale.Pick(s, Size{12, 2, 1}, Size{100, 1, 1}, Size{400, 1, 1})
	case forced:
		return scale.Pick(s, Size{36, 16, 4}, Size{600, 32, 10}, Size{600, 1, 25})
	case v.Training == rmm.MultipleShooting:
		return scale.Pick(s, Size{24, 5, 4}, Size{400, 16, 10}, Size{400, 1, 25})
	}
	return scale.Pick(s, Size{18, 5, 4}, Size{300, 16, 10}, Size{300, 1, 25})
}

// authorsSnapshots is how many the authors' code scores in a fit, at even intervals.
var authorsSnapshots = map[rmm.Training]int{
	rmm.TeacherForcing:     200,
	rmm.MultipleShooting:   100,
	rmm.GeneralisedForcing: 100,
}

// snapshotsTaken returns how many losses a fit records.
func (s Size) snapshotsTaken() int { return max(50, s.Snapshots) }

// scoredEpochs returns when snapshots are scored. Unless all are, they crowd
// towards the start, where the score changes fastest.
func (s Size) scoredEpochs() []int {
	taken := min(s.snapshotsTaken(), s.Epochs)
	return each.Upto(s.Snapshots, func(k int) int {
		share := float64(k+1) / float64(s.Snapshots)
		index := k + 1 + int(math.Round(float64(taken-s.Snapshots)*math.Pow(share, 2.5)))
		return index * s.Epochs / taken
	})
}
