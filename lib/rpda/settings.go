package rpda

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/internal/engine/collocation"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Schedule says how the block size M grows, and what follows a false start.
type Schedule string

// The schedules.
const (
	// Fast quadruples M. After a false start it redraws the weakest channels
	// and keeps the rest.
	Fast Schedule = ""
	// Paper adds 2 to M, and after a false start begins afresh from the next
	// even M₀, as Wells et al. do. It skips to the free run once that fits. With a
	// wrong model it never does, and after some seconds' work M quadruples.
	Paper Schedule = "paper"
	// SingleShot never re-injects the voltage. It is what RPDA improves on.
	SingleShot Schedule = "single-shot"
)

// Values of Settings fields that have a meaning of their own.
const (
	AllSamples = -1 // For Samples: fit every sample given.
	NoRestarts = -1 // For Restarts: keep the first attempt.
)

const mostControlPieces = 200

// Settings tunes Fit. The zero value chooses everything from the data.
type Settings struct {
	// Model is the neuron to fit. Nil means RVLM for a current in nA and NaKL
	// for one in µA/cm².
	Model *compartment.Description `json:"model,omitempty"`
	// Start holds the parameters from which to search; the model's own values
	// then play no part. Nil starts from the middle of every range, and tries
	// the model's values if that fails.
	Start []float64 `json:"start,omitempty"`
	// Samples is the most samples to fit. From longer data the most varied
	// stretches are taken. 0 means 50,001, or fewer if they are far apart.
	Samples  int      `json:"samples,omitempty"`
	Schedule Schedule `json:"schedule,omitempty"`
	// Restarts is the most attempts after the first. 0 allows up to 12, within
	// a limit on the work done.
	Restarts int `json:"restarts,omitempty"`
	// NoBarrier drops the term that keeps early iterations away from the
	// bounds, and with it most of the search's independence of its start.
	NoBarrier bool `json:"no_barrier,omitempty"`
	// Nudging is a constant control u, per ms, in the term −u (V − measured).
	Nudging float64 `json:"nudging,omitempty"`
	// ControlPieces turns on the paper's control: u(t) is an unknown between 0
	// and 1 that costs ½u² per sample. It is constant on this many equal
	// pieces of each window.
	ControlPieces int `json:"control_pieces,omitempty"`

	Seed     uint64        `json:"seed"` // For the restarts.
	Workers  int           `json:"-"`    // Fits of an ensemble run at once; 0 means one per core.
	Progress progress.Func `json:"-"`
}

// describe checks the settings and returns the model to fit to a current in unit.
func (s Settings) describe(unit recording.CurrentUnit) (compartment.Description, error) {
	if err := s.Check(); err != nil {
		return compartment.Description{}, err
	}
	d, err := s.model(unit)
	switch {
	case err != nil:
		return d, err
	case len(d.Parameters()) == 0:
		return d, fmt.Errorf("model %s has nothing to fit; give at least one quantity a min and a max", d.Name)
	case d.CurrentUnit() != unit:
		return d, fmt.Errorf("the current is in %s but model %s takes %s; "+
			"a model with an area takes nA, and one without takes µA/cm²",
			unit.Symbol(), d.Name, d.CurrentUnit().Symbol())
	case s.Start != nil:
		if _, err := d.WithValues(s.Start); err != nil {
			return d, fmt.Errorf("the starting parameters: %w", err)
		}
	}
	return d, nil
}

func (s Settings) model(unit recording.CurrentUnit) (compartment.Description, error) {
	switch {
	case s.Model != nil:
		return s.Model.Clone(), collocation.Check(*s.Model)
	case unit == recording.Nanoampere:
		return compartment.Named("rvlm")
	default:
		return compartment.Named("nakl")
	}
}

// Check reports the first setting that no data could make valid.
func (s Settings) Check() error {
	switch {
	case !slices.Contains([]Schedule{Fast, Paper, SingleShot}, s.Schedule):
		return fmt.Errorf("there is no schedule %q; choose %q or %q, or leave it out for the fast one",
			s.Schedule, Paper, SingleShot)
	case s.Samples < AllSamples || s.Samples > 0 && s.Samples < fewestSamples:
		return fmt.Errorf("cannot fit %d samples; allow at least %d", s.Samples, fewestSamples)
	case s.Restarts < NoRestarts:
		return fmt.Errorf("cannot restart %d times; give a positive count, or NoRestarts", s.Restarts)
	case !(s.Nudging >= 0) || math.IsInf(s.Nudging, 1):
		return fmt.Errorf("the nudging is %g per ms; give a finite rate of 0 or more", s.Nudging)
	case s.ControlPieces < 0 || s.ControlPieces > mostControlPieces:
		return fmt.Errorf("the control cannot have %d pieces; give 0 to %d", s.ControlPieces, mostControlPieces)
	}
	return nil
}
