package training

import (
	"fmt"
	"math"

	"neurofit/lib/score"
)

// Cost judges a free run of a voltage whose standard deviation is spread:
// RMSE/spread + 1 − (Γ₂ + Γ₄)/2, which is 0 for a perfect forecast.
func Cost(s score.Summary, spread float64) float64 { return s.RMSE/spread + 1 - timing(s) }

// Agreement weighs the same two parts on a scale from 0 to 1, for runs that may be far off.
func Agreement(s score.Summary, spread float64) float64 {
	return (max(timing(s), 0) + math.Exp(-s.RMSE/spread)) / 2
}

func timing(s score.Summary) float64 { return (s.Coincidence2 + s.Coincidence4) / 2 }

// Describe puts the scores of a free run in words.
func Describe(s score.Summary) string {
	spikes := fmt.Sprintf("%d spikes for %d", s.ForecastSpikes, s.TrueSpikes)
	return fmt.Sprintf("RMSE %.2f mV, %s, coincidence %.2f at ±4 ms", s.RMSE, spikes, s.Coincidence4)
}
