package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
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
func (p Problem) Try(ctx context.Context, method Method, seed uint64) Trial {
	return newStudy(p).try(ctx, ctx, method, seed)
}

// try scores under a context of its own, so that a fit which just made its deadline is not thrown away.
func (s study) try(fitting, scoring context.Context, method Method, seed uint64) (trial Trial) {
	trial = Trial{Method: method.Name, Seed: seed}
	defer func() {
		if cause := recover(); cause != nil {
			trial.Error = fmt.Sprint("internal error: ", cause)
		}
	}()
	began := time.Now()
	var fitted model.Forecaster
	err := fitting.Err()
	if err == nil {
		fitted, trial.Warnings, err = method.Fit(fitting, s.Train, seed)
	}
	trial.Seconds = time.Since(began).Seconds()
	// The result gives the doubts once, and not for each method.
	trial.Warnings = slices.DeleteFunc(slices.Clone(trial.Warnings), func(w string) bool { return slices.Contains(s.doubts, w) })
	if err == nil {
		err = s.evaluate(scoring, fitted, &trial)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		trial.Error = outOfTime
	} else if err != nil {
		trial.Error, trial.RanAway = err.Error(), errors.As(err, new(*neuron.DivergedError))
	}
	return trial
}

const outOfTime = "it did not finish within the time budget"

func (s study) evaluate(ctx context.Context, fitted model.Forecaster, trial *Trial) (err error) {
	first, strongest := s.Test[0], s.Test[0]
	joined, got := make([]float64, 0, len(s.truth)), make([][]float64, len(s.Test))
	for k, sweep := range s.Test {
		forecast, err := fitted.Forecast(ctx, s.history(sweep), sweep.Stimulus())
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		joined, got[k] = append(joined, s.scored(sweep, forecast)...), s.spikes(sweep, forecast)
		if k == 0 {
			trial.Forecast, trial.Spikes = forecast, got[0]
		}
		if s.steps != nil {
			trial.Responses = append(trial.Responses, s.respond(sweep, forecast, s.steps[len(s.Train)+k]))
			if slices.Max(sweep.Current) > slices.Max(strongest.Current) {
				strongest = sweep
			}
		}
	}
	trial.Scores = score.SummarizeSpikes(s.truth, joined, first.Step, s.join(s.want), s.join(got))
	if trial.MdStar, err = s.mdStar(ctx, fitted, got); err != nil {
		return err
	}
	if trial.Omissions = s.omissions(joined, got); s.steps != nil {
		trial.Steps = stepErrors(s.responses, trial.Responses)
	}

	stronger := strongest.Stimulus()
	stronger.Current = floats.ScaleTo(make([]float64, strongest.Len()), stressFactor, strongest.Current)
	stressed, err := fitted.Forecast(ctx, s.history(strongest), stronger)
	if trial.RanAway = errors.As(err, new(*neuron.DivergedError)); err == nil {
		trial.Lowest, trial.Highest = slices.Min(stressed), slices.Max(stressed)
	} else if !trial.RanAway {
		return err
	}
	if ionic, ok := fitted.(ionicModel); ok {
		trial.Currents, err = ionic.Currents(ctx, s.history(first), first.Stimulus())
		return err
	}
	return nil
}
