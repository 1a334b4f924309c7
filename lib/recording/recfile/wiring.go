package recfile

import (
	"cmp"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
)

// pick is a channel and the unit to read it in.
type pick struct {
	index int
	unit  raw.Unit
}

// wiring says which channels belong to one cell. Either may be nil.
type wiring struct{ voltage, current *pick }

// choose returns the channel that an option names, or else the first candidate.
func (src *source) choose(
	channels, candidates []channel, name, field string, quantity raw.Quantity,
) (*channel, error) {
	switch {
	case name == "none" || name == "" && len(candidates) == 0:
		return nil, nil
	case name != "":
		c, err := src.named(channels, name)
		return &c, err
	case len(candidates) > 1 && candidates[0].Quantity() != quantity:
		const unclear = "the %s could be any of %s; pick one with %s"
		return nil, src.errorf(unclear, quantity, list(candidates), src.option(field))
	case len(candidates) > 1:
		const guessed = "%s was read as the %s, out of %d that could be; %s picks another"
		src.warnf(guessed, candidates[0], quantity, len(candidates), src.option(field))
	}
	return &candidates[0], nil
}

func (src *source) pickVoltage(c *channel) (*pick, error) {
	if c == nil {
		return nil, nil
	}
	var likely raw.Unit
	for _, values := range c.traces {
		if likely.Quantity == raw.Other {
			likely, _ = voltageUnitOf(values)
		}
	}
	unit, _ := raw.ParseUnit(cmp.Or(src.VoltageUnit, c.Unit))
	option := src.option("VoltageUnit")
	switch {
	case unit.Quantity != raw.Voltage && raw.IsGarbled(c.Unit):
		return nil, src.garbledUnit(c.Unit, "VoltageUnit")
	case unit.Quantity != raw.Voltage && likely.Quantity != raw.Voltage:
		if len(c.Values) > 0 && !num.AnyFinite(c.Values) {
			return nil, src.errorf("%s holds no numbers: it is %s", c, describeFlaw(c.Signal, 0))
		}
		const noUnit = "%s has no known unit of voltage, and its values suggest none; set %s to mV or V"
		return nil, src.errorf(noUnit, c, option)
	case unit.Quantity != raw.Voltage:
		unit = likely
		const guessed = "the voltage has no unit and was read as %s, going by its values; %s overrides that"
		src.warnf(guessed, unit.Symbol, option)
	case c.Command || c.restsLikeMembrane(unit) || !num.AnyFinite(c.Values):
	case likely.Quantity == raw.Voltage:
		src.warnf("a voltage around %.3g %s is implausible; if it is really in %s, use %s %[3]s",
			quantile(c.traces[0], 0.5), unit.Symbol, likely.Symbol, option)
	default:
		src.warnf("%s stays around %.3g %s, unlike a membrane potential; check %s and %s",
			c, quantile(c.traces[0], 0.5), unit.Symbol, src.option("VoltageChannel"), option)
	}
	return &pick{c.index, unit}, nil
}

func (src *source) pickCurrent(c *channel) (*pick, error) {
	if c == nil {
		return nil, nil
	}
	unit, _ := raw.ParseUnit(cmp.Or(src.CurrentUnit, c.Unit))
	if unit.Quantity != raw.Current && raw.IsGarbled(c.Unit) {
		return nil, src.garbledUnit(c.Unit, "CurrentUnit")
	}
	if unit.Quantity != raw.Current {
		const noUnit = "the current, %s, has no known unit; set %s to nA, pA, A or uA/cm2"
		return nil, src.errorf(noUnit, c, src.option("CurrentUnit"))
	}
	return &pick{c.index, unit}, nil
}

// wireCell finds the voltage and the current of a single cell.
func (src *source) wireCell(s sweep) ([]wiring, error) {
	channels := src.channelsOf(s)
	voltage, voltages, err := src.findVoltage(s, channels)
	if err != nil {
		return nil, err
	}
	var w wiring
	if w.voltage, err = src.pickVoltage(voltage); err != nil {
		return nil, err
	}
	var currents []channel
	switch {
	case src.CurrentFile != "":
	case voltage != nil:
		currents = sameCellFirst(src.currentCandidates(without(channels, *voltage), false), *voltage, voltages)
	case src.AnyClamp:
		hasUnit := func(c channel) bool { return src.CurrentUnit != "" || !c.isOpen() }
		currents = filter(src.currentCandidates(channels, false), hasUnit)
	}
	if voltage == nil && len(currents) == 0 {
		return nil, src.errorf("%w among %s; name it with %s and %s",
			ErrNoVoltage, list(channels), src.option("VoltageChannel"), src.option("VoltageUnit"))
	}
	if src.CurrentFile != "" {
		return []wiring{w}, nil
	}
	current, err := src.choose(channels, currents, src.CurrentChannel, "CurrentChannel", raw.Current)
	if err != nil {
		return nil, err
	}
	if current == nil && voltage == nil {
		return nil, src.errorf("%w, and its current was left out", ErrNoVoltage)
	}
	if current != nil && voltage != nil && current.index == voltage.index {
		return nil, src.errorf("%s cannot be both the voltage and the current", current)
	}
	w.current, err = src.pickCurrent(current)
	return []wiring{w}, err
}

// findVoltage returns the cell's voltage, if any, and all that could have been.
// In voltage clamp, if the options allow it, that may be the command.
func (src *source) findVoltage(s sweep, channels []channel) (voltage *channel, candidates []channel, err error) {
	free := channels
	if src.CurrentChannel != "" && src.CurrentFile == "" {
		if current, err := src.named(channels, src.CurrentChannel); err == nil {
			free = without(channels, current)
		}
	}
	candidates = filter(free, func(c channel) bool { return plainVoltage.MatchString(c.Name) })
	if len(candidates) == 0 {
		candidates = src.voltageCandidates(free)
	}
	voltage, err = src.choose(channels, candidates, src.VoltageChannel, "VoltageChannel", raw.Voltage)
	if err != nil {
		return nil, nil, err
	}
	why := src.whyVoltageClamp(s, channels, voltage)
	if why == "" {
		return voltage, candidates, nil
	}
	if !src.AnyClamp {
		return nil, nil, src.clampError(why)
	}
	src.warnf("%v: %s", ErrVoltageClamp, why)
	isVoltageCommand := func(c channel) bool { return c.Command && c.Missing == nil && c.Quantity() == raw.Voltage }
	commands := filter(channels, isVoltageCommand)
	if len(commands) > 0 && src.VoltageChannel == "" && (voltage == nil || !voltage.looksLikeVoltage()) {
		voltage = &commands[0]
	}
	return voltage, candidates, nil
}

// wireStimulus finds a current alone.
func (src *source) wireStimulus(s sweep) ([]wiring, error) {
	channels := src.channelsOf(s)
	isNoVoltage := func(c channel) bool { return !c.isOpen() || !c.looksLikeVoltage() }
	candidates := prefer(src.currentCandidates(channels, true), isNoVoltage)
	if len(channels) == 1 && (src.CurrentUnit != "" || channels[0].Quantity() != raw.Voltage) {
		candidates = channels
	}
	current, err := src.choose(channels, candidates, src.CurrentChannel, "CurrentChannel", raw.Current)
	if err != nil {
		return nil, err
	}
	if current == nil {
		return nil, src.errorf("it has no current among %s; name it with %s and %s",
			list(channels), src.option("CurrentChannel"), src.option("CurrentUnit"))
	}
	p, err := src.pickCurrent(current)
	return []wiring{{current: p}}, err
}
