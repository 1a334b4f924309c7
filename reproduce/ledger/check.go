package ledger

import (
	"fmt"
	"math"

	"neurofit/reproduce/interval"
)

// Check is one measured quantity and what it must satisfy.
type Check struct {
	Name string // With its unit, as in "RMSE (mV)".
	interval.Estimate
	Criterion Criterion
	Control   Control
}

// Control is the same quantity for something that ought to fail the criterion.
type Control struct {
	Name  string // As in "a model that never fires"; empty if there is none.
	Value float64
}

// ControlPasses reports whether the control meets the criterion, so that the check tests nothing.
func (c Check) ControlPasses() bool { return c.controlled() && c.Criterion.holds(c.Control.Value) }

// Measured returns the check that a value in which nothing is random meets criterion.
func Measured(name string, value float64, criterion Criterion) Check {
	return Estimated(name, interval.Exact(value), criterion)
}

// Estimated returns the check that the whole of an estimate's interval meets criterion.
func Estimated(name string, estimate interval.Estimate, criterion Criterion) Check {
	return Check{Name: name, Estimate: estimate, Criterion: criterion}
}

// Against returns c with a control.
func (c Check) Against(control string, value float64) Check {
	c.Control = Control{control, value}
	return c
}

// Verdict sets the interval against the criterion.
func (c Check) Verdict() Verdict {
	switch {
	case c.Criterion.holds(c.Low) && c.Criterion.holds(c.High):
		return Reproduced
	case c.High < c.Criterion.low || c.Low > c.Criterion.high || c.exact():
		return NotReproduced
	}
	return Inconclusive
}

func (c Check) exact() bool { return c.Repeats == 0 }

// TooFewRepeats reports whether c has something random in it, and no interval for that.
func (c Check) TooFewRepeats() bool { return !c.exact() && c.Repeats < interval.FewestRepeats }

// controlled reports whether c has a control. NaN fails any criterion, so it is none.
func (c Check) controlled() bool { return c.Control.Name != "" && !math.IsNaN(c.Control.Value) }

func (c Check) valueText() string { return c.Name + " = " + c.Criterion.format(c.Value) }

func (c Check) criterionText() string { return c.Name + " " + c.Criterion.text }

func (c Check) intervalText() string {
	if c.exact() {
		return exactWord
	}
	return c.Criterion.format(c.Low) + " to " + c.Criterion.format(c.High)
}

func (c Check) controlText() string {
	if !c.controlled() {
		return ""
	}
	return c.Control.Name + ": " + c.Name + " = " + c.Criterion.format(c.Control.Value)
}

// Faults describes what keeps the rows of l from being quoted: a control that
// passes, a pass without a control, or too few repeats.
func (l Ledger) Faults() (found []string) {
	for _, row := range l {
		fault := func(text string) { found = append(found, "claim "+row.ID+" "+text) }
		for _, c := range row.Checks {
			switch {
			case c.ControlPasses():
				fault(fmt.Sprintf("tests nothing: its control meets %s (%s)", c.criterionText(), c.controlText()))
			case !c.controlled() && row.Verdict == Reproduced:
				fault(fmt.Sprintf("passes %s without a control; add one with Check.Against", c.criterionText()))
			}
			if c.TooFewRepeats() {
				repeats := Counted(c.Repeats, "repeat")
				fault(fmt.Sprintf("has %s of %s, and needs %d", repeats, c.Name, interval.FewestRepeats))
			}
		}
	}
	return found
}
