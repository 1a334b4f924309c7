package training_test

import (
	"context"
	"math"
	"testing"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// trap is the cell V = −70 + 10·I, but for a second rest 20 mV lower, into which a current under its depth throws it.
type trap struct{ depth float64 }

func (m trap) Forecast(_ context.Context, _ []float64, drive recording.Stimulus) (voltage []float64, _ error) {
	rest := -70.0
	for _, current := range drive.Current {
		if current < m.depth {
			rest = -90
		}
		voltage = append(voltage, rest+10*current)
	}
	return voltage, nil
}

func TestAFalseRestThatTheDataNeverReachIsPassedOver(t *testing.T) {
	sweep := recording.Recording{Step: 1, Unit: recording.Nanoampere}
	for i := range 1000 {
		sweep.Current = append(sweep.Current, 1-math.Cos(float64(i)/30))
	}
	sweep.Voltage, _ = trap{-9}.Forecast(t.Context(), nil, sweep.Stimulus())
	for _, c := range []struct {
		models         []trap
		rank, warnings int
	}{{[]trap{{-9}, {-1}}, 0, 0}, {[]trap{{-1}, {-9}}, 1, 0}, {[]trap{{-1}, {-1.5}}, 0, 1}} {
		next := func(rank int) (model.Forecaster, error) { return c.models[rank], nil }
		chosen, rank, warnings, err := training.FirstThatTracks(t.Context(), []recording.Recording{sweep}, 2, next)
		isChosen := rank == c.rank && chosen == model.Forecaster(c.models[rank])
		if err != nil || !isChosen || len(warnings) != c.warnings {
			t.Errorf("of %v it chose number %d, with %v and %v", c.models, rank, warnings, err)
		}
	}
}
