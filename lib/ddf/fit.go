package ddf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Settings tunes Fit. The zero value fits the guarded form, and chooses its
// settings from the training data.
type Settings struct {
	// Plain selects the paper's form.
	Plain *Plain `json:"plain,omitempty"`
	// Centres is the number of radial functions; 0 means 120, or 500 in the paper's form.
	Centres int `json:"centres,omitempty"`
	// Step is the map's, in ms. With 0 the guarded form chooses one, and the paper's takes the data's.
	Step float64 `json:"step_ms,omitempty"`

	Seed     uint64        `json:"seed"` // Equal seeds give equal fits at any worker count.
	Workers  int           `json:"-"`    // 0 means all cores.
	Progress progress.Func `json:"-"`
}

// leastSteps is the fewest steps to which a map is fitted.
const leastSteps = 100

// Fit returns a DDF neuron for the cell that gave sweeps.
func Fit(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	if err := errors.Join(recording.CheckTraining(sweeps), ctx.Err()); err != nil {
		return nil, Report{}, err
	}
	if err := s.check(sweeps[0]); err != nil {
		return nil, Report{}, err
	}
	fit := fitGuarded
	if s.Plain != nil {
		fit = fitPlain
	}
	m, report, err := fit(ctx, sweeps, s)
	if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, Report{}, fmt.Errorf("%s: %w", sweeps[0].Name, err)
	}
	lowest, highest := extremes(sweeps, func(r recording.Recording) []float64 { return r.Current })
	report.CurrentRange = [2]float64{lowest, highest}
	report.Warnings = append(warnings(m, report), report.Warnings...)
	return m, report, nil
}

func (s Settings) check(sweep recording.Recording) error {
	if s.Centres < 0 || s.Centres > maxTerms {
		return fmt.Errorf("%d centres were asked for; use at most %d", s.Centres, maxTerms)
	}
	finest := sweep.Step * (1 - 1e-6) // The data's own step, however it was rounded.
	if s.Step != 0 && !(s.Step >= finest && s.Step <= sweep.Duration()) {
		return fmt.Errorf("%s: a step of %g ms was asked for; use one from the data's, %g ms, up",
			sweep.Name, s.Step, sweep.Step)
	}
	return nil
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// resampled returns the sweeps at the given step, and their number of steps.
func resampled(sweeps []recording.Recording, step float64) (out []recording.Recording, steps int) {
	for _, sweep := range sweeps {
		sweep = sweep.Resample(step)
		out = append(out, sweep)
		steps += sweep.Len() - 1
	}
	return out, steps
}

func tooShort(steps int, step float64) error {
	const remedy = "give a longer recording or shorter delays"
	return fmt.Errorf("there are only %d steps of %g ms to fit, and %d are needed; %s", steps, step, leastSteps, remedy)
}

// extremes returns the least and the greatest value of one signal of the sweeps.
func extremes(sweeps []recording.Recording, signal func(recording.Recording) []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, sweep := range sweeps {
		values := signal(sweep)
		low = min(low, slices.Min(values))
		high = max(high, slices.Max(values))
	}
	return low, high
}

// counter returns a function that reports one more of total units as finished.
func counter(report progress.Func, stage string, total int) func() {
	var done atomic.Int64
	report.Report(progress.Step{Stage: stage, Total: total})
	return func() { report.Report(progress.Step{Stage: stage, Done: int(done.Add(1)), Total: total}) }
}
