package recfile

import (
	"errors"
	"slices"
	"strconv"

	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
)

// Load reads one cell's recording, with one element per sweep. Each has a
// voltage; its current is nil if the file gives none.
func Load(path string, opts Options) ([]recording.Recording, error) {
	src, err := openSource(path, opts, sweepsOfVoltage)
	if err != nil {
		return nil, err
	}
	src.convertInPlace = len(src.sweeps) == 1
	circuits, err := src.load(src.wireCell)
	return slices.Concat(circuits...), err
}

// LoadCircuit reads cells that were recorded together, with one circuit per
// sweep. A voltage and a current belong to the same cell if their names have
// the same number, as voltage_2_mV and current_2_nA do, or else by their order.
func LoadCircuit(path string, opts Options) ([]recording.Circuit, error) {
	src, err := openSource(path, opts, cells)
	if err != nil {
		return nil, err
	}
	return src.load(src.wireCircuit)
}

// LoadStimulus reads the current of one sweep, and ignores any voltage.
func LoadStimulus(path string, opts Options) (recording.Stimulus, error) {
	opts.CurrentFile, opts.History, opts.StepTimes, opts.Levels = "", 0, nil, ""
	src, err := openSource(path, opts, sweepsOfCurrent)
	if err != nil {
		return recording.Stimulus{}, err
	}
	if len(src.sweeps) > 1 && len(opts.Sweeps) != 1 {
		err := src.errorf("it has %d sweeps; pick one with %s", len(src.sweeps), src.option("Sweeps"))
		return recording.Stimulus{}, err
	}
	circuits, err := src.load(src.wireStimulus)
	if err != nil {
		return recording.Stimulus{}, err
	}
	return circuits[0][0].Stimulus(), nil
}

// wirer finds the cells of a sweep.
type wirer func(sweep) ([]wiring, error)

// naming also warns of the channels that wire leaves out.
func (src *source) naming(wire wirer) wirer {
	return func(s sweep) ([]wiring, error) {
		wirings, err := wire(s)
		if err == nil {
			src.warnOfUnwired(s, wirings)
		}
		return wirings, err
	}
}

// cached wires sweeps that have the same signals alike, and only once.
func (wire wirer) cached() wirer {
	var (
		last    *sweep
		wirings []wiring
		err     error
	)
	return func(s sweep) ([]wiring, error) {
		if last == nil || last.Clamp != s.Clamp || !sameSignals(*last, s) {
			wirings, err = wire(s)
			last = &s
		}
		return wirings, err
	}
}

// load reads the chosen sweeps. Unless they were named, it leaves out those
// that are not current clamp, as long as some are.
func (src *source) load(wire wirer) ([]recording.Circuit, error) {
	sweeps, err := src.chosen()
	if err != nil {
		return nil, err
	}
	var (
		circuits []recording.Circuit
		refusals []error
		refused  []string // Their sweeps.
	)
	l := &loader{source: src, wire: src.naming(wire).cached()}
	for _, s := range sweeps {
		circuit, err := l.sweep(s)
		switch {
		case err == nil:
			circuits = append(circuits, circuit)
		case len(src.Sweeps) == 0 && (errors.Is(err, ErrVoltageClamp) || errors.Is(err, ErrNoVoltage)):
			refusals = append(refusals, err)
			refused = append(refused, strconv.Itoa(s.number))
		default:
			return nil, err
		}
	}
	if len(circuits) == 0 {
		return nil, refusals[0]
	}
	if len(refusals) > 0 {
		src.warnf("%d of its %d sweeps are not current-clamp recordings and were left out: %s",
			len(refusals), len(sweeps), enumerate(refused))
	}
	src.warnAboutCurrent(slices.Concat(circuits...), l.unit)
	return circuits, src.checkResponse(slices.Concat(circuits...))
}

// loader turns the sweeps of a source into recordings.
type loader struct {
	*source
	wire     wirer
	currents currentFile
	unit     raw.Unit // That the last current was stored in.
}

func (l *loader) sweep(s sweep) (recording.Circuit, error) {
	wirings, err := l.wire(s)
	if err != nil {
		return nil, err
	}
	if l.StepTimes != nil && len(wirings) > 1 {
		return nil, l.errorf("it has %d cells, and %s describes the current of one; choose it with %s",
			len(wirings), l.option("StepTimes"), l.option("VoltageChannel"))
	}
	circuit := make(recording.Circuit, len(wirings))
	for cell, w := range wirings {
		voltage, current, err := l.tracksOf(s, w)
		if err == nil && l.CurrentFile != "" {
			current, err = l.currents.trackFor(l.source, s, voltage.axis, cell, len(wirings))
		} else if err == nil && l.StepTimes != nil {
			current, err = l.stepFor(s, voltage, current)
		}
		if err != nil {
			return nil, err
		}
		if circuit[cell], err = l.assemble(l.nameOf(s), voltage, current); err != nil {
			return nil, err
		}
		if current != nil {
			l.unit = current.unit
		}
	}
	return shortest(circuit), nil
}

func (src *source) tracksOf(s sweep, w wiring) (voltage, current *track, err error) {
	a, err := src.axisOf(s)
	if err != nil {
		return nil, nil, err
	}
	if voltage, err = src.trackOf(s, w.voltage, a); err != nil {
		return nil, nil, err
	}
	current, err = src.trackOf(s, w.current, a)
	return voltage, current, err
}

// currentFile supplies currents from Options.CurrentFile, which it opens when
// the first is needed.
type currentFile struct {
	src  *source
	wire wirer
}

func (f *currentFile) open(of *source, count int) error {
	columns := sweepsOfCurrent
	if count > 1 || len(of.sweeps) == 1 {
		columns = cells
	}
	opts := of.Options
	opts.CurrentFile, opts.History, opts.Files = "", 0, nil
	src, err := openSource(of.CurrentFile, opts, columns)
	if err != nil {
		return err
	}
	if len(src.sweeps) != 1 && len(src.sweeps) != len(of.sweeps) {
		return src.errorf("it has %d sweeps but %s has %d", len(src.sweeps), of.path, len(of.sweeps))
	}
	if len(src.sweeps) < len(of.sweeps) {
		src.warnf("its one sweep of current was used for every sweep of %s", of.path)
	}
	f.src = src
	f.wire = src.naming(src.wireStimulus).cached()
	if count > 1 {
		f.wire = src.naming(src.wireCurrents).cached()
	}
	return nil
}

// trackFor returns the current of one of count cells in sweep s of another
// file, whose time axis it takes if it has none of its own.
func (f *currentFile) trackFor(of *source, s sweep, a axis, cell, count int) (*track, error) {
	if f.src == nil {
		if err := f.open(of, count); err != nil {
			return nil, err
		}
	}
	own := f.src.sweeps[min(s.number, len(f.src.sweeps)-1)]
	wirings, err := f.wire(own)
	if err != nil {
		return nil, err
	}
	if len(wirings) != count {
		return nil, f.src.errorf("it has %d currents but %s has %d cells", len(wirings), of.path, count)
	}
	a.length = 0 // The other file's column of times does not bind this one's length.
	if own.Step > 0 || own.clock >= 0 {
		if a, err = f.src.axisOf(own); err != nil {
			return nil, err
		}
	}
	return f.src.trackOf(own, wirings[cell].current, a)
}
