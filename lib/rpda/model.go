package rpda

import (
	"encoding/json"
	"fmt"
	"math"

	"neurofit/lib/internal/engine/collocation"
	"neurofit/lib/neuron/compartment"
)

// Positions on the search's scale, as shares of a parameter's range.
const (
	boundMargin = 0.001 // A parameter this near an end is on that bound.
	looseError  = 0.05  // One with a larger standard error is unconstrained.
)

// Model is a conductance model completed with fitted parameters.
type Model struct {
	Description compartment.Description `json:"description"`
	// Errors holds a standard error for each of the description's parameters.
	// It measures the minimum that was found, and knows nothing of others.
	Errors  []float64 `json:"standard_errors"`
	Windows []Window  `json:"windows"`
}

// Window is a stretch of data that was fitted.
type Window struct {
	Sweep string    `json:"sweep"`
	From  float64   `json:"from_ms"`
	To    float64   `json:"to_ms"`
	State []float64 `json:"state"` // Fitted at From; ordered as in compartment.Cell.
}

// Estimate is one fitted parameter.
type Estimate struct {
	Name    string  `json:"name"`
	Value   float64 `json:"value"`
	Unit    string  `json:"unit"`
	Error   float64 `json:"standard_error"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	AtBound bool    `json:"at_bound"`
	// Unconstrained says that the error exceeds 5% of the range or, except in a potential, 5% of the value.
	Unconstrained bool `json:"unconstrained"`
}

// Estimates lists the fitted parameters in the order of the description.
func (m *Model) Estimates() []Estimate {
	var all []Estimate
	for i, p := range m.Description.Parameters() {
		s := scaleOf(p)
		x := s.position(p.Value)
		looseInRange := m.Errors[i] > looseError*math.Abs(s.slope(x))
		// A share of a wide range is a large factor, so the share of the value counts too.
		looseInValue := !p.Additive && m.Errors[i] > looseError*math.Abs(p.Value)
		all = append(all, Estimate{
			Name:          p.Name,
			Value:         p.Value,
			Unit:          p.Unit,
			Error:         m.Errors[i],
			Min:           p.Min,
			Max:           p.Max,
			AtBound:       min(x, 1-x) < boundMargin,
			Unconstrained: looseInRange || looseInValue,
		})
	}
	return all
}

// UnmarshalJSON reads a model and checks that it is whole.
func (m *Model) UnmarshalJSON(data []byte) error {
	type plain Model // Without this method.
	var read plain
	if err := json.Unmarshal(data, &read); err != nil {
		return err
	}
	cell, err := compartment.New(read.Description)
	if err != nil {
		return err
	}
	if err := collocation.Check(read.Description); err != nil {
		return err
	}
	if want := len(read.Description.Parameters()); len(read.Errors) != want {
		return fmt.Errorf("the model has %d parameters but %d standard errors", want, len(read.Errors))
	}
	for i, w := range read.Windows {
		if want := len(cell.States()); len(w.State) != want || !(w.From < w.To) {
			return fmt.Errorf("window %d should end after it starts and hold %d states, "+
				"but spans %g to %g ms and holds %d", i, want, w.From, w.To, len(w.State))
		}
	}
	*m = Model(read)
	return nil
}
