package stimulus

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
)

// Stepwise is a current that holds one level after another.
type Stepwise struct {
	Levels []float64
	Hold   float64               // Time at each level, ms.
	Unit   recording.CurrentUnit // Empty means µA/cm².
}

// Stimulus samples the current every step ms, from 0 to the end of the last
// level. Hold is rounded to a whole number of steps.
func (s Stepwise) Stimulus(step float64) (recording.Stimulus, error) {
	hold, err := countSteps("a level of a stepwise stimulus", s.Hold, step)
	if err != nil {
		return recording.Stimulus{}, err
	}
	steps, err := countSteps("a stepwise stimulus", float64(hold*len(s.Levels))*step, step)
	if err != nil {
		return recording.Stimulus{}, err
	}
	current := make([]float64, steps+1)
	for i := range current {
		current[i] = s.Levels[min(i, steps-1)/hold]
	}
	return checked("stepwise stimulus", step, current, cmp.Or(s.Unit, recording.MicroamperePerCm2))
}

// UniformLevels draws n levels between lo and hi as NumPy does after
// numpy.random.seed(seed).
func UniformLevels(n int, lo, hi float64, seed uint32) []float64 {
	random, levels := newTwister(seed), make([]float64, max(n, 0))
	for i := range levels {
		levels[i] = random.uniform(lo, hi)
	}
	return levels
}

// ShuffledLevels returns n evenly spaced levels from lo to hi, shuffled once
// per seed. Unlike random draws they leave no gap in the range.
func ShuffledLevels(n int, lo, hi float64, seeds ...uint32) []float64 {
	if n < 2 {
		return []float64{lo}[:max(n, 0)]
	}
	levels := floats.Span(make([]float64, n), lo, hi)
	for _, seed := range seeds {
		newTwister(seed).shuffle(levels)
	}
	return levels
}

// countSteps returns the number of steps nearest to a duration, both in ms.
func countSteps(what string, duration, step float64) (int, error) {
	const most = 200_000_000 // 1.6 GB of samples.
	steps := math.Round(duration / step)
	if !(step > 0 && steps >= 1 && steps <= most) {
		return 0, fmt.Errorf("%s must last from 1 to %d steps; got %g ms in steps of %g ms", what, most, duration, step)
	}
	return int(steps), nil
}
