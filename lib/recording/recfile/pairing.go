package recfile

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
)

// newMember tells what a file of one channel holds: by its unit, or else by its title, the file's name, or its values.
func newMember(path string, s raw.Sweep) member {
	m := member{path: path, Sweep: s, channel: onlyChannel(s)}
	if m.channel < 0 {
		return m
	}
	signal := &s.Signals[m.channel]
	if _, known := raw.ParseUnit(signal.Unit); !known && signal.Unit != "" && signal.Unit != "?" {
		return m
	}
	m.role = cmp.Or(signal.Quantity(), roleInName(m.name()))
	if m.role == raw.Other && looksLikeVoltage(signal.Values) && !isStepped(signal.Values) && !followsSteps(signal.Values) {
		m.role = raw.Voltage
	} else if m.role == raw.Other {
		m.role = raw.Current
	}
	if named := raw.Column(strings.TrimSuffix(m.name(), filepath.Ext(path)), nil); signal.Unit == "" && named.Quantity() == m.role {
		signal.Unit = named.Unit // As in cell_3_I_pA.txt.
	}
	return m
}

// onlyChannel returns a sweep's one signal that may be a voltage or a current, or −1.
func onlyChannel(s raw.Sweep) int {
	var channels []channel
	clock := -1
	if s.Step == 0 {
		clock = new(source).findClock(s.Signals)
	}
	for i, signal := range s.Signals {
		idle := signal.Command && len(s.Signals) > 1 && signal.Quantity() != raw.Current
		if i != clock && !idle && len(signal.Values) != 1 && (num.AnyFinite(signal.Values) || signal.Missing != nil) {
			channels = append(channels, channel{Signal: signal, index: i})
		}
	}
	named := func(c channel) bool { return c.Quantity() == raw.Voltage || c.Quantity() == raw.Current }
	if slices.ContainsFunc(channels, named) { // Then a remark or a counter beside it is none.
		channels = filter(channels, func(c channel) bool { return named(c) || c.isOpen() && looksLikeVoltage(c.Values) })
	}
	if len(channels) != 1 {
		return -1
	}
	return channels[0].index
}

// followsSteps reports whether a trace rests near zero, as a current does and a membrane does not.
func followsSteps(values []float64) bool {
	low, high := extent(values)
	return len(values) > 0 && math.Abs(values[0]) < 0.05*max(-low, high)
}

var namePart = regexp.MustCompile(`\pL+|\d+|[^\pL\d]+`)

func roleInName(name string) raw.Quantity {
	for _, word := range slices.Backward(namePart.FindAllString(name, -1)) {
		if role := (raw.Signal{Name: word}).NamedQuantity(); role == raw.Voltage || role == raw.Current {
			return role
		}
	}
	return raw.Other
}

// alone returns the file as a sweep whose channel is named like those of the other files.
func (m member) alone() raw.Sweep {
	if m.Files = []string{m.path}; m.role != raw.Other {
		m.Signals[m.channel].Name = m.role.String()
	}
	return m.Sweep
}

// mark is the part of a voltage's file name that is another in its current's, such as 1 for 0 in ch1 and ch0.
type mark struct{ voltage, current []string }

func markBetween(voltage, current string) mark {
	v, c := namePart.FindAllString(voltage, -1), namePart.FindAllString(current, -1)
	for len(v) > 0 && len(c) > 0 && v[0] == c[0] {
		v, c = v[1:], c[1:]
	}
	for len(v) > 0 && len(c) > 0 && v[len(v)-1] == c[len(c)-1] {
		v, c = v[:len(v)-1], c[:len(c)-1]
	}
	return mark{v, c}
}

// partners returns, by voltage, the current whose name differs by the mark alone, or -1. It also counts the pairs.
func (m mark) partners(voltages [][]string, currents map[string]int) (partners []int, pairs int) {
	partners = slices.Repeat([]int{-1}, len(voltages))
	for k, parts := range voltages {
		for at := 0; at+len(m.voltage) <= len(parts) && partners[k] < 0; at++ {
			if !slices.Equal(parts[at:at+len(m.voltage)], m.voltage) {
				continue
			}
			if i, found := currents[strings.Join(slices.Concat(parts[:at], m.current, parts[at+len(m.voltage):]), "")]; found {
				partners[k], pairs = i, pairs+1
			}
		}
	}
	return partners, pairs
}

// pairChannels finds the mark that pairs the most files. It must pair them all.
func pairChannels(voltages, currents []member) (sweeps []raw.Sweep, err error) {
	var parts [][]string
	for _, v := range voltages {
		parts = append(parts, namePart.FindAllString(v.path, -1))
	}
	byPath := map[string]int{}
	for i, c := range currents {
		byPath[c.path] = i
	}
	const tried = 6 // Both lists are sorted, so the first files hold a pair.
	var partners []int
	most := 0
	for _, v := range voltages[:min(len(voltages), tried)] {
		for _, c := range currents[:min(len(currents), tried)] {
			if found, pairs := markBetween(v.path, c.path).partners(parts, byPath); pairs > most {
				partners, most = found, pairs
			}
		}
	}
	if 2*most <= min(len(voltages), len(currents)) {
		return nil, fmt.Errorf("the names do not show which of %d currents, such as %s, goes with which of %d voltages, such as %s; "+
			"name each pair alike but for its channel, or give the voltages as one pattern and the currents as another",
			len(currents), currents[0].name(), len(voltages), voltages[0].name())
	}
	const remedy = "restore its partner, or leave it out with a pattern"
	for k, i := range partners {
		if i < 0 {
			return nil, fmt.Errorf("%s holds a voltage, but no current is named like it; %s", voltages[k].name(), remedy)
		}
		sweep, err := joinChannels(voltages[k], currents[i])
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, sweep)
		delete(byPath, currents[i].path)
	}
	if i := slices.IndexFunc(currents, func(c member) bool { _, left := byPath[c.path]; return left }); i >= 0 {
		return nil, fmt.Errorf("%s holds a current, but no voltage is named like it; %s", currents[i].name(), remedy)
	}
	return sweeps, nil
}

func joinChannels(voltage, current member) (raw.Sweep, error) {
	v, c := voltage.alone(), current.alone()
	signal := c.Signals[current.channel]
	samples := len(v.Signals[voltage.channel].Values)
	if len(signal.Values) != samples || !sameTimes(voltage, current) {
		return v, fmt.Errorf("%s and %s differ in their samples (%d and %d) or their times; check that both are whole and of one sweep, "+
			"or give the voltages as one pattern and the currents as another", voltage.name(), current.name(), samples, len(signal.Values))
	}
	v.Signals, v.Files = append(v.Signals, signal), append(v.Files, current.path)
	return v, nil
}

// sameTimes is true also if a file does not state its times.
func sameTimes(a, b member) bool {
	if a.Step > 0 && b.Step > 0 {
		return recording.SameStep(a.Step, b.Step) && math.Abs(a.Start-b.Start) < a.Step/2
	}
	i, j := new(source).findClock(a.Signals), new(source).findClock(b.Signals)
	if i < 0 || j < 0 || a.Signals[i].Unit != b.Signals[j].Unit {
		return true
	}
	step := usualStep(a.Signals[i].Values)
	return slices.EqualFunc(a.Signals[i].Values, b.Signals[j].Values, func(x, y float64) bool { return !(math.Abs(x-y) > step/2) })
}
