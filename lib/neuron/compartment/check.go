package compartment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"

	"neurofit/internal/num"
)

// Limits on a description. A fit's cost grows with the square of its size.
const (
	maxChannels = 32
	maxGates    = 48
	maxPower    = 8
)

// Names end up in column titles, so they are kept plain.
var plainName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,31}$`)

const nameAdvice = "give it a name of up to 32 letters, digits, - and _, starting with a letter"

// Check reports the first reason why d does not describe a neuron.
func (d Description) Check() error {
	if !plainName.MatchString(d.Name) {
		return at(fmt.Errorf("the model's name is %q; %s", d.Name, nameAdvice), "name")
	}
	checks := []func() error{
		d.checkNames, d.checkChannels, d.checkPool, d.checkQuantities, d.checkConstants, d.checkFormulas,
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return fmt.Errorf("model %s: %w", d.Name, err)
		}
	}
	return nil
}

func (d Description) checkNames() error {
	channels, gates := map[string]bool{}, map[string]bool{}
	for i, channel := range d.Channels {
		if !plainName.MatchString(channel.Carrier()) && channel.Ion != "" {
			err := fmt.Errorf("%q cannot name an ion; use letters and digits", channel.Ion)
			return at(at(err, "ion"), channelPath(i)...)
		}
		if err := claimName("channel", channel.Name, channels); err != nil {
			return at(err, channelPath(i)...)
		}
		for j, gate := range channel.Gates {
			if err := claimName("gate", gate.Name, gates); err != nil {
				return at(err, gatePath(i, j)...)
			}
		}
	}
	if len(channels) == 0 || len(channels) > maxChannels || len(gates) > maxGates {
		remedy := fmt.Sprintf("give 1 to %d channels and at most %d gates", maxChannels, maxGates)
		return fmt.Errorf("it has %d channels and %d gates; %s", len(channels), len(gates), remedy)
	}
	return nil
}

func claimName(kind, name string, taken map[string]bool) error {
	if !plainName.MatchString(name) {
		return at(fmt.Errorf("%s %d is named %q; %s", kind, len(taken)+1, name, nameAdvice), "name")
	}
	if taken[name] {
		return at(fmt.Errorf("two %ss are named %s; rename one", kind, name), "name")
	}
	taken[name] = true
	return nil
}

func (d Description) checkChannels() error {
	given := map[string]bool{} // Ions whose reversal potential is known.
	for i, channel := range d.Channels {
		if err := channel.check(given[channel.Carrier()]); err != nil {
			return at(fmt.Errorf("channel %s: %w", channel.Name, err), channelPath(i)...)
		}
		given[channel.Carrier()] = given[channel.Carrier()] || channel.Reversal != nil
		for j, gate := range channel.Gates {
			if err := cmp.Or(gate.checkForm(), gate.check(d.Calcium)); err != nil {
				return at(fmt.Errorf("gate %s: %w", gate.Name, err), gatePath(i, j)...)
			}
		}
	}
	return nil
}

func (c Channel) check(reversalGiven bool) error {
	switch flux := c.GHK; {
	case c.Conductance == nil:
		return errors.New("give its conductance")
	case flux != nil && c.Reversal != nil:
		return at(errors.New("give either reversal or ghk, not both"), "ghk")
	case flux != nil && (!num.Finite(flux.Valence, flux.Inside, flux.Outside, flux.Temperature) ||
		flux.Valence == 0 || flux.Inside < 0 || flux.Outside < 0 || flux.Temperature < 200):
		const needs = "a valence, the concentrations inside and outside in mM, and a temperature in kelvin"
		return at(errors.New("ghk needs "+needs), "ghk")
	case flux == nil && c.Reversal == nil && !reversalGiven:
		return errors.New("give its reversal, or the ion of an earlier channel whose reversal it shares")
	case c.Reversal != nil && reversalGiven:
		const remedy = "leave it out here, or name another ion"
		return at(fmt.Errorf("an earlier channel gave the reversal of %s; %s", c.Carrier(), remedy), "reversal")
	}
	return nil
}

// checkForm sees that the gate has just one of the ways to give its kinetics.
func (g Gate) checkForm() error {
	curves := cmp.Or(g.Midpoint, g.Width, g.TauMidpoint, g.TauWidth, g.TauBase, g.TauBell) != nil || g.Input != Voltage
	rates := g.Alpha+g.Beta+g.Inactivation+g.Recovery != ""
	switch {
	case curves && g.Written() || rates && g.Steady+g.Tau != "":
		return errors.New("give either midpoint and width, or steady and tau, or alpha and beta; they do not mix")
	case rates && (g.Alpha == "" || g.Beta == "" || (g.Inactivation == "") != (g.Recovery == "")):
		return errors.New("give both alpha and beta, and both or neither of inactivation and recovery")
	case !rates && g.Steady == "" && (g.Midpoint == nil || g.Width == nil):
		return errors.New("give its midpoint and width, or steady, or alpha and beta")
	case g.Instant && (g.TauBase != nil || g.Tau != "" || g.ThreeState()):
		return at(errors.New("an instantaneous gate has no time constant, and no third state"), "instantaneous")
	case g.Instantaneous() && g.Start != "":
		return at(errors.New("an instantaneous gate has no start"), "start")
	case g.HalfCalcium != 0 && (!(g.HalfCalcium > 0) || math.IsInf(g.HalfCalcium, 0) || g.Steady == ""):
		return at(errors.New("half_calcium must be positive, and needs a formula for steady"), "half_calcium")
	}
	return nil
}

func (g Gate) check(pool *Pool) error {
	switch {
	case g.Power < 0 || g.Power > maxPower:
		return at(fmt.Errorf("its power is %d; give 1 to %d", g.Power, maxPower), "power")
	case !num.Finite(g.Speed) || g.Speed < 0:
		return at(fmt.Errorf("its speed is %g; give a positive factor", g.Speed), "speed")
	case g.TauBell != nil && g.TauBase == nil:
		return at(errors.New("tau_bell needs tau_base; leave both out for an instantaneous gate"), "tau_bell")
	case g.TauBell == nil && (g.TauMidpoint != nil || g.TauWidth != nil):
		return errors.New("tau_midpoint and tau_width have no effect without tau_bell")
	case g.Input != Voltage && g.Input != Calcium && g.Input != ShiftedVoltage:
		remedy := fmt.Sprintf("give %q or %q, or leave it out for the voltage", Calcium, ShiftedVoltage)
		return at(fmt.Errorf("its input is %q; %s", g.Input, remedy), "input")
	case g.Input != Voltage && pool == nil:
		return at(errors.New("it responds to calcium, so the model needs a [calcium] pool"), "input")
	case g.Input == ShiftedVoltage && !(pool.Shift.Scale > 0):
		err := errors.New("its input is shifted, so the [calcium] pool needs a shift with a positive scale")
		return at(err, "input")
	}
	return nil
}

func (d Description) checkPool() error {
	switch pool := d.Calcium; {
	case pool == nil:
		return nil
	case pool.Rest == nil || pool.Decay == nil:
		return at(errors.New("give the rest and decay of the calcium pool"), "calcium")
	case !(pool.Start >= 0) || math.IsInf(pool.Start, 0):
		return at(errors.New("the calcium pool cannot start below 0"), "calcium", "start")
	case !num.Finite(pool.Influx, pool.Shift.Offset, pool.Shift.Height, pool.Shift.Scale) || pool.Influx <= 0:
		return at(errors.New("the calcium pool needs a positive influx and a finite shift"), "calcium", "influx")
	}
	for _, channel := range d.Channels {
		if channel.FillsPool() {
			return nil
		}
	}
	return at(errors.New(`nothing fills the calcium pool; give a channel ion = "Ca"`), "calcium")
}

func (d Description) checkQuantities() error {
	if !(math.Abs(d.Start) <= 200) {
		return at(fmt.Errorf("start is %g; give a voltage in mV", d.Start), "start")
	}
	for _, s := range d.slots() {
		if err := (*s.place).check(s.role); err != nil {
			return at(fmt.Errorf("%s: %w", s.name, err), s.path...)
		}
	}
	return nil
}

func (q Quantity) check(r role) error {
	lowest, highest := q.Min, q.Max
	if lowest == 0 && highest == 0 {
		lowest, highest = q.Value, q.Value
	}
	switch {
	case !num.Finite(q.Value, lowest, highest, highest-lowest):
		return errors.New("its value, min and max must be finite")
	case lowest > highest:
		return fmt.Errorf("min %g is above max %g; give both, the smaller first", lowest, highest)
	case q.Value < lowest || q.Value > highest:
		return fmt.Errorf("its value %g is outside %g to %g; give a value in the range", q.Value, lowest, highest)
	case r == width && lowest <= 0 && highest >= 0:
		return errors.New("a width cannot be zero; keep it and its range on one side of zero")
	case r == positive && lowest <= 0:
		return errors.New("it must be positive throughout its range")
	case r == nonNegative && lowest < 0:
		return errors.New("it cannot be negative")
	}
	return nil
}
