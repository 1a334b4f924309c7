package wavenet

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/training"
)

// Settings tunes Fit. Whatever is left at zero is chosen from the training data.
type Settings struct {
	Step float64 `json:"step_ms,omitempty"` // The model's time step.
	// Lags says how far back, in ms, each earlier voltage among the inputs lies.
	// They are rounded to whole steps. Giving them rules out running averages.
	Lags        []float64 `json:"lags_ms,omitempty"`
	Frame       Frame     `json:"frame,omitzero"`
	Regulariser float64   `json:"regulariser,omitempty"` // μ.
	// Plain asks for the paper's form: lags only, on an even voltage axis, with
	// the network alone giving the next voltage. Its forecasts can diverge.
	Plain bool `json:"plain,omitempty"`
	// Effort scales the search for settings; 0 means 1, about 15 CPU seconds.
	Effort      float64 `json:"effort,omitempty"`
	MemoryLimit float64 `json:"-"` // Bytes per worker; 0 means 4 GB.

	Seed     uint64        `json:"seed"` // Equal seeds give equal models at any worker count.
	Workers  int           `json:"-"`    // 0 means one per core.
	Progress progress.Func `json:"-"`
}

// Report holds the evidence for trusting a fitted model.
type Report struct {
	Recipe     Recipe   `json:"recipe"`
	Wavelons   int      `json:"wavelons"`
	Solution   Solution `json:"solution"`
	Candidates int      `json:"candidates"` // Recipes that were cross-validated.
	// HeldOut scores the recipe's free runs on the parts of the training data
	// that each of three fits had not seen. It is nil if a run diverged. The
	// recipe won on these scores, so a new recording will do somewhat worse.
	HeldOut  *score.Summary `json:"held_out"`
	Warnings []string       `json:"warnings,omitempty"`
}

// fewestSamples is the least data on which cross-validation means anything.
const fewestSamples = 200

// Fit learns a Model from sweeps of one cell. It searches for the recipe whose
// free runs do best on data that its fit did not see, and fits that to all.
func Fit(ctx context.Context, sweeps []recording.Recording, settings Settings) (*Model, Report, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return nil, Report{}, err
	}
	if err := settings.check(sweeps); err != nil {
		return nil, Report{}, err
	}
	const affordable = 30_000 // ms of data in the choice of settings.
	threshold := training.Threshold(sweeps)
	search := newSearch(training.Excerpt(sweeps, affordable), threshold, settings)
	best, err := search.run(ctx)
	if err != nil {
		return nil, Report{}, err
	}
	settings.Progress.Report(progress.Step{Stage: "fitting"})
	data := newDataset(sweeps, best.recipe.Step, threshold)
	fitted, solution, err := data.train(ctx, best.recipe, settings, everySample)
	if err != nil {
		return nil, Report{}, err
	}
	report := Report{
		Recipe:     best.recipe.clone(),
		Wavelons:   int(best.recipe.Frame.Wavelons(best.recipe.inputs())),
		Solution:   solution,
		Candidates: len(search.ranked),
	}
	if best.loss < divergedLoss {
		report.HeldOut = &best.Summary
	}
	report.Warnings = warnings(report.HeldOut, data, search.judge.spread)
	return fitted, report, nil
}

// check refuses data and settings with which no recipe could be fitted.
func (s Settings) check(sweeps []recording.Recording) error {
	samples := 0
	for _, r := range sweeps {
		samples += r.Len()
		if i := slices.IndexFunc(r.Voltage, neuron.Diverged); i >= 0 {
			const format = "%s: the voltage is %g mV at %.6g ms, which no membrane reaches; check its unit"
			return fmt.Errorf(format, r.Name, r.Voltage[i], r.Time(i))
		}
	}
	first := sweeps[0]
	switch {
	case samples < fewestSamples:
		return fmt.Errorf("%s: %d samples are too few to fit; give at least %d", first.Name, samples, fewestSamples)
	case !(s.Effort >= 0 && num.Finite(s.Effort)):
		return fmt.Errorf("the effort is %g; it must be positive", s.Effort)
	case s.Step != 0 && s.Step < first.Step && !recording.SameStep(s.Step, first.Step):
		const format = "the model's step of %g ms is shorter than the recording's %g ms; lengthen it"
		return fmt.Errorf(format, s.Step, first.Step)
	}
	smallest := Recipe{
		Step:        cmp.Or(s.Step, first.Step),
		Lags:        s.Lags,
		Frame:       cmp.Or(s.Frame, frameOptions[0]),
		Regulariser: cmp.Or(s.Regulariser, muOptions[0]),
	}
	if err := smallest.check(); err != nil {
		return err
	}
	inputs := max(smallest.inputs(), 3) // The search adds a lag or an average if none is given.
	design := Design{Frame: smallest.Frame, Ranges: make([]Range, inputs), Outputs: 1, MemoryLimit: s.MemoryLimit}
	return design.fits(design.solveSize())
}

// warnings lists the reasons to doubt a model. spread is the voltage's standard deviation, in mV.
func warnings(heldOut *score.Summary, data *dataset, spread float64) []string {
	var all []string
	warn := func(format string, args ...any) { all = append(all, fmt.Sprintf(format, args...)) }
	if data.current.single() {
		warn("the current never changes, so the model cannot know how the cell answers another")
	}
	switch {
	case heldOut == nil:
		warn("every setting that was tried diverged on held-out data; the plain form rarely suits noisy recordings")
	case heldOut.TrueSpikes == 0:
		warn("the voltage never rises through %g mV, so the model has seen no spikes", data.threshold)
	case heldOut.Coincidence4 < 0.3:
		warn("spike times are poorly predicted on held-out data (coincidence %.2f at ±4 ms; %d spikes for %d)",
			heldOut.Coincidence4, heldOut.ForecastSpikes, heldOut.TrueSpikes)
	}
	if heldOut != nil && heldOut.RMSE > spread {
		warn("the held-out error of %.3g mV exceeds the voltage's own spread of %.3g mV", heldOut.RMSE, spread)
	}
	return all
}
