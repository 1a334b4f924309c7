// Package export writes a model for another simulator: NEURON, or any that reads NeuroML 2.
//
//	cell, err := export.FromModel(fitted)
//	bundle, err := cell.NEURON(ctx)
//	err = bundle.Write("my-cell")
//
// A bundle carries a trace that neurofit computed, against which the other simulator can be checked.
package export

import (
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
)

// Cell is something that can be exported. The From functions make one.
type Cell struct {
	// A cell is either a conductance model or a map. The other is nil.
	neuron *compartment.Description
	ddf    *ddf.Model

	fitted bool // It comes from a fit, so its forecasts start from a measured voltage.

	seen     *model.Seen // Of a fit; nil if its file does not say.
	warnings []string    // The fit's, or the population's.

	// A population has an ID and a row for each member. A row holds the values of the named quantities.
	ids   []string
	names []string
	rows  [][]float64
}

// obstacles says why a method's models cannot be exported.
var obstacles = map[string]string{
	"iaf":     "its forecast is the consensus of many random trials, with a recorded spike pasted in",
	"gif":     "it is a baseline, with a recorded spike pasted in",
	"passive": "it is a baseline that never fires",
	"rmm":     "it is a neural network over a bank of filters, for which there is no exporter",
	"wavenet": "it is a network of wavelets, for which there is no exporter",
}

// FromModel takes a fit of conductance, rpda or ddf.
func FromModel(m *method.Model) (Cell, error) {
	c := Cell{fitted: true, warnings: m.Cautions()}
	if len(m.Trained) > 0 {
		c.seen = &m.Trained[0]
	}
	switch {
	case m.Neuron != nil:
		c.neuron = new(settled(*m.Neuron))
		return c, nil
	case m.Method != "ddf":
		return Cell{}, fmt.Errorf("this %s model cannot be exported: %s; fit conductance, rpda or ddf instead",
			m.Method, obstacles[m.Method])
	}
	fitted, err := model.Decode[ddf.Model](m.File)
	if err != nil {
		return Cell{}, err
	}
	if !(fitted.CurrentWeight > 0) {
		return Cell{}, errors.New("this ddf model cannot be exported: " +
			"its voltage does not rise with the current, so it has no capacitance; " +
			"check the sign of the current, and fit again")
	}
	c.ddf = fitted
	return c, nil
}

// FromDescription takes a conductance model with its quantities at their values.
func FromDescription(d compartment.Description) (Cell, error) { return Cell{neuron: &d}, d.Check() }

// Population returns a neuron for each ID and row of values, which replace the named quantities of c.
// If c is a fit, every member keeps its start, holding current and warnings.
func (c Cell) Population(ids, names []string, rows [][]float64) (Cell, error) {
	switch {
	case c.neuron == nil:
		return Cell{}, errors.New("a population needs a conductance model")
	case len(rows) == 0 || len(ids) != len(rows):
		return Cell{}, fmt.Errorf("the population of %s has %d members and %d IDs", c.neuron.Name, len(rows), len(ids))
	}
	c.ids, c.names, c.rows = ids, names, rows
	return c, c.neuron.CheckValues(names, rows)
}

// WithWarnings returns c with more warnings, which go into its files. Empty ones and repeats are left out.
func (c Cell) WithWarnings(warnings ...string) Cell {
	c.warnings = slices.Clone(c.warnings)
	seen := map[string]bool{"": true}
	for _, warning := range warnings {
		if !seen[warning] {
			c.warnings = append(c.warnings, warning)
		}
		seen[warning] = true
	}
	return c
}

// member returns a population's neuron, or the only one.
func (c Cell) member(i int) (compartment.Description, error) {
	if c.rows == nil {
		return *c.neuron, nil
	}
	d, err := c.neuron.WithQuantities(c.names, c.rows[i])
	if err != nil {
		return d, fmt.Errorf("neuron %d: %w", i, err)
	}
	return d, nil
}

// checkedMembers returns the members that get a reference trace: the first, the middle one and the last.
func (c Cell) checkedMembers() []int {
	last := max(len(c.rows)-1, 0)
	return slices.Compact([]int{0, last / 2, last})
}

// settled returns d with every gate starting at its steady state and calcium at rest, as in a forecast.
func settled(d compartment.Description) compartment.Description {
	d = d.Clone()
	for _, channel := range d.Channels {
		for j := range channel.Gates {
			channel.Gates[j].Start = ""
		}
	}
	if d.Calcium != nil {
		d.Calcium.Start = 0
	}
	return d
}

// membraneOf returns the names of the area and the capacitance, where d has them.
func membraneOf(d compartment.Description) []string {
	names := []string{}
	if d.Area != nil {
		names = append(names, "A")
	}
	if d.Capacitance != nil {
		names = append(names, "C")
	}
	return names
}

// fastestRate returns Σg/C, the rate (per ms) at which the voltage would relax with every channel open.
func fastestRate(d compartment.Description) (rate float64) {
	for _, channel := range d.Channels {
		rate += channel.Conductance.Value / d.Capacitance.Or(1)
	}
	return rate
}

var errNothing = errors.New("there is no model to export")
