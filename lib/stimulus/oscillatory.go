package stimulus

import (
	"cmp"
	"fmt"
	"math"

	"neurofit/lib/recording"
)

// Oscillatory is the noisy current of Fisco-Compte et al. (2024), eq. 19. It
// starts at Mean and relaxes towards a cosine:
//
//	dI/dt = (Mean + Amplitude cos(2πt/Period) − I)/Tau + Noise z
//
// As in that paper's code, z is a new standard normal number at each Euler
// step. The spread that it causes, about Noise √(step Tau/2), therefore
// depends on the step.
type Oscillatory struct {
	Mean, Amplitude float64
	Period, Tau     float64               // ms.
	Noise           float64               // Current per ms.
	Seed            uint32                // As for numpy.random.seed.
	Unit            recording.CurrentUnit // Empty means µA/cm².
}

// Stimulus samples the current every step ms from 0 to duration ms.
func (o Oscillatory) Stimulus(duration, step float64) (recording.Stimulus, error) {
	steps, err := countSteps("an oscillatory stimulus", duration, step)
	if err != nil {
		return recording.Stimulus{}, err
	}
	if !(o.Period > 0 && o.Tau >= step) {
		const need = "an oscillatory stimulus needs a positive period and a time constant of at least one step; " +
			"got %g ms and %g ms"
		return recording.Stimulus{}, fmt.Errorf(need, o.Period, o.Tau)
	}
	random := newTwister(o.Seed)
	current := make([]float64, steps+1)
	current[0] = o.Mean
	for i, now := range current[:steps] {
		goal := o.Mean + o.Amplitude*math.Cos(2*math.Pi*float64(i)*step/o.Period)
		current[i+1] = now + step*((goal-now)/o.Tau+o.Noise*random.normal())
	}
	return checked("oscillatory stimulus", step, current, cmp.Or(o.Unit, recording.MicroamperePerCm2))
}
