package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/training"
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

// Try fits a model on one core, and scores it. A failure, even a panic, is
// recorded in the trial, so that it does not sink a comparison.
func (p Problem) Try(ctx context.Context, m Method, seed uint64) Trial {
	return newStudy(p).try(ctx, ctx, m, seed)
}

// Score scores a model that the caller has fitted to p.Train. The trial has
// neither the fit's seed nor its time.
func (p Problem) Score(ctx context.Context, fitted *method.Model) Trial {
	s := newStudy(p)
	trial := Trial{Method: fitted.Method, Warnings: s.withoutDoubts(fitted.Warnings)}
	trial.noteFailure(s.evaluate(ctx, fitted, &trial))
	return trial
}

// try scores under a context of its own, so that a fit which just made its deadline is not thrown away.
func (s study) try(fitting, scoring context.Context, m Method, seed uint64) (trial Trial) {
	trial = Trial{Method: m.Name, Seed: seed}
	defer func() {
		if cause := recover(); cause != nil {
			trial.Error = fmt.Sprint("internal error: ", cause)
		}
	}()
	began := time.Now()
	fitted, err := method.FitWith(fitting, m, training.Cells(s.Train), model.Options{Seed: seed, Workers: 1})
	trial.Seconds = time.Since(began).Seconds()
	if fitted != nil { // A failed training may still leave a model, which is scored like any other.
		trial.Warnings = s.withoutDoubts(fitted.Warnings)
		err = s.evaluate(scoring, fitted, &trial)
	}
	trial.noteFailure(err)
	return trial
}

// withoutDoubts leaves out the warnings about the training data, which a Result gives once for all methods.
func (s study) withoutDoubts(warnings []string) []string {
	isDoubt := func(warning string) bool { return slices.Contains(s.doubts, warning) }
	return slices.DeleteFunc(slices.Clone(warnings), isDoubt)
}

// noteFailure records why the trial has no scores, unless err is nil.
func (t *Trial) noteFailure(err error) {
	if errors.Is(err, context.DeadlineExceeded) {
		t.Error = outOfTime
	} else if err != nil {
		t.Error = err.Error()
		t.RanAway = errors.As(err, new(*neuron.DivergedError))
	}
}

// outOfTime is the Error of a trial that the budget cut short.
const outOfTime = "it did not finish within the time budget"

// evaluate forecasts the test, and fills in the trial's scores.
func (s study) evaluate(ctx context.Context, fitted *method.Model, trial *Trial) (err error) {
	joined := make([]float64, 0, len(s.truth)) // The forecast of truth.
	spikes := make([][]float64, len(s.Test))
	for k, sweep := range s.Test {
		forecast, err := fitted.Forecast(ctx, s.history(sweep), sweep.Stimulus())
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		joined = append(joined, s.scored(sweep, forecast)...)
		spikes[k] = s.spikes(sweep, forecast)
		if k == 0 {
			trial.Forecast, trial.Spikes = forecast, spikes[0]
		}
		if s.steps != nil {
			trial.Responses = append(trial.Responses, s.testResponse(k, forecast))
		}
	}
	first := s.Test[0]
	trial.Scores = score.SummarizeSpikes(s.truth, joined, first.Step, s.join(s.want), s.join(spikes))
	if trial.MdStar, err = s.mdStar(ctx, fitted, spikes); err != nil {
		return err
	}
	trial.Omissions = s.omissions(joined, spikes)
	if s.steps != nil {
		trial.Steps = stepErrors(s.responses, trial.Responses)
	}
	if err := s.stress(ctx, fitted, trial); err != nil {
		return err
	}
	trial.Currents, err = fitted.Currents(ctx, s.history(first), first.Stimulus())
	return err
}

// stress records how a model fares under stressFactor times the current of
// the first test sweep or, in a family of steps, of the strongest.
func (s study) stress(ctx context.Context, fitted *method.Model, trial *Trial) error {
	sweep := s.Test[0]
	if s.steps != nil {
		sweep = slices.MaxFunc(s.Test, func(a, b recording.Recording) int {
			return cmp.Compare(slices.Max(a.Current), slices.Max(b.Current))
		})
	}
	stronger := sweep.Stimulus()
	stronger.Current = floats.ScaleTo(make([]float64, sweep.Len()), stressFactor, sweep.Current)
	voltage, err := fitted.Forecast(ctx, s.history(sweep), stronger)
	switch {
	case errors.As(err, new(*neuron.DivergedError)):
		trial.RanAway = true
	case err != nil:
		return err
	default:
		trial.Lowest, trial.Highest = slices.Min(voltage), slices.Max(voltage)
	}
	return nil
}
