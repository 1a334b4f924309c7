package training_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// measured has a holding current, the rig's noise, a test pulse at 50 ms, and the step from 300 to 800 ms.
func measured(random *rand.Rand, step float64) recording.Recording {
	r := recording.Recording{Step: 0.25, Unit: recording.Nanoampere, Voltage: make([]float64, 4000)}
	for i := range r.Voltage {
		current := -0.05 + 0.004*random.NormFloat64()
		if time := float64(i) * r.Step; time >= 50 && time < 150 {
			current -= 0.3
		} else if time >= 300 && time < 800 {
			current += step
		}
		r.Current = append(r.Current, current)
	}
	return r
}

func TestStepsAreFoundAndRankedInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10 {
		ranks := []int{0, 1, 2, 3, 4, 1, 3}
		random.Shuffle(len(ranks), func(i, j int) { ranks[i], ranks[j] = ranks[j], ranks[i] })
		var sweeps []recording.Recording
		for _, rank := range ranks {
			sweeps = append(sweeps, measured(random, 0.1*float64(rank-1)))
		}
		steps, levels := training.MainSteps(sweeps), training.Levels(sweeps)
		for k, rank := range ranks {
			s := steps[k]
			if levels[k] != (training.Level{Rank: rank, Of: 5}) || math.Abs(s.From-300) > 2 || math.Abs(s.To-800) > 2 || !training.AreSteps(sweeps) {
				t.Fatalf("the step of rank %d is %+v, %+v", rank, s, levels[k])
			}
		}
	}
}

func TestNoiseIsNoFamily(t *testing.T) {
	random, sweep := rand.New(rand.NewPCG(1, 1)), recording.Recording{Step: 0.25, Voltage: make([]float64, 8000), Current: make([]float64, 8000)}
	for i := 1; i < len(sweep.Current); i++ {
		sweep.Current[i] = 0.98*sweep.Current[i-1] + random.NormFloat64()
	}
	if training.AreSteps([]recording.Recording{sweep}) {
		t.Error("an Ornstein-Uhlenbeck current was taken for steps")
	}
}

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
		if err != nil || rank != c.rank || len(warnings) != c.warnings || slices.Index(c.models, chosen.(trap)) != rank {
			t.Errorf("of %v it chose number %d, with %v and %v", c.models, rank, warnings, err)
		}
	}
}
