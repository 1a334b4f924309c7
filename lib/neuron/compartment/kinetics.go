package compartment

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"neurofit/lib/internal/engine/formula"
)

// Kinetics is any gate as formulas, in which quantities stand under their names in Description.Quantities.
type Kinetics struct {
	Steady Formula // x∞.
	Tau    Formula // τ/φ, ms; "" for an instantaneous gate, and for one of three states.
	// Rates are φ times those of opening, closing, inactivation and recovery, in a gate of three states.
	Rates [4]Formula
	Start Formula
}

// Kinetics returns the formulas of one of d's gates.
func (d Description) Kinetics(g Gate) Kinetics {
	k, speed := Kinetics{Steady: g.Steady, Tau: g.Tau}, cmp.Or(g.Speed, 1)
	switch {
	case g.ThreeState():
		// The open share at rest is α / (α·(1 + inactivation/recovery) + β).
		const open = "(%s) / ((%[1]s) * (1 + (%[3]s) / (%[4]s)) + (%[2]s))"
		k.Steady = write(open, g.Alpha, g.Beta, g.Inactivation, g.Recovery)
		for i, rate := range []Formula{g.Alpha, g.Beta, g.Inactivation, g.Recovery} {
			k.Rates[i] = write("%s * (%s)", number(speed), rate)
		}
	case g.Alpha != "":
		k.Steady, k.Tau = write("(%s) / ((%[1]s) + (%s))", g.Alpha, g.Beta), write("1 / ((%s) + (%s))", g.Alpha, g.Beta)
	case g.HalfCalcium != 0:
		k.Steady = write("Ca / (Ca + %s) * (%s)", number(g.HalfCalcium), g.Steady)
	case !g.Written():
		k.Steady, k.Tau = d.tanhCurves(g)
	}
	if k.Tau = write("(%s) / %s", k.Tau, number(speed)); g.Instantaneous() || g.ThreeState() {
		k.Tau = ""
	}
	k.Start = cmp.Or(g.Start, k.Steady)
	return k
}

func (d Description) tanhCurves(g Gate) (steady, tau Formula) {
	input := Formula("V")
	switch g.Input {
	case Calcium:
		input = "Ca"
	case ShiftedVoltage:
		shift := d.Calcium.Shift
		input = write("V + %s + %s * tanh(Ca / %s)", number(shift.Offset), number(shift.Height), number(shift.Scale))
	}
	name := func(q *Quantity, prefix string, fallback Formula) Formula {
		if q == nil {
			return fallback
		}
		return Formula("`" + prefix + g.Name + "`")
	}
	midpoint, width := name(g.Midpoint, "Vt_", ""), name(g.Width, "dV_", "")
	tauMidpoint, tauWidth := name(g.TauMidpoint, "Vtau_", midpoint), name(g.TauWidth, "dVtau_", width)
	bell := write("tanh((%s - %s) / %s)", input, tauMidpoint, tauWidth)
	return write("(1 + tanh((%s - %s) / %s)) / 2", input, midpoint, width),
		write("%s + %s * (1 - %s^2)", name(g.TauBase, "t_", "0"), name(g.TauBell, "eps_", "0"), bell)
}

func number(x float64) Formula { return Formula(fmt.Sprint(x)) }

func write(format string, parts ...Formula) Formula {
	args := make([]any, len(parts))
	for i, part := range parts {
		args[i] = part
	}
	return Formula(fmt.Sprintf(format, args...))
}

// keyedFormula is a formula of a gate, with its key in a file.
type keyedFormula struct {
	key  string
	text Formula
}

func (g Gate) formulas() []keyedFormula {
	return slices.DeleteFunc([]keyedFormula{
		{"steady", g.Steady}, {"tau", g.Tau}, {"alpha", g.Alpha}, {"beta", g.Beta},
		{"inactivation", g.Inactivation}, {"recovery", g.Recovery}, {"start", g.Start},
	}, func(f keyedFormula) bool { return f.text == "" })
}

const maxConstants = 200

var constantName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,31}$`)

func (d Description) checkConstants() error {
	withoutConstants := Description{Area: d.Area, Capacitance: d.Capacitance, Channels: d.Channels, Calcium: d.Calcium}
	others := withoutConstants.Quantities()
	for i, name := range slices.Sorted(maps.Keys(d.Constants)) {
		var err error
		_, taken := others[name]
		switch {
		case i == maxConstants:
			err = fmt.Errorf("a model has at most %d constants", maxConstants)
		case !constantName.MatchString(name) || d.Constants[name] == nil:
			err = errors.New("give it a value, and a name of up to 32 letters, digits and _ that starts with a letter")
		case taken || formula.Reserved(name):
			err = errors.New("that name is taken; choose another")
		case d.firstUser(name) == "":
			err = errors.New("no formula uses it; check its spelling, or remove it")
		}
		if err != nil {
			return at(fmt.Errorf("constant %.40q: %w", name, err), "constants", name)
		}
	}
	return nil
}

func (d Description) checkFormulas() error {
	values := d.Quantities()
	for i, channel := range d.Channels {
		for j, gate := range channel.Gates {
			for _, f := range gate.formulas() {
				if err := d.checkFormula(f, values); err != nil {
					return at(fmt.Errorf("gate %s: %s: %w", gate.Name, f.key, err), append(gatePath(i, j), f.key)...)
				}
			}
			if gate.HalfCalcium != 0 && d.Calcium == nil {
				return at(fmt.Errorf("gate %s: %w", gate.Name, errNoPool), append(gatePath(i, j), "half_calcium")...)
			}
		}
	}
	return nil
}

var errNoPool = errors.New("it responds to calcium, so the model needs a [calcium] pool")

// checkFormula tries a formula at the voltages that a cell reaches.
func (d Description) checkFormula(f keyedFormula, values map[string]float64) error {
	const longest, largest = 1000, 2000 // Characters, and operations once powers are written out.
	if len(f.text) > longest {
		return fmt.Errorf("a formula has at most %d characters", longest)
	}
	e, err := formula.Parse(string(f.text), slices.Collect(maps.Keys(d.Constants)))
	calcium := 0.0
	switch {
	case err != nil:
		return err
	case e.Size() > largest:
		return errors.New("it is too involved; simplify it")
	case d.Calcium != nil:
		calcium = max(d.Calcium.Rest.Value, 1e-3)
	case e.Uses("Ca"):
		return errNoPool
	}
	e = e.Given(values)
	for v := -100.0; v <= 60; v++ {
		if value := e.At(v, calcium); !(value >= 0) || math.IsInf(value, 0) || value == 0 && f.key == "tau" {
			const rule = "must be finite and positive from −100 to 60 mV; check its signs and brackets"
			return fmt.Errorf("it is %.3g at %g mV, and %s", value, v, rule)
		}
	}
	return nil
}
