package training_test

import (
	"math"
	"strings"
	"testing"

	"neurofit/internal/fortests/toycell"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

func TestFilesOfDifferentCellsAreNamed(t *testing.T) {
	file := func(name string, cell toycell.Cell, levels ...float64) []recording.Recording {
		sweeps, _ := cell.Steps(100, 400, levels...)
		for k := range sweeps {
			sweeps[k].Name = name
		}
		return sweeps
	}
	larger := toycell.Usual
	larger.Megohms /= 4 // With the same rest and time constant.
	first := file("a.abf", toycell.Usual, -0.1, 0.05, 0.2)
	if doubts := training.Doubts(append(first, file("b.abf", toycell.Usual, -0.05, 0.15, 0.3)...)); doubts != nil {
		t.Errorf("one cell in two files: %v", doubts)
	}
	doubts := strings.Join(training.Doubts(append(first, file("b.abf", larger, -0.1, 0.05, 0.2)...)), "")
	if !strings.Contains(doubts, "different cells") || !strings.Contains(doubts, "b.abf") {
		t.Errorf("two cells: %q", doubts)
	}
}

func TestDriftWithinOneSweepOfStepsIsNamed(t *testing.T) {
	sweep, _ := toycell.Usual.Record(toycell.Current(6000, func(ms float64) float64 {
		return 0.05 * math.Floor(ms/1000) * math.Floor(math.Mod(ms, 1000)/700)
	}), 1)
	if doubts := training.Doubts([]recording.Recording{sweep}); doubts != nil {
		t.Errorf("without drift: %v", doubts)
	}
	for n := range sweep.Voltage {
		sweep.Voltage[n] += 15 * float64(n) / float64(sweep.Len())
	}
	if doubts := strings.Join(training.Doubts([]recording.Recording{sweep}), ""); !strings.Contains(doubts, "drifts") {
		t.Errorf("with 15 mV of it: %q", doubts)
	}
}
