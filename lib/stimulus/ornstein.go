package stimulus

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"neurofit/lib/recording"
)

// OrnsteinUhlenbeck is a noisy current that relaxes to its mean:
//
//	u⁺ = u + δ·Rate·(Mean − u) + Noise·√δ·ε,   ε ~ N(0, 1)
//
// for a time step δ. It starts at Mean. Its correlation time is 1/Rate and its
// standard deviation is close to Noise/√(2·Rate).
type OrnsteinUhlenbeck struct {
	Mean  float64
	Rate  float64               // Per ms.
	Noise float64               // Current per √ms.
	Unit  recording.CurrentUnit // Empty means nA.
	Seed  uint64
}

// Stimulus samples the current every step ms from 0 to duration ms.
func (o OrnsteinUhlenbeck) Stimulus(duration, step float64) (recording.Stimulus, error) {
	const mostSteps = 1e9
	if !(step > 0 && duration >= step && duration/step <= mostSteps) {
		const need = "an Ornstein-Uhlenbeck stimulus needs 1 to %g steps; got %g ms in steps of %g ms"
		return recording.Stimulus{}, fmt.Errorf(need, mostSteps, duration, step)
	}
	if !(o.Rate > 0 && o.Rate*step <= 1) {
		const need = "an Ornstein-Uhlenbeck rate must be positive and at most 1/step = %g per ms; got %g"
		return recording.Stimulus{}, fmt.Errorf(need, 1/step, o.Rate)
	}
	random := rand.New(rand.NewPCG(o.Seed, 0))
	current := make([]float64, int(math.Round(duration/step))+1)
	u, kick := o.Mean, o.Noise*math.Sqrt(step)
	for i := range current {
		current[i] = u
		u += step*o.Rate*(o.Mean-u) + kick*random.NormFloat64()
	}
	return checked("Ornstein-Uhlenbeck stimulus", step, current, cmp.Or(o.Unit, recording.Nanoampere))
}
