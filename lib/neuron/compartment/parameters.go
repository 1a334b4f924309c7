package compartment

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// Parameter is a named quantity. It points into its Description.
type Parameter struct {
	*Quantity
	Name    string
	Unit    string
	Channel string // The channel it belongs to; "" for the membrane and the pool.
	// Additive is true of positions on an axis, such as potentials, whose
	// differences matter. Of other quantities it is ratios that matter.
	Additive bool
}

// slot is a place in a description that may hold a quantity.
type slot struct {
	place   **Quantity
	name    string
	unit    string
	channel string
	role    role
	path    []string // Of its key in a TOML file.
}

// role says which values a quantity can take.
type role int

const (
	position    role = iota // Any.
	width                   // Either sign, but not zero.
	positive                // Above zero.
	nonNegative             // Zero or above.
)

// slots lists the filled places of d: the membrane, each channel with its
// gates, the pool, then copies of the constants.
func (d *Description) slots() []slot {
	var all []slot
	channel, table := "", []string{}
	add := func(place **Quantity, key, name, unit string, r role) {
		if *place != nil {
			all = append(all, slot{place, name, unit, channel, r, slices.Concat(table, []string{key})})
		}
	}
	add(&d.Area, "area", "A", "0.1 mm²", positive)
	add(&d.Capacitance, "capacitance", "C", "µF/cm²", positive)
	for i := range d.Channels {
		c := &d.Channels[i]
		channel, table = c.Name, channelPath(i)
		unit := "mS/cm²"
		if c.GHK != nil {
			unit = "10 µm/s"
		}
		add(&c.Conductance, "conductance", c.SizeName(), unit, nonNegative)
		add(&c.Reversal, "reversal", "E"+c.Carrier(), "mV", position)
		for j := range c.Gates {
			g := &c.Gates[j]
			if table, unit = gatePath(i, j), "mV"; g.Input == Calcium {
				unit = "µM"
			}
			add(&g.Midpoint, "midpoint", "Vt_"+g.Name, unit, position)
			add(&g.Width, "width", "dV_"+g.Name, unit, width)
			add(&g.TauMidpoint, "tau_midpoint", "Vtau_"+g.Name, unit, position)
			add(&g.TauWidth, "tau_width", "dVtau_"+g.Name, unit, width)
			add(&g.TauBase, "tau_base", "t_"+g.Name, "ms", positive)
			add(&g.TauBell, "tau_bell", "eps_"+g.Name, "ms", nonNegative)
		}
	}
	if channel, table = "", []string{"calcium"}; d.Calcium != nil {
		add(&d.Calcium.Rest, "rest", "Ca_rest", "µM", nonNegative)
		add(&d.Calcium.Decay, "decay", "tau_Ca", "ms", positive)
	}
	table = []string{"constants"}
	for _, name := range slices.Sorted(maps.Keys(d.Constants)) {
		q, r := d.Constants[name], position
		if channel = d.firstUser(name); q != nil && q.Min > 0 {
			r = positive
		}
		add(&q, name, name, "", r)
	}
	return all
}

// firstUser returns the first channel whose formulas hold a constant.
func (d *Description) firstUser(constant string) string {
	for _, channel := range d.Channels {
		for _, gate := range channel.Gates {
			for _, f := range gate.formulas() {
				if slices.Contains(strings.FieldsFunc(string(f.text), separatesNames), constant) {
					return channel.Name
				}
			}
		}
	}
	return ""
}

func separatesNames(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }

// SizeName returns the name of the channel's conductance, or of its permeability.
func (c Channel) SizeName() string {
	if c.GHK != nil {
		return "p" + c.Name
	}
	return "g" + c.Name
}

// Quantities returns the value of every quantity, fixed or not, under the name that it has as a Parameter.
func (d Description) Quantities() map[string]float64 {
	values := map[string]float64{}
	for _, s := range d.slots() {
		values[s.name] = (*s.place).Value
	}
	return values
}

// UnitOf returns the unit of a quantity, or "" if it has none.
func (d Description) UnitOf(name string) string {
	for _, s := range d.slots() {
		if s.name == name {
			return s.unit
		}
	}
	return ""
}

// CheckValues reports a name that is no quantity's, or a value that its quantity cannot have in any range.
func (d Description) CheckValues(names []string, rows [][]float64) error {
	slots := d.slots()
	for column, name := range names {
		at := slices.IndexFunc(slots, func(s slot) bool { return s.name == name })
		if at < 0 || slices.Index(names, name) < column {
			known := strings.Join(slices.Sorted(maps.Keys(d.Quantities())), ", ")
			return fmt.Errorf("%.40q is given twice, or is no quantity of model %s, which has %s", name, d.Name, known)
		}
		for i, row := range rows {
			if len(row) != len(names) {
				return fmt.Errorf("neuron %d has %d values for %d names", i, len(row), len(names))
			}
			if err := Fixed(row[column]).check(slots[at].role); err != nil {
				return fmt.Errorf("neuron %d: %s is %g: %w", i, name, row[column], err)
			}
		}
	}
	return nil
}

// Parameters lists the quantities that have a range, in the order of the
// description. For RVLM that is the order of Table I of Wells et al. (2024).
func (d Description) Parameters() []Parameter {
	var free []Parameter
	for _, s := range d.slots() {
		if q := *s.place; q.Min < q.Max {
			free = append(free, Parameter{q, s.name, s.unit, s.channel, s.role == position})
		}
	}
	return free
}

// Values returns the value of each parameter.
func (d Description) Values() []float64 {
	var values []float64
	for _, p := range d.Parameters() {
		values = append(values, p.Value)
	}
	return values
}

// WithValues returns a copy of d whose parameters have the given values.
func (d Description) WithValues(values []float64) (Description, error) {
	d = d.Clone()
	parameters := d.Parameters()
	if len(values) != len(parameters) {
		err := fmt.Errorf("model %q has %d parameters, but %d values were given", d.Name, len(parameters), len(values))
		return Description{}, err
	}
	for i, p := range parameters {
		p.Value = values[i]
	}
	return d, d.Check()
}

// WithQuantities returns a copy of d in which the named quantities are fixed at the given values.
func (d Description) WithQuantities(names []string, values []float64) (Description, error) {
	if err := d.CheckValues(names, [][]float64{values}); err != nil {
		return Description{}, err
	}
	d = d.Clone()
	for _, s := range d.slots() {
		if k := slices.Index(names, s.name); k >= 0 {
			**s.place = Quantity{Value: values[k]}
		}
	}
	return d, d.Check()
}

// Clone returns a copy of d that shares nothing with it.
func (d Description) Clone() Description {
	d.Channels, d.Calcium = slices.Clone(d.Channels), clone(d.Calcium)
	for i := range d.Channels {
		c := &d.Channels[i]
		c.Gates, c.GHK = slices.Clone(c.Gates), clone(c.GHK)
	}
	for _, s := range d.slots() {
		*s.place = clone(*s.place)
	}
	d.Constants = maps.Clone(d.Constants)
	for name, q := range d.Constants {
		d.Constants[name] = clone(q)
	}
	return d
}

func clone[T any](original *T) *T {
	if original == nil {
		return nil
	}
	return new(*original)
}
