package recfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
)

// channel is one position in the sweeps that share a list of signals.
type channel struct {
	raw.Signal             // Of the first of those sweeps.
	index      int         // In Sweep.Signals.
	traces     [][]float64 // Of a few sweeps, as far as the voltage may be read.
}

func label(signal raw.Signal, index int) string {
	if signal.Name == "" {
		return fmt.Sprintf("column %d", index)
	}
	return fmt.Sprintf("channel %d (%.40q)", index, signal.Name)
}

func (c channel) String() string { return label(c.Signal, c.index) }

func list(channels []channel) string {
	var parts []string
	for _, c := range channels[:min(len(channels), 12)] {
		if isText(c) {
			parts = append(parts, fmt.Sprintf("%s with text such as %.20q", c, c.Labels[0]))
		} else {
			parts = append(parts, c.String()+" in "+cmp.Or(c.Unit, "no unit"))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing but the time")
}

func allChannels(signals []raw.Signal) []channel {
	channels := make([]channel, len(signals))
	for i, signal := range signals {
		channels[i] = channel{Signal: signal, index: i}
	}
	return channels
}

// channelsOf returns the channels of s other than its clock.
func (src *source) channelsOf(s sweep) []channel {
	channels := filter(allChannels(s.Signals), func(c channel) bool { return c.index != s.clock })
	alike := filter(src.sweeps, func(other sweep) bool { return sameSignals(s, other) })
	for i := 0; i < len(alike); i += len(alike)/8 + 1 {
		for k, c := range channels {
			values := alike[i].Signals[c.index].Values
			if src.History > 0 {
				if a, err := src.axisOf(alike[i]); err == nil {
					values = values[:src.readable(a, len(values))]
				}
			}
			channels[k].traces = append(channels[k].traces, values)
		}
	}
	return channels
}

func sameSignals(a, b sweep) bool {
	alike := func(x, y raw.Signal) bool { return x.Name == y.Name && x.Unit == y.Unit }
	return slices.EqualFunc(a.Signals, b.Signals, alike)
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// prefer narrows channels to those that pass a test, if any do.
func prefer(channels []channel, test func(channel) bool) []channel {
	if passed := filter(channels, test); len(passed) > 0 {
		return passed
	}
	return channels
}

// named returns the channel with a given name or number.
func (m messenger) named(channels []channel, name string) (channel, error) {
	name = strings.TrimSpace(name)
	for _, matches := range []func(channel) bool{
		func(c channel) bool { return strconv.Itoa(c.index) == name },
		func(c channel) bool { return strings.EqualFold(c.Name, name) },
		func(c channel) bool {
			return c.Command && name == "command" && c.Quantity() == raw.Current && c.varies()
		},
		func(c channel) bool { return c.Command && name == "command" },
		func(c channel) bool { return strings.EqualFold(titleUnit.ReplaceAllString(c.Name, ""), name) },
	} {
		if i := slices.IndexFunc(channels, matches); i >= 0 {
			return channels[i], nil
		}
	}
	return channel{}, m.errorf("it has no channel %q; it has %s", name, list(channels))
}

var titleUnit = regexp.MustCompile(`\s*[(\[].*$|_[^_]*$`)

// isOpen reports whether nothing says what c measures, and it is no counter.
func (c channel) isOpen() bool {
	saysNothing := c.Quantity() == raw.Other && (c.Unit == "" || c.Unit == "?")
	if !saysNothing || c.Labels != nil || sweepColumn.MatchString(c.Name) {
		return false
	}
	return num.AnyFinite(c.Values) && !isCounter(c.Values)
}

func (c channel) varies() bool {
	return c.Missing != nil || slices.ContainsFunc(c.traces, func(values []float64) bool {
		low, high := extent(values)
		return high > low
	})
}

func (c channel) looksLikeVoltage() bool { return slices.ContainsFunc(c.traces, looksLikeVoltage) }

func (c channel) restsLikeMembrane(unit raw.Unit) bool {
	return slices.ContainsFunc(c.traces, func(values []float64) bool { return restsLikeMembrane(values, unit.Scale) })
}

// voltageCandidates returns the channels most likely to be membrane potentials.
func (src *source) voltageCandidates(channels []channel) []channel {
	found := filter(channels, func(c channel) bool { return c.Quantity() == raw.Voltage && !c.Command })
	if len(found) > 0 {
		return prefer(found, func(c channel) bool {
			if unit, ok := raw.ParseUnit(cmp.Or(src.VoltageUnit, c.Unit)); ok {
				return c.restsLikeMembrane(unit)
			}
			return c.looksLikeVoltage()
		})
	}
	open := filter(channels, channel.isOpen)
	found = filter(open, channel.looksLikeVoltage)
	if len(found) > 0 {
		found = prefer(found, func(c channel) bool { return !isStepped(c.Values) })
		millivolts, _ := raw.ParseUnit(cmp.Or(src.VoltageUnit, "mV"))
		return prefer(found, func(c channel) bool { return c.restsLikeMembrane(millivolts) })
	}
	if src.VoltageUnit != "" && len(channels) == 1 {
		return channels
	}
	if src.VoltageUnit != "" {
		return open
	}
	return nil
}

// currentCandidates returns the channels most likely to be injected currents:
// measured ones before the command, since they include any holding current.
func (src *source) currentCandidates(channels []channel, takeOpen bool) []channel {
	found := filter(channels, func(c channel) bool { return c.Quantity() == raw.Current })
	if len(found) == 0 {
		return filter(channels, func(c channel) bool {
			return c.isOpen() && (takeOpen || src.CurrentUnit != "" || c.Name == "" || sweepNumber.MatchString(c.Name))
		})
	}
	if plain := filter(found, func(c channel) bool { return plainCurrent.MatchString(c.Name) }); len(plain) > 0 {
		return plain
	}
	found = prefer(found, func(c channel) bool { // An unused input, or one with a wrong label.
		unit, _ := raw.ParseUnit(c.Unit)
		low, high := extent(c.Values)
		return max(-low, high)*unit.Scale < 1e4
	})
	found = prefer(found, func(c channel) bool { return !c.Command })
	return prefer(found, func(c channel) bool { return !c.Command || c.varies() })
}

var (
	plainCurrent = regexp.MustCompile(`(?i)^current(_\d+)?_(nA|uA_per_cm2)$`)
	plainVoltage = regexp.MustCompile(`(?i)^voltage(_\d+)?_mV$`)
)

func without(channels []channel, taken ...channel) []channel {
	return filter(channels, func(c channel) bool {
		return !slices.ContainsFunc(taken, func(t channel) bool { return t.index == c.index })
	})
}
