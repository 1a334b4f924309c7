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

	"neurofit/lib/baseline"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
)

// Cell is something that can be exported. The From functions make one.
type Cell struct {
	// A cell is either a conductance model or a map. The other is nil.
	neuron  *compartment.Description
	stepped *stepped

	fitted bool // It comes from a fit, so its forecasts start from a measured voltage.

	seen     *model.Seen // Of a fit; nil if its file does not say.
	warnings []string    // The fit's, or the population's.

	// A population has an ID and a row for each member. A row holds the values of the named quantities.
	ids   []string
	names []string
	rows  [][]float64
}

// FromModel takes a fit of one cell, by any method but gif and wavenet.
func FromModel(m *method.Model) (Cell, error) {
	c := Cell{fitted: true, warnings: m.Cautions()}
	if len(m.Trained) > 0 {
		c.seen = &m.Trained[0]
	}
	var err error
	switch {
	case m.Neuron != nil:
		c.neuron = new(settled(*m.Neuron))
	case m.Method == "passive":
		c.neuron, err = translate(m.File, leakAlone)
	case m.Method == "ddf":
		c.stepped, err = translate(m.File, steppedDDF)
	case m.Method == "iaf":
		c.stepped, err = translate(m.File, steppedIAF)
	case m.Method == "rmm":
		inItsUnit := func(r *rmm.Model) (*stepped, error) { return steppedRMM(r, m.Units.Current) }
		c.stepped, err = translate(m.File, inItsUnit)
	default:
		err = errors.New("there is no exporter for its method; every model of `fit auto` has one")
	}
	if err != nil {
		return Cell{}, fmt.Errorf("this %s model cannot be exported: %w", m.Method, err)
	}
	return c, nil
}

// translate unpacks a file's model, and puts it in the form that is exported.
func translate[M, T any](file model.File, convert func(*M) (*T, error)) (*T, error) {
	fitted, err := model.Decode[M](file)
	if err != nil {
		return nil, err
	}
	return convert(fitted)
}

var errNoCapacitance = errors.New("its voltage does not rise with the current, so it has no capacitance; " +
	"check the sign of the current, and fit again")

// leakAlone describes a passive membrane as a conductance model, with g/C = 1/τ and C = τ/R.
func leakAlone(p *baseline.Passive) (*compartment.Description, error) {
	if !(p.Resistance > 0) {
		return nil, errNoCapacitance
	}
	capacitance := &compartment.Quantity{Value: p.Tau / p.Resistance}
	leak := compartment.Channel{Name: "L", Reversal: &compartment.Quantity{Value: p.Rest}}
	d := &compartment.Description{Name: "passive", Start: p.Rest}
	if p.Unit == recording.Nanoampere { // The capacitance is then in nF: an area, at 1 µF/cm².
		d.Area, leak.Conductance = capacitance, &compartment.Quantity{Value: 1 / p.Tau}
	} else {
		d.Capacitance, leak.Conductance = capacitance, &compartment.Quantity{Value: 1 / p.Resistance}
	}
	d.Channels = []compartment.Channel{leak}
	return d, d.Check()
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
