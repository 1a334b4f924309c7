package rmm

import (
	"cmp"
	"fmt"
	"slices"
)

// Snapshot is one member's weights being scored during a fit.
type Snapshot struct {
	Member int     `json:"member"`
	Epoch  int     `json:"epoch"` // Counted from 1.
	Loss   float64 `json:"loss"`  // Mean over the epoch, (mV/ms)².
	// Score, from 0 to 1, judges a free run on data that the member did not
	// train on. A Plain fit uses score.Separation. Others take the mean of the
	// spike coincidence (at ±2 and ±4 ms) and exp(−RMSE/standard deviation).
	Score float64 `json:"score"`
}

// Report tells how a fit went.
type Report struct {
	Settings Settings   `json:"settings"` // With every choice filled in.
	Device   string     `json:"device"`
	Chosen   []Snapshot `json:"chosen"` // For each member. Being selected, its score flatters.
	History  []Snapshot `json:"history"`
	Stopped  bool       `json:"stopped,omitempty"` // Whether a loss that was not finite ended training.
	Warnings []string   `json:"warnings,omitempty"`
}

// The warnings of a fit, and the error of one that has nothing to return.
const (
	stoppedTooSoon = "%s, before any usable snapshot; lower the step size from %g, or check the units of the data"
	stoppedEarly   = "%s; the best snapshot, of epoch %d, is kept. A step size below %g may help"
	notPassive     = "the voltage of cell %d does not follow its current as a passive membrane's would, " +
		"so forecasts under another current are unreliable; " +
		"check the current's sign and channel, or inject one that varies"
	noScore = "every snapshot scored 0 on the held-out data, so the last is kept; do not trust its forecasts"
)

// conclude averages the best snapshot of each member, and writes the report.
func (f *fitting) conclude(states []memberState) (Solution, error) {
	report := Report{Settings: f.settings, Device: f.backend().String()}
	var members []*Model
	for _, state := range states {
		if len(state.History) == 0 {
			cause := cmp.Or(state.Stopped, "training ended")
			return Solution{}, fmt.Errorf(stoppedTooSoon, cause, f.settings.StepSize)
		}
		best := choose(state, states)
		if state.Stopped != "" {
			report.Stopped = true
			report.warnf(stoppedEarly, state.Stopped, state.History[best].Epoch, f.settings.StepSize)
		}
		members = append(members, f.model(state.Kept[best]))
		report.Chosen = append(report.Chosen, state.History[best])
		report.History = append(report.History, state.History...)
	}
	for cell, membrane := range f.membranes {
		if !membrane.known {
			report.warnf(notPassive, cell+1)
		}
	}
	if !slices.ContainsFunc(report.Chosen, func(s Snapshot) bool { return s.Score > 0 }) {
		report.warnf(noScore)
	}
	return Solution{Model: average(members), Report: report}, nil
}

func (r *Report) warnf(format string, values ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, values...))
}
