package ddf

import (
	"fmt"
)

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

// warnings returns what a user should know before trusting m.
func warnings(m *Model, report Report) []string {
	const (
		fewSpikes       = 10
		poorCoincidence = 0.3
	)
	var found []string
	warn := func(format string, values ...any) { found = append(found, fmt.Sprintf(format, values...)) }

	switch {
	case report.CurrentRange[0] == report.CurrentRange[1]:
		warn("the training current never changes, so the model cannot know how the cell responds to another")
	case !(m.CurrentWeight > 0):
		warn("the fitted capacitance is not positive; check the sign of the current")
	}

	training, heldOut := report.Training, report.HeldOut
	switch {
	case training == nil:
		warn("the model diverges on its own training data; raise the ridge, widen the basis or use the guarded form")
	case training.TrueSpikes == 0:
		warn("the training data have no spikes, so the model will fire none")
	case training.TrueSpikes < fewSpikes:
		warn("the training data have few spikes (%d), so spike times will be unreliable", training.TrueSpikes)
	case heldOut != nil && heldOut.TrueSpikes > 0 && heldOut.Coincidence4 < poorCoincidence:
		warn("spike times were forecast poorly on held-out data (coincidence %.2f at ±4 ms)", heldOut.Coincidence4)
	}
	return found
}
