package rpda

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// A fit has converged when its free run is this close to the data.
const (
	convergedRMS     = 0.02 // mV, or
	convergedInNoise = 1.5  // this many times the noise.
)

// errorBlock is the block size for standard errors. In a free run one spike near
// threshold can so dominate JᵀJ that rounding swamps the weak directions.
const errorBlock = 512

// ErrLost matches, under errors.Is, the error of a search that ended without a
// model that can be run through the data.
var ErrLost = errors.New("the search found no model")

type lostError struct{ error }

func (e lostError) Unwrap() []error { return []error{e.error, ErrLost} }

// Report says how a fit went.
type Report struct {
	// Converged is true if the model, run without any help from the data, stays
	// as close to them as their noise allows. A model of a real cell seldom does.
	Converged  bool     `json:"converged"`
	RMSE       float64  `json:"rms_mV"`   // Residual of that free run.
	Noise      float64  `json:"noise_mV"` // Estimated from the data.
	Samples    int      `json:"samples"`  // In the windows fitted.
	Spikes     int      `json:"spikes"`   // Likewise.
	Attempts   int      `json:"attempts"`
	Iterations int      `json:"iterations"` // Jacobians computed in all.
	Stages     []Stage  `json:"stages"`
	Warnings   []string `json:"warnings,omitempty"`
}

// FarthestMisfit is the most that a free run may lie from the data, beyond their noise, for its currents
// to be believed, in mV RMS. The paper's wrong models stay within it, and their errors are known.
const FarthestMisfit = 1

// Misfit returns the part of the residual that is not noise, in mV RMS.
func (r Report) Misfit() float64 { return math.Sqrt(max(r.RMSE*r.RMSE-r.Noise*r.Noise, 0)) }

// Stage is one minimisation at a fixed block size.
type Stage struct {
	Attempt    int       `json:"attempt"`           // Counted from 0.
	Block      int       `json:"block"`             // M; 0 for a free run.
	Barrier    float64   `json:"barrier,omitempty"` // Its weight κ.
	Iterations int       `json:"iterations"`
	RMSE       float64   `json:"rms_mV"`
	Parameters []float64 `json:"-"` // At its end.
}

// Fit estimates the parameters of a conductance model from the sweeps. It runs
// on one core. A fit that does not converge is still returned, and its Report
// says so.
func Fit(ctx context.Context, sweeps []recording.Recording, settings Settings) (*Model, Report, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return nil, Report{}, err
	}
	description, err := settings.describe(sweeps[0].Unit)
	if err != nil {
		return nil, Report{}, err
	}
	windows, err := chooseWindows(sweeps, settings.Samples)
	if err != nil {
		return nil, Report{}, err
	}
	s := &search{
		ctx:         ctx,
		description: description,
		settings:    settings,
		problem:     newProblem(description, windows, settings),
	}
	best := s.run()
	if err := ctx.Err(); err != nil {
		return nil, Report{}, err
	}
	if len(s.stages) == 0 {
		err := fmt.Errorf("model %s cannot follow %s from any start tried; "+
			"check the units of the current and the voltage, and the model's ranges",
			description.Name, sweeps[0].Name)
		return nil, Report{}, lostError{err}
	}
	fitted, err := s.model(best.x)
	if err != nil {
		return nil, Report{}, err
	}
	report, err := s.report(fitted, windows)
	if err != nil {
		return nil, Report{}, err
	}
	return fitted, report, nil
}

func (s *search) converged(freeRMS float64) bool {
	return freeRMS <= max(convergedRMS, convergedInNoise*s.problem.noise)
}

// model packs the unknowns x.
func (s *search) model(x []float64) (*Model, error) {
	p := s.problem
	values := p.values(x)
	description, err := s.description.WithValues(values[:p.columns.Parameters])
	if err != nil {
		return nil, err
	}
	m := &Model{Description: description, Errors: p.standardErrors(x, errorBlock)}
	for i := range m.Errors {
		m.Errors[i] *= math.Abs(p.scales[i].slope(x[i])) // From a share of the range to the unit.
	}
	for _, w := range p.windows {
		m.Windows = append(m.Windows, Window{
			Sweep: w.data.Name,
			From:  w.data.Start,
			To:    w.data.Time(w.data.Len() - 1),
			State: slices.Clone(values[w.firstUnknown:][:p.columns.States]),
		})
	}
	return m, nil
}

// report runs the fitted model freely through its windows, and says how the fit went.
func (s *search) report(fitted *Model, windows []recording.Recording) (Report, error) {
	r := Report{Noise: s.problem.noise, Samples: s.problem.samples(), Stages: s.stages}
	for _, stage := range s.stages {
		r.Attempts = max(r.Attempts, stage.Attempt+1)
		r.Iterations += stage.Iterations
	}
	threshold := training.Threshold(windows)
	squares := 0.0
	for i, w := range windows {
		voltage, err := fitted.freeRun(fitted.Windows[i].State).Voltage(s.ctx, w.Stimulus())
		if err != nil {
			return r, lostError{fmt.Errorf("the fitted model fails on its own training data, %s: %w", w.Name, err)}
		}
		for k, measured := range w.Voltage {
			squares += (voltage[k] - measured) * (voltage[k] - measured)
		}
		r.Spikes += len(spike.Times(w, threshold))
	}
	r.RMSE = math.Sqrt(squares / float64(r.Samples))
	r.Converged = s.converged(r.RMSE)
	r.Warnings = warnings(r, fitted, windows)
	return r, nil
}
