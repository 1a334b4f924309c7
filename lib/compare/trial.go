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
	Omissions []Omission    `json:"-"`                     // One for each part of the test.
	MdStar    *float64      `json:"md_star_4ms,omitempty"` // If the test has repeats.

	// Under a family of steps.
	Steps     *StepErrors `json:"steps,omitempty"`
	Responses []Response  `json:"-"` // For each test sweep.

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

func (p Problem) evaluate(ctx context.Context, fitted model.Forecaster, trial *Trial) (err error) {
	var forecasts [][]float64
	var joined []float64
	for _, sweep := range p.Test {
		forecast, err := fitted.Forecast(ctx, p.history(sweep), sweep.Stimulus())
		if err != nil {
			return err
		}
		forecasts, joined = append(forecasts, forecast), append(joined, p.scored(sweep, forecast)...)
	}
	first, strongest := p.Test[0], p.Test[0]
	trial.Forecast, trial.Spikes = forecasts[0], p.spikes(first, forecasts[0])
	trial.Scores = score.Summarize(p.truth(), joined, first.Step, p.Threshold)
	if trial.MdStar, err = p.mdStar(ctx, fitted, forecasts); err != nil {
		return err
	}
	steps := p.family()
	if trial.Omissions = p.omissions(joined, steps != nil); steps != nil {
		var truth []Response
		for k, sweep := range p.Test {
			step := steps[len(p.Train)+k]
			truth, trial.Responses = append(truth, p.respond(sweep, sweep.Voltage, step)), append(trial.Responses, p.respond(sweep, forecasts[k], step))
			if slices.Max(sweep.Current) > slices.Max(strongest.Current) {
				strongest = sweep
			}
		}
		trial.Steps = stepErrors(truth, trial.Responses)
	}

	stronger := strongest.Stimulus()
	stronger.Current = floats.ScaleTo(make([]float64, strongest.Len()), stressFactor, strongest.Current)
	stressed, err := fitted.Forecast(ctx, p.history(strongest), stronger)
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
