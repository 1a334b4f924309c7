package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/score"
)

// stressFactor multiplies the test current to see whether a model stays bounded.
const stressFactor = 3

// Trial is one method fitted with one seed, and scored.
type Trial struct {
	Method    string        `json:"method"`
	Seed      uint64        `json:"seed"`
	Seconds   float64       `json:"fit_seconds"`
	Error     string        `json:"error,omitempty"` // Why there are no scores.
	RanAway   bool          `json:"ran_away"`        // Under the test current, or three times it.
	Scores    score.Summary `json:"scores"`
	Lowest    float64       `json:"lowest_mV_at_triple_current"`
	Highest   float64       `json:"highest_mV_at_triple_current"`
	Warnings  []string      `json:"warnings,omitempty"`
	Omissions []Omission    `json:"-"` // One for each part of the test.

	// For the first test sweep.
	Forecast []float64          `json:"-"`
	Spikes   []float64          `json:"-"`
	Currents []recording.Series `json:"-"` // If the model has ionic currents.
}

type ionicModel interface {
	Currents(ctx context.Context, history []float64, drive recording.Stimulus) ([]recording.Series, error)
}

// Try fits and scores one model. A failure, even a panic, is recorded in the
// trial, so that it does not sink a comparison.
func (p Problem) Try(ctx context.Context, method Method, seed uint64) (trial Trial) {
	trial = Trial{Method: method.Name, Seed: seed}
	defer func() {
		if cause := recover(); cause != nil {
			trial.Error = fmt.Sprint("internal error: ", cause)
		}
	}()
	began := time.Now()
	fitted, warnings, err := method.Fit(ctx, p.Train, seed)
	trial.Seconds, trial.Warnings = time.Since(began).Seconds(), warnings
	if err == nil {
		// Scoring is brief, so a fit that just made its deadline is not thrown away.
		err = p.evaluate(context.WithoutCancel(ctx), fitted, &trial)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		trial.Error = outOfTime
	} else if err != nil {
		trial.Error, trial.RanAway = err.Error(), errors.As(err, new(*model.DivergedError))
	}
	return trial
}

const outOfTime = "it did not finish within the time budget"

func (p Problem) evaluate(ctx context.Context, fitted model.Forecaster, trial *Trial) error {
	var forecasts []float64
	for i, sweep := range p.Test {
		forecast, err := fitted.Forecast(ctx, p.history(sweep), sweep.Stimulus())
		if err != nil {
			return err
		}
		if forecasts = append(forecasts, p.scored(sweep, forecast)...); i == 0 {
			trial.Forecast, trial.Spikes = forecast, p.spikes(sweep, forecast)
		}
	}
	first := p.Test[0]
	trial.Scores = score.Summarize(p.truth(), forecasts, first.Step, p.Threshold)
	trial.Omissions = p.omissions(forecasts)

	stronger := first.Stimulus()
	stronger.Current = floats.ScaleTo(make([]float64, first.Len()), stressFactor, first.Current)
	stressed, err := fitted.Forecast(ctx, p.history(first), stronger)
	if trial.RanAway = errors.As(err, new(*model.DivergedError)); err == nil {
		trial.Lowest, trial.Highest = slices.Min(stressed), slices.Max(stressed)
	} else if !trial.RanAway {
		return err
	}
	if ionic, ok := fitted.(ionicModel); ok {
		trial.Currents, err = ionic.Currents(ctx, p.history(first), first.Stimulus())
		return err
	}
	return nil
}
