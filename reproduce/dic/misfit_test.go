package dic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/family"
	"neurofit/reproduce/internal/each"
)

// roundPosterior is the standard normal law.
type roundPosterior struct{ calibration.Posterior }

func (roundPosterior) Sample(random *rand.Rand, n int) []family.Target {
	return each.Upto(n, func(int) family.Target {
		return family.Target{Slow: random.NormFloat64(), UltraSlow: random.NormFloat64()}
	})
}

// By definition the truths of a standard normal posterior have the mean 1/4 and the deviation 1/(3/4).
func TestMisfitTruthsAreWiderAndShifted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	truths := each.Upto(20_000, func(int) float64 { return misfitTruth(random, roundPosterior{}).Slow })
	mean, deviation := stat.MeanStdDev(truths, nil)
	if !(math.Abs(mean-0.25) < 0.03 && math.Abs(deviation-4.0/3) < 0.03) {
		t.Errorf("the truths have the mean %.3f and the deviation %.3f", mean, deviation)
	}
}
