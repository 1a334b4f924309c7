package rmm

import (
	"math"
	"slices"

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

// ComparedBatchCounts are those that the verdicts rest on: the fewest, the paper's best, and the most.
var ComparedBatchCounts = []int{10, 50, 200}

// NoiseLevels are the standard deviations of the recording's noise, in mV, at which we compare two trainings.
var NoiseLevels = []float64{0.05, RecordingNoise, 0.2, 0.4}

// StrongRegulariser is the ρ of the runs that the authors' script selects for Fig. 2. Their paper prints 5·10⁻⁸.
const StrongRegulariser = 5e-6

// Variant is one point of a sweep.
type Variant struct {
	Training rmm.Training
	Batches  int
	Ordered  bool
	Shot     int
	Gain     float64
	Prior    bool
	// AnnealFrom is the first step size of a refined variant, and 0 for the paper's schedule.
	AnnealFrom  float64
	Regulariser float64 // ρ; 0 means the paper's.
	Noise       float64 // In the simulated training trials, mV; 0 means RecordingNoise.
}

// Refined reports whether the variant trains the paper's model, on the paper's
// loss, by a schedule of ours: every sample, small batches, and a step size
// that falls to 0. The schedules were chosen on trials that no test uses.
func (v Variant) Refined() bool { return v.AnnealFrom > 0 }

// RefinedForcing is the refined teacher forcing, with or without conductance synapses.
func RefinedForcing(prior bool) Variant {
	return Variant{Training: rmm.TeacherForcing, Batches: 750, Prior: prior, AnnealFrom: 0.005}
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

// Penalised is the paper's best teacher forcing, with StrongRegulariser.
func Penalised() Variant {
	v := Forced(50, true)
	v.Regulariser = StrongRegulariser
	return v
}

// WithNoise returns the variant, trained on simulated trials with one of NoiseLevels.
func (v Variant) WithNoise(level float64) Variant {
	if level != RecordingNoise {
		v.Noise = level
	}
	return v
}

// Sweep lists the points of the paper's sweep of one training.
func Sweep(training rmm.Training) (points []Variant) {
	switch training {
	case rmm.MultipleShooting:
		return each.Of(shotLengths, Shooting)
	case rmm.GeneralisedForcing:
		return each.Of(gains, Generalised)
	}
	for _, batches := range BatchCounts {
		points = append(points, Forced(batches, false), Forced(batches, true))
	}
	return points
}

// Variants lists those that any data allow. The slowest come first.
func Variants() []Variant {
	return slices.Concat(
		Sweep(rmm.MultipleShooting), Sweep(rmm.GeneralisedForcing), Sweep(rmm.TeacherForcing),
		[]Variant{WithPrior(), Penalised(), RefinedForcing(false), RefinedForcing(true)},
	)
}

// NoisyVariants lists the paper's best multiple shooting and teacher forcing at each of NoiseLevels.
func NoisyVariants() (all []Variant) {
	for _, level := range NoiseLevels {
		all = append(all, Shooting(30).WithNoise(level), Forced(50, true).WithNoise(level))
	}
	return all
}

// compared reports whether a verdict rests on a difference between this variant and another.
func (v Variant) compared() bool {
	switch {
	case v.Refined() || v.Noise > 0:
		return false
	case v.Training == rmm.TeacherForcing:
		return slices.Contains(ComparedBatchCounts, v.Batches)
	case v.Training == rmm.GeneralisedForcing:
		return v.Gain == 0 || v.Gain == slices.Max(gains)
	}
	return true
}

// Size is how long a fit trains, and how many of its snapshots are scored.
// Thinning shrinks every batch, and so keeps the paper's number of Adam steps.
type Size struct{ Epochs, Thinning, Snapshots int }

// Size returns the size of the variant's fits. The thinning of shots leaves
// batches that nearly fill the vector lanes.
func (v Variant) Size(s scale.Scale) Size {
	switch { // Each line gives Size{Epochs, Thinning, Snapshots} at the quick, the standard and the paper's scale.
	case v.Refined():
		return scale.Pick(s, Size{8, 2, 1}, Size{30, 1, 1}, Size{30, 1, 1})
	case v.Training == rmm.TeacherForcing:
		return scale.Pick(s, Size{36, 16, 4}, Size{600, 48, 6}, Size{600, 1, 25})
	case v.Training == rmm.MultipleShooting:
		return scale.Pick(s, Size{24, 5, 4}, Size{400, 16, 6}, Size{400, 1, 25})
	}
	return scale.Pick(s, Size{18, 5, 4}, Size{300, 16, 6}, Size{300, 1, 25})
}

// authorsSnapshots is how many the authors' code scores in a fit, at even intervals.
var authorsSnapshots = map[rmm.Training]int{
	rmm.TeacherForcing:     200,
	rmm.MultipleShooting:   100,
	rmm.GeneralisedForcing: 100,
}

// snapshotsTaken returns how many losses a fit records.
func (s Size) snapshotsTaken() int { return max(50, s.Snapshots) }

// scoredEpochs returns when snapshots are scored. Unless all are, they crowd towards the start,
// where the score changes fastest. The last two are neighbours, which shows how far a late score jumps.
func (s Size) scoredEpochs() []int {
	taken := min(s.snapshotsTaken(), s.Epochs)
	return each.Upto(s.Snapshots, func(k int) int {
		share := 1.0
		if k+1 < s.Snapshots {
			share = float64(k+1) / float64(s.Snapshots-1)
		}
		skipped := math.Round(float64(taken-s.Snapshots) * math.Pow(share, 2.5))
		return (k + 1 + int(skipped)) * s.Epochs / taken
	})
}
