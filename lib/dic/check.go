package dic

import (
	"errors"
	"fmt"
	"math"

	"neurofit/internal/num"
	"neurofit/lib/spike"
)

// Limits on one spike train.
const (
	MinSpikes = 3
	maxSpikes = 200_000
)

// maxSustainedRate is the fastest mean rate that passes without a stated unit, in Hz.
const maxSustainedRate = 250

// Errors that callers may want to tell apart.
var (
	ErrTooFewSpikes = errors.New("too few spikes")
	ErrSeconds      = errors.New("the times look like seconds, not milliseconds")
)

// CheckTimes reports why spike times in ms cannot be used: too few or too many,
// not finite, out of order, repeated, or so dense that they must be in seconds.
// Spikes are counted from 1 in its messages.
func CheckTimes(times []float64) error {
	if len(times) < MinSpikes {
		return fmt.Errorf("%w: the train has %d, and at least %d are needed", ErrTooFewSpikes, len(times), MinSpikes)
	}
	if len(times) > maxSpikes {
		return fmt.Errorf("the train has %d spikes, and the limit is %d; split it into several", len(times), maxSpikes)
	}
	for i, time := range times {
		switch {
		case !(math.Abs(time) < 1e15):
			return fmt.Errorf("spike %d is at %g ms, which is not a usable time; remove it", i+1, time)
		case i > 0 && time == times[i-1]:
			return fmt.Errorf("spikes %d and %d are duplicates, both at %g ms; remove one", i, i+1, time)
		case i > 0 && time < times[i-1]:
			return fmt.Errorf("the times are not sorted: spike %d (%g ms) comes before spike %d (%g ms); "+
				"sort them, and give each cell or trial its own train", i+1, time, i, times[i-1])
		}
	}
	// No neuron keeps up intervals of 1.5 ms, and a pacemaker read in the wrong
	// unit looks like one brief burst.
	typical := num.Median(spike.Intervals(times))
	span := times[len(times)-1] - times[0]
	if typical < 1.5 || (typical < 5 && span < 50) {
		return fmt.Errorf("%w: the train would last %.3g ms, with a median interval of %.3g ms",
			ErrSeconds, span, typical)
	}
	return nil
}

// brief prints three significant digits, or a whole number from 100 up.
func brief(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", math.Round(x*1000)/1000)
}
