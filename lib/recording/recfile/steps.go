package recfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/recording/raw"
)

// stepTitle matches the text before a level, its number and unit, and the text after it.
var stepTitle = regexp.MustCompile(`^(|.*?[\s=@(\[_:,])([-+−]?\d+(?:[.,]\d+)?)[\s_]?((?i)[pnuµμ] ?A|mV)($|[\s)\]_,].*)`)

// beforeStep matches what tells a level, as in "step 2 nA", from a channel's number, as in "current_2_nA".
var beforeStep = regexp.MustCompile(`(?i)(^|[=@(\[:,]|step|pulse|inj|\bat|[)\]])[\s_]*$`)

// step is a level in the title of a column, such as "-100 pA".
type step struct {
	level float64
	unit  raw.Unit
	rest  raw.Signal // What the rest of the title says.
}

func stepOf(title string) (s step, ok bool) {
	match := stepTitle.FindStringSubmatch(title)
	if match == nil {
		return s, false
	}
	number := strings.NewReplacer(",", ".", "−", "-").Replace(match[2])
	s.level, _ = strconv.ParseFloat(number, 64) // The pattern has checked it.
	s.unit, _ = raw.ParseUnit(strings.ReplaceAll(match[3], " ", ""))
	s.rest = raw.Column(match[1]+" "+match[4], nil)
	namesOther := s.rest.Quantity() != raw.Other && s.rest.Quantity() != s.unit.Quantity
	return s, namesOther || beforeStep.MatchString(match[1]) || strings.ContainsAny(match[2], "-+−.,")
}

// splitSteps makes a sweep of each column that is titled by the step that it
// answers. It returns nothing if there are none, or if they hold the steps themselves.
func (src *source) splitSteps(s sweep) (parts []sweep) {
	var shared []raw.Signal
	if s.clock >= 0 {
		shared = append(shared, s.Signals[s.clock])
	}
	answers := false // Some column holds a response, and not the step itself.
	for i, signal := range s.Signals {
		if i == s.clock {
			continue
		}
		titled, ok := stepOf(signal.Name)
		if !ok {
			shared = append(shared, signal)
			continue
		}
		part := sweep{Sweep: s.Sweep, clock: min(s.clock, 0), title: signal.Name}
		signal.Unit = titled.rest.Unit
		if titled.unit.Quantity == raw.Current {
			if !looksLikeVoltage(signal.Values) {
				return nil
			}
			signal.Name = "voltage"
			answers = answers || !isStepped(signal.Values)
		} else {
			const near = 15 // mV.
			atLevel := math.Abs(quantile(signal.Values, 0.5)-titled.level) < near
			signal.Name = "current"
			part.Clamp = raw.VoltageClamp
			answers = answers || !atLevel && !isStepped(signal.Values) && titled.rest.Quantity() != raw.Voltage
		}
		part.Signals = []raw.Signal{signal}
		parts = append(parts, part)
	}
	if !answers || src.VoltageChannel != "" || len(parts)*(len(shared)+1) > raw.MaxSignals {
		return nil
	}
	const split = "its columns are titled by steps, such as %.20q, " +
		"so each was read as a sweep of the %s under that step; %s picks one column instead"
	src.warnf(split, parts[0].title, parts[0].Signals[0].Name, src.option("VoltageChannel"))
	for i := range parts {
		parts[i].Signals = slices.Concat(shared, parts[i].Signals)
	}
	return parts
}
