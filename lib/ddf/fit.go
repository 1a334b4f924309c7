package ddf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Settings tunes Fit. The zero value fits the guarded form, and chooses its
// settings from the training data.
type Settings struct {
	Plain    *Plain        `json:"plain,omitempty"`   // Selects the paper's form.
	Centres  int           `json:"centres,omitempty"` // 0 means 120, or 500 in the paper's form.
	Step     float64       `json:"step_ms,omitempty"` // Of the map; 0 chooses, or is the data's in the paper's form.
	Seed     uint64        `json:"seed"`              // Equal seeds give equal fits at any worker count.
	Workers  int           `json:"-"`                 // 0 means all cores.
	Progress progress.Func `json:"-"`
}

// Report says how a fit went.
type Report struct {
	Threshold    float64    `json:"threshold_mV"`  // At which spikes were counted.
	CurrentRange [2]float64 `json:"current_range"` // The lowest and highest training current.
	// HeldOut scores the chosen settings on the quarter of the data that they
	// were not fitted to. It is nil if there was nothing to choose. The choice
	// itself flatters it a little.
	HeldOut *Score `json:"held_out,omitempty"`
	// Training scores the final model on data that it has seen. It is nil if
	// the model diverged there, which only fixed settings allow.
	Training *Score   `json:"training,omitempty"`
	Trials   []Trial  `json:"trials,omitempty"` // In the order tried.
	Warnings []string `json:"warnings,omitempty"`
}

// Trial is one setting that a search tried.
type Trial struct {
	Embedding Embedding `json:"embedding"`
	Shape     float64   `json:"shape"`
	Ridge     float64   `json:"ridge"`
	HeldOut   *Score    `json:"held_out"` // nil if it could not be solved, or diverged.
}

// leastSteps is the fewest steps to which a map is fitted.
const leastSteps = 100

// Fit returns a DDF neuron for the cell that gave sweeps.
func Fit(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	if err := errors.Join(recording.CheckTraining(sweeps), ctx.Err()); err != nil {
		return nil, Report{}, err
	}
	if s.Centres < 0 || s.Centres > maxTerms {
		return nil, Report{}, fmt.Errorf("%d centres were asked for; use at most %d", s.Centres, maxTerms)
	}
	if s.Step != 0 && !(s.Step >= sweeps[0].Step*(1-1e-6) && s.Step <= sweeps[0].Duration()) {
		return nil, Report{}, fmt.Errorf("%s: a step of %g ms was asked for; use one from the data's, %g ms, up",
			sweeps[0].Name, s.Step, sweeps[0].Step)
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
	report.CurrentRange[0], report.CurrentRange[1] = extremes(sweeps, func(r recording.Recording) []float64 { return r.Current })
	report.Warnings = append(warnings(m, report), report.Warnings...)
	return m, report, nil
}

func (s Settings) random() *rand.Rand { return rand.New(rand.NewPCG(s.Seed, 0)) }

// resampled returns the sweeps at the given step, and their number of steps.
func resampled(sweeps []recording.Recording, step float64) (out []recording.Recording, steps int) {
	for _, sweep := range sweeps {
		sweep = sweep.Resample(step)
		out, steps = append(out, sweep), steps+sweep.Len()-1
	}
	return out, steps
}

func tooShort(steps int, step float64) error {
	return fmt.Errorf("there are only %d steps of %g ms to fit, and %d are needed; give a longer recording or shorter delays",
		steps, step, leastSteps)
}

// extremes returns the least and the greatest value of one signal of the sweeps.
func extremes(sweeps []recording.Recording, signal func(recording.Recording) []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, sweep := range sweeps {
		low, high = min(low, slices.Min(signal(sweep))), max(high, slices.Max(signal(sweep)))
	}
	return low, high
}

func warnings(m *Model, report Report) []string {
	const fewSpikes, poorCoincidence = 10, 0.3
	var found []string
	if report.CurrentRange[0] == report.CurrentRange[1] {
		found = append(found, "the training current never changes, so the model cannot know how the cell responds to another")
	} else if !(m.CurrentWeight > 0) {
		found = append(found, "the fitted capacitance is not positive; check the sign of the current")
	}
	switch training, heldOut := report.Training, report.HeldOut; {
	case training == nil:
		found = append(found, "the model diverges on its own training data; raise the ridge, widen the basis or use the guarded form")
	case training.TrueSpikes == 0:
		found = append(found, "the training data have no spikes, so the model will fire none")
	case training.TrueSpikes < fewSpikes:
		found = append(found, fmt.Sprintf("the training data have few spikes (%d), so spike times will be unreliable", training.TrueSpikes))
	case heldOut != nil && heldOut.TrueSpikes > 0 && heldOut.Coincidence4 < poorCoincidence:
		found = append(found, fmt.Sprintf("spike times were forecast poorly on held-out data (coincidence %.2f at ±4 ms)", heldOut.Coincidence4))
	}
	return found
}
