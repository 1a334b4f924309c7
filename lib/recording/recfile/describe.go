package recfile

import (
	"cmp"
	"errors"

	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/artefact"
	"neurofit/lib/recording/raw"
)

// Kind is what sort of data a file holds.
type Kind string

// The kinds of file.
const (
	CurrentClamp Kind = "current clamp"
	VoltageClamp Kind = "voltage clamp"
	OtherTraces  Kind = "no membrane potential"
	SpikeTimes   Kind = "spike times"
)

// Description says what a file holds and how it is read.
type Description struct {
	Format   string
	Kind     Kind
	Channels []Channel
	Sweeps   []Sweep                // Those that the options choose.
	Trains   []recording.SpikeTrain // Only for spike times.
	Artefact *Artefact              // The currents of Sweeps still hold it; usually nil.

	places map[Channel]int // In Channels, since sweeps may differ in theirs.
}

// Artefact describes the copy of each spike that an amplifier left in a measured current.
type Artefact struct {
	Spikes int     `json:"spikes"` // How many times it was seen.
	Size   float64 `json:"size"`   // From its lowest to its highest, in the current's unit; the median over the spikes.
}

// Channel describes a channel as the file stores it.
type Channel struct {
	Number   int
	Name     string
	Unit     string
	Command  bool
	Role     raw.Quantity // What it is read as; raw.Other if it is not.
	Min, Max float64      // Over the chosen sweeps; Min > Max if it has no numbers.
}

// Sweep describes one sweep.
type Sweep struct {
	Number    int
	Title     string              // The step that the file names it after; usually empty.
	Files     []string            // See raw.Sweep.
	Recording recording.Recording // Without samples, unless it is current clamp.
	Samples   int
	Stored    []raw.Signal // The channels as the file has them.
}

// Describe reads a recording or a file of spike times, whichever it is. Voltage
// clamp, a missing voltage and a missing stimulus file are no errors here. With
// an error it still returns as much as it found, if the file could be opened.
func Describe(path string, opts Options, spikes SpikeOptions) (*Description, error) {
	file, err := opts.open(path)
	if err != nil {
		return nil, err
	}
	d := &Description{Format: file.Format, places: map[Channel]int{}}
	meantAsSpikes := spikes.Column != "" || len(spikes.Cells)+len(spikes.CellColumns) > 0 || spikes.Trains != ""
	meantAsTraces := opts.CurrentFile+opts.CurrentUnit+opts.VoltageUnit+opts.VoltageChannel != "" ||
		opts.StepTimes != nil
	if len(file.Sweeps) > 0 && (meantAsSpikes || !meantAsTraces && holdsSpikes(file)) {
		d.Kind = SpikeTimes
		d.addChannels(sweep{Sweep: file.Sweeps[0], clock: -1}, wiring{})
		d.Trains, err = spikesOf(path, file, spikes)
		return d, err
	}
	opts.ResampleUneven = true
	src, err := newSource(path, file, opts, sweepsOfVoltage)
	if err != nil {
		return nil, err
	}
	sweeps, err := src.chosen()
	if err != nil {
		return nil, err
	}
	return d, d.addSweeps(src, sweeps)
}

func (d *Description) addSweeps(src *source, sweeps []sweep) error {
	var (
		recordings []recording.Recording
		failure    error
	)
	loader := &loader{source: src, wire: wirer(src.wireAvailable).cached()}
	for _, s := range sweeps {
		described := Sweep{Number: s.number, Title: s.title, Files: s.Files, Stored: s.Signals}
		wirings, _ := loader.wire(s)
		circuit, err := loader.sweep(s)
		switch {
		case err == nil:
			d.Kind = CurrentClamp
			described.Recording = circuit[0]
			described.Samples = circuit[0].Len()
			recordings = append(recordings, circuit[0])
		case errors.Is(err, ErrVoltageClamp):
			d.Kind = cmp.Or(d.Kind, VoltageClamp)
			err = described.setTime(src, s, err)
		case errors.Is(err, ErrNoVoltage):
			d.Kind = cmp.Or(d.Kind, OtherTraces)
			err = described.setTime(src, s, err)
		}
		var cell wiring // Empty if none was found.
		if len(wirings) > 0 {
			cell = wirings[0]
		}
		d.addChannels(s, cell)
		failure = cmp.Or(failure, err)
		if err == nil {
			d.Sweeps = append(d.Sweeps, described)
		}
	}
	src.warnAboutCurrent(recordings, loader.unit)
	if err := src.checkResponse(recordings); err != nil { // Only a warning, so that it can be plotted.
		src.warnf("%v", errors.Unwrap(err))
	}
	if finding, found := artefact.Find(recordings); found {
		d.Artefact = &Artefact{Spikes: finding.Spikes, Size: finding.Size}
		problem := describeArtefact(finding, recordings[0].Unit)
		src.warnf("%s. Fits and forecasts remove it, unless %s is given.", problem, src.option("KeepCurrent"))
	}
	return failure
}

// wireAvailable is wireCell without a current that cannot be rebuilt.
func (src *source) wireAvailable(s sweep) ([]wiring, error) {
	wirings, err := src.wireCell(s)
	if err == nil && wirings[0].current != nil {
		if missing := s.Signals[wirings[0].current.index].Missing; missing != nil {
			src.warnf("the current cannot be rebuilt: %v", missing)
			wirings[0].current = nil
		}
	}
	return wirings, err
}

// setTime describes a sweep that is no recording, and warns of the reason.
func (d *Sweep) setTime(src *source, s sweep, reason error) error {
	src.warnf("%v", errors.Unwrap(reason))
	a, err := src.axisOf(s)
	for _, signal := range s.Signals {
		d.Samples = max(d.Samples, len(signal.Values))
	}
	d.Recording = recording.Recording{Name: src.nameOf(s), Start: a.start, Step: a.step}
	return err
}

func (d *Description) addChannels(s sweep, w wiring) {
	for i, signal := range s.Signals {
		c := Channel{Number: i, Name: signal.Name, Unit: signal.Unit, Command: signal.Command}
		c.Min, c.Max = extent(signal.Values)
		switch {
		case i == s.clock:
			c.Role = raw.Time
		case w.voltage != nil && i == w.voltage.index:
			c.Role, c.Unit = raw.Voltage, w.voltage.unit.Symbol
		case w.current != nil && i == w.current.index:
			c.Role, c.Unit = raw.Current, w.current.unit.Symbol
		}
		key := Channel{Number: i, Name: c.Name, Unit: c.Unit}
		if k, ok := d.places[key]; ok {
			d.Channels[k].Min, d.Channels[k].Max = min(d.Channels[k].Min, c.Min), max(d.Channels[k].Max, c.Max)
		} else {
			d.places[key] = len(d.Channels)
			d.Channels = append(d.Channels, c)
		}
	}
}
