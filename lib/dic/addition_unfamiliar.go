package dic

import (
	"fmt"

	"neurofit/internal/num"
	"neurofit/lib/dic/internal/network"
)

// traitWords says how a train that is low or high in each trait strikes a reader.
var traitWords = [network.NumTraits]struct{ name, unit, low, high string }{
	network.MeanRate:        {"mean firing rate", " Hz", "too slow", "too fast"},
	network.PeakRate:        {"peak firing rate", " Hz", "too slow", "too fast"},
	network.LongestInterval: {"longest interval", " ms", "too fast", "too slow"},
	network.Variation:       {"interval variation (CV)", "", "", "too irregular"},
}

// unfamiliar warns of each trait in which some window leaves the training set's range.
func (m *Model) unfamiliar(windows [][]float64) []string {
	var warnings []string
	measured := make([][network.NumTraits]float64, len(windows))
	for i, window := range windows {
		measured[i] = network.Traits(window)
	}
	for trait := range network.NumTraits {
		var low, high []float64
		familiar, words := m.file.Familiar[trait], traitWords[trait]
		for _, traits := range measured {
			if value := traits[trait]; value < familiar.Low {
				low = append(low, value)
			} else if value > familiar.High {
				high = append(high, value)
			}
		}
		if len(low) > 0 && words.low != "" { // No train is too regular.
			warnings = append(warnings, m.traitWarning(words.low, trait, low, len(windows)))
		}
		if len(high) > 0 {
			warnings = append(warnings, m.traitWarning(words.high, trait, high, len(windows)))
		}
	}
	return warnings
}

// traitWarning gives a verdict, such as "too fast", with the values of the windows that earned it.
func (m *Model) traitWarning(verdict string, trait network.Trait, values []float64, windows int) string {
	familiar, words := m.file.Familiar[trait], traitWords[trait]
	typical := num.Median(values)
	found := brief(typical) + words.unit
	if windows > 1 {
		found += fmt.Sprintf(" in %d of %d windows", len(values), windows)
	}
	span := brief(familiar.Low) + " to " + brief(familiar.High) + words.unit
	warning := fmt.Sprintf("%s for the %s model: its %s is %s, where the training trains span %s",
		verdict, m.family.Model.Name, words.name, found, span)
	if trait == network.MeanRate && typical > 100 && len(values) == windows {
		warning += "; check that the times are not in seconds"
	}
	return warning
}
