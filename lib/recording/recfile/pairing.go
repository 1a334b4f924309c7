package recfile

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/folder"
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
	if m.role == raw.Other {
		m.role = roleOfValues(signal.Values)
	}
	named := raw.Column(strings.TrimSuffix(m.name(), filepath.Ext(path)), nil)
	if signal.Unit == "" && named.Quantity() == m.role {
		signal.Unit = named.Unit // As in cell_3_I_pA.txt.
	}
	return m
}

// roleOfValues takes a trace for a current unless it moves as a membrane does.
func roleOfValues(values []float64) raw.Quantity {
	if looksLikeVoltage(values) && !isStepped(values) && !restsNearZero(values) {
		return raw.Voltage
	}
	return raw.Current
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
		isTrace := len(signal.Values) != 1 && (num.AnyFinite(signal.Values) || signal.Missing != nil)
		if i != clock && !idle && isTrace {
			channels = append(channels, channel{Signal: signal, index: i})
		}
	}
	named := func(c channel) bool { return c.Quantity() == raw.Voltage || c.Quantity() == raw.Current }
	if slices.ContainsFunc(channels, named) { // Then a remark or a counter beside it is none.
		mayBeSignal := func(c channel) bool { return named(c) || c.isOpen() && looksLikeVoltage(c.Values) }
		channels = filter(channels, mayBeSignal)
	}
	if len(channels) != 1 {
		return -1
	}
	return channels[0].index
}

// restsNearZero reports whether a trace rests near zero, as a current does and a membrane does not.
func restsNearZero(values []float64) bool {
	low, high := extent(values)
	return len(values) > 0 && math.Abs(values[0]) < 0.05*max(-low, high)
}

// roleInName returns what the last telling word of a file's name says that it holds, as the v in cell_3v.dat does.
func roleInName(name string) raw.Quantity {
	for _, word := range slices.Backward(folder.Parts(name)) {
		if role := (raw.Signal{Name: word}).NamedQuantity(); role == raw.Voltage || role == raw.Current {
			return role
		}
	}
	return raw.Other
}

// alone returns the file as a sweep whose channel is named like those of the other files.
func (m member) alone() raw.Sweep {
	m.Files = []string{m.path}
	if m.role != raw.Other {
		m.Signals[m.channel].Name = m.role.String()
	}
	return m.Sweep
}

// pairChannels makes a sweep of each voltage and the current that is named like it. No file may be left over.
func pairChannels(voltages, currents []member) (sweeps []raw.Sweep, err error) {
	partners, ok := folder.Pair(pathsOf(voltages), pathsOf(currents))
	if !ok {
		const unclear = "the names do not show which of %d currents, such as %s, " +
			"goes with which of %d voltages, such as %s; " +
			"name each pair alike but for its channel, or " + giveTwoPatterns
		return nil, fmt.Errorf(unclear, len(currents), currents[0].name(), len(voltages), voltages[0].name())
	}
	const unpaired = "%s holds a %s, but no %s is named like it; restore its partner, or leave it out with a pattern"
	isPaired := map[string]bool{} // By the current's path.
	for k, i := range partners {
		if i < 0 {
			return nil, fmt.Errorf(unpaired, voltages[k].name(), raw.Voltage, raw.Current)
		}
		sweep, err := joinChannels(voltages[k], currents[i])
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, sweep)
		isPaired[currents[i].path] = true
	}
	for _, current := range currents {
		if !isPaired[current.path] {
			return nil, fmt.Errorf(unpaired, current.name(), raw.Current, raw.Voltage)
		}
	}
	return sweeps, nil
}

const giveTwoPatterns = "give the voltages as one pattern and the currents as another"

func joinChannels(voltage, current member) (raw.Sweep, error) {
	v, c := voltage.alone(), current.alone()
	signal := c.Signals[current.channel]
	samples := len(v.Signals[voltage.channel].Values)
	if len(signal.Values) != samples || !sameTimes(voltage, current) {
		const unlike = "%s and %s differ in their samples (%d and %d) or their times; " +
			"check that both are whole and of one sweep, or " + giveTwoPatterns
		return v, fmt.Errorf(unlike, voltage.name(), current.name(), samples, len(signal.Values))
	}
	v.Signals = append(v.Signals, signal)
	v.Files = append(v.Files, current.path)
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
	agree := func(x, y float64) bool { return !(math.Abs(x-y) > step/2) } // A time that is NaN is refused later.
	return slices.EqualFunc(a.Signals[i].Values, b.Signals[j].Values, agree)
}
