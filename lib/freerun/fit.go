// Package freerun is the method `conductance`, as in `neurofit fit conductance`.
// It fits a conductance model to a cell's free run: to its spike counts and times, its voltage
// between spikes, and its spikes' height and width. It suits families of current steps.
//
// Steps do not identify conductances. Very different ones fit as well, so each
// comes with its range over the equally good fits that the search found.
package freerun

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/internal/fit/lanefit"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Settings tunes Fit. The zero value fits the model "general".
type Settings struct {
	Model       *compartment.Description `json:"model,omitempty"`       // Its ranges are used as they are.
	Generations int                      `json:"generations,omitempty"` // Of 64 candidates; 0 means 320.
	Seed        uint64                   `json:"seed"`
	Workers     int                      `json:"-"`
	Progress    progress.Func            `json:"-"`
}

// Errors says how far a free run is from the data.
type Errors = lanefit.Errors

// Report says how a fit went. Its errors are on the training data, and so flatter.
type Report struct {
	Errors     Errors   `json:"errors"`
	Loss       float64  `json:"loss"`
	Spikes     int      `json:"spikes"` // In the sweeps that were fitted.
	Candidates int      `json:"candidates"`
	Steps      int      `json:"steps_per_candidate"`
	Warnings   []string `json:"warnings,omitempty"`
}

const (
	fineStep, coarseStep = 0.1, 0.5 // Where the cell fires, and elsewhere, ms.
	firingTime           = 9000     // The most of the sweeps with spikes that is fitted, ms.
)

// Fit searches the model's ranges by CMA-ES.
func Fit(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return nil, Report{}, err
	}
	data, err := lanefit.Prepare(sweeps, firingTime)
	if err != nil {
		return nil, Report{}, fmt.Errorf("%s: %w", sweeps[0].Name, err)
	}
	d, err := s.describe(data, sweeps[0].Unit)
	if err != nil {
		return nil, Report{}, err
	}
	candidates := inLanes(d)
	best, blocks, err := s.search(ctx, d, candidates, data)
	if err != nil {
		return nil, Report{}, err
	}
	values := candidates.Values(best.X)
	m := &Model{Low: slices.Clone(values), High: slices.Clone(values)}
	for _, x := range best.Equals {
		for k, value := range candidates.Values(x) {
			m.Low[k], m.High[k] = min(m.Low[k], value), max(m.High[k], value)
		}
	}
	m.Description, err = d.WithValues(values)
	report := Report{best.Errors, best.Loss, data.Spikes, best.Candidates, best.Steps, warnings(best.Errors)}
	if blocks {
		const wanes = "the model's firing wanes under steps up to %g times the strongest, " +
			"though the cell shows no block; try another seed, or fit stronger steps too"
		report.Warnings = append(report.Warnings, fmt.Sprintf(wanes, keptFiring))
	}
	return m, report, err
}

func (s Settings) describe(data lanefit.Data, unit recording.CurrentUnit) (compartment.Description, error) {
	if s.Model == nil {
		return general(data, unit)
	}
	switch d, err := *s.Model, s.Model.Check(); {
	case err != nil:
		return d, err
	case len(d.Parameters()) == 0:
		return d, fmt.Errorf("model %s has nothing to fit; give at least one quantity a min and a max", d.Name)
	case d.CurrentUnit() != unit:
		const rule = "a model with an area takes nA, and one without takes µA/cm²"
		taken := d.CurrentUnit().Symbol()
		return d, fmt.Errorf("the current is in %s but model %s takes %s; %s", unit.Symbol(), d.Name, taken, rule)
	}
	return *s.Model, nil
}

// general places the ranges of the default model around a cell's size and spike onset.
func general(data lanefit.Data, unit recording.CurrentUnit) (compartment.Description, error) {
	const writtenOnset = -40 // mV.
	d, err := compartment.Named("general")
	size := compartment.Free(data.Capacitance, data.Capacitance/4, 2*data.Capacitance)
	if d.Area = size; unit != recording.Nanoampere { // At 1 µF/cm², 0.1 mm² holds 1 nF.
		d.Area, d.Capacitance = nil, size
	}
	for _, p := range d.Parameters() {
		if slices.Contains([]string{"Vt_m", "Vt_h", "Vt_s", "Vt_n", "Vt_p", "Vt_a", "Vt_r"}, p.Name) {
			shift := data.Onset - writtenOnset
			p.Value, p.Min, p.Max = p.Value+shift, p.Min+shift, p.Max+shift
		}
	}
	return d, err
}

// inLanes searches sizes and times on a logarithmic scale.
func inLanes(d compartment.Description) lanefit.Model {
	var ranges []lanefit.Range
	for _, p := range d.Parameters() {
		r := lanefit.Range{Low: p.Min, High: p.Max, Logarithmic: !p.Additive}
		if r.Logarithmic && r.Low == 0 {
			r.Low = r.High / 1000
		}
		ranges = append(ranges, r)
	}
	return lanefit.Model{
		Stepping: scheme.Searchable(d),
		Fine:     fineStep, Coarse: coarseStep, Shaped: true, Ranges: ranges,
	}
}

func warnings(e Errors) (all []string) {
	if e.Count > 0.2 || e.RMSE > 6 {
		const poorFit = "the fit is poor even on its training data: " +
			"%.0f%% of the spikes are miscounted, and the voltage is %.1f mV off; " +
			"try another seed, or other channels or ranges"
		all = append(all, fmt.Sprintf(poorFit, 100*e.Count, e.RMSE))
	}
	if e.Height > 10 {
		all = append(all, fmt.Sprintf("the model's spikes peak %.0f mV from the cell's", e.Height))
	}
	return all
}
