package dic

import (
	"errors"
	"fmt"
	"math"

	"neurofit/internal/num"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/spike"
)

// Limits on one spike train.
const (
	MinSpikes = 3
	MaxSpikes = 200_000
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
	if len(times) > MaxSpikes {
		return fmt.Errorf("the train has %d spikes, and the limit is %d; split it into several", len(times), MaxSpikes)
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
	typical, span := num.Median(spike.Intervals(times)), times[len(times)-1]-times[0]
	if typical < 1.5 || (typical < 5 && span < 50) {
		return fmt.Errorf("%w: the train would last %.3g ms, with a median interval of %.3g ms", ErrSeconds, span, typical)
	}
	return nil
}

// Reading names the kind of firing that the train is taken for.
func (p *Population) Reading() string {
	switch {
	case tooFewToTell(p.Train.Times):
		return "too short to tell"
	case spike.Irregular(p.Train.Times):
		return "irregular"
	}
	return p.Posterior.Firing.Class.String()
}

// traitWords says how a train that is low or high in each trait strikes a reader.
var traitWords = [network.NumTraits]struct{ name, unit, low, high string }{
	network.MeanRate:        {"mean firing rate", " Hz", "too slow", "too fast"},
	network.PeakRate:        {"peak firing rate", " Hz", "too slow", "too fast"},
	network.LongestInterval: {"longest interval", " ms", "too fast", "too slow"},
	network.Variation:       {"interval variation (CV)", "", "", "too irregular"},
}

// unfamiliar warns of each trait in which some window leaves the training set's range.
func (m *Model) unfamiliar(parts [][]float64) []string {
	var warnings []string
	measured := make([][network.NumTraits]float64, len(parts))
	for i, window := range parts {
		measured[i] = network.Traits(window)
	}
	for trait, words := range traitWords {
		var low, high []float64
		familiar := m.file.Familiar[trait]
		for _, traits := range measured {
			if value := traits[trait]; value < familiar.Low {
				low = append(low, value)
			} else if value > familiar.High {
				high = append(high, value)
			}
		}
		warn := func(verdict string, values []float64) {
			if len(values) == 0 || verdict == "" {
				return
			}
			where := ""
			if len(parts) > 1 {
				where = fmt.Sprintf(" in %d of %d windows", len(values), len(parts))
			}
			typical := num.Median(values)
			warning := fmt.Sprintf("%s for the %s model: its %s is %s%s%s, where the training trains span %s to %s%s",
				verdict, m.family.Model.Name, words.name, brief(typical), words.unit, where, brief(familiar.Low), brief(familiar.High), words.unit)
			if trait == int(network.MeanRate) && typical > 100 && len(values) == len(parts) {
				warning += "; check that the times are not in seconds"
			}
			warnings = append(warnings, warning)
		}
		warn(words.low, low)
		warn(words.high, high)
	}
	return warnings
}

// brief prints three significant digits, or a whole number from 100 up.
func brief(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", math.Round(x*1000)/1000)
}
