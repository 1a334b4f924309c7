package recfile

import (
	"regexp"
	"slices"
	"strings"

	"neurofit/lib/recording/raw"
)

const maxCells = 256

var cellNumber = regexp.MustCompile(`^\D*?(?:[_ ]|[VvIi]m?|voltage|current)(\d+)(?:$|[_ (\[])`)

// cellOf returns the cell's number in a name such as "voltage_2_mV", or "".
func cellOf(c channel) string {
	if match := cellNumber.FindStringSubmatch(c.Name); match != nil && c.NamedQuantity() != raw.Other {
		return match[1]
	}
	return ""
}

// sameCellFirst narrows currents to the one that goes with a voltage, which is
// one of several cells' voltages: by the number in their names, or by order.
func sameCellFirst(currents []channel, voltage channel, voltages []channel) []channel {
	numbered := func(c channel) bool { return cellOf(c) != "" }
	if len(voltages) > 1 && numbered(voltage) && slices.ContainsFunc(currents, numbered) {
		return filter(currents, func(c channel) bool { return cellOf(c) == cellOf(voltage) })
	}
	i := slices.IndexFunc(voltages, func(c channel) bool { return c.index == voltage.index })
	if i >= 0 && len(currents) == len(voltages) {
		return currents[i : i+1]
	}
	return currents
}

// wireCircuit finds the voltage and the current of every cell.
func (src *source) wireCircuit(s sweep) ([]wiring, error) {
	channels := src.channelsOf(s)
	voltages := filter(channels, func(c channel) bool { return plainVoltage.MatchString(c.Name) })
	if src.VoltageChannel != "" {
		voltages = nil
		for name := range strings.SplitSeq(src.VoltageChannel, ",") {
			c, err := src.named(channels, name)
			if err != nil {
				return nil, err
			}
			voltages = append(voltages, c)
		}
	} else if len(voltages) == 0 {
		voltages = src.voltageCandidates(channels)
	}
	if len(voltages) < 2 {
		return src.wireCell(s)
	}
	if why := src.whyVoltageClamp(s, channels, &voltages[0]); why != "" && !src.AnyClamp {
		return nil, src.clampError(why)
	}
	if len(voltages) > maxCells {
		return nil, src.errorf("it has %d voltages, more than the limit of %d cells; list some in %s",
			len(voltages), maxCells, src.option("VoltageChannel"))
	}
	wirings := make([]wiring, len(voltages))
	others := without(channels, voltages...)
	currents := src.currentCandidates(others, false)
	for cell := range voltages {
		current, err := src.currentOfCell(others, currents, voltages, cell)
		if err != nil {
			return nil, err
		}
		if wirings[cell].current, err = src.pickCurrent(current); err != nil {
			return nil, err
		}
		if wirings[cell].voltage, err = src.pickVoltage(&voltages[cell]); err != nil {
			return nil, err
		}
	}
	return wirings, nil
}

func (src *source) currentOfCell(channels, all, voltages []channel, cell int) (*channel, error) {
	if src.CurrentFile != "" || src.CurrentChannel == "none" {
		return nil, nil
	}
	if src.CurrentChannel != "" {
		names := strings.Split(src.CurrentChannel, ",")
		if len(names) != len(voltages) {
			const unequal = "it has %d cells, so %s needs as many entries; write none for a cell without a current"
			return nil, src.errorf(unequal, len(voltages), src.option("CurrentChannel"))
		}
		return src.choose(channels, nil, strings.TrimSpace(names[cell]), "CurrentChannel", raw.Current)
	}
	own := sameCellFirst(all, voltages[cell], voltages)
	switch {
	case len(own) == 0:
		return nil, nil
	case len(own) > 1 || len(all) != len(voltages) && cellOf(own[0]) == "":
		return nil, src.errorf("it has %d voltages and %d currents; list each cell's current, or none, in %s",
			len(voltages), len(all), src.option("CurrentChannel"))
	}
	return &own[0], nil
}

// wireCurrents finds the currents of several cells in a file of their own.
func (src *source) wireCurrents(s sweep) ([]wiring, error) {
	channels := src.channelsOf(s)
	var wirings []wiring
	add := func(c *channel) error {
		p, err := src.pickCurrent(c)
		wirings = append(wirings, wiring{current: p})
		return err
	}
	if src.CurrentChannel == "" {
		for _, c := range src.currentCandidates(channels, true) {
			if err := add(&c); err != nil {
				return nil, err
			}
		}
		return wirings, nil
	}
	for name := range strings.SplitSeq(src.CurrentChannel, ",") {
		c, err := src.choose(channels, nil, strings.TrimSpace(name), "CurrentChannel", raw.Current)
		if err == nil {
			err = add(c)
		}
		if err != nil {
			return nil, err
		}
	}
	return wirings, nil
}
