package recfile

import (
	"fmt"
	"slices"

	"neurofit/internal/filekind"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/artefact"
	"neurofit/lib/recording/protocol"
)

// Input is a file, and how to read it.
type Input struct {
	Path    string
	Options Options
	// Measured, if the first input has it, receives each cell's sweeps without
	// Options.History, provided that the files hold all of its voltage.
	Measured func(cell int, sweeps []recording.Recording)
}

// LoadAll is Load for the files of one cell that a model will be given. It also
// removes a spike artefact and mains hum from their current, with a warning, unless the first
// file's Options.KeepCurrent is set.
//
// With Options.History a protocol of steps is cleaned without its voltage. Under
// another stimulus an artefact can be told only by the voltage, which is then
// used for that alone.
func LoadAll(inputs ...Input) ([]recording.Recording, error) {
	circuits, err := loadCleaned(inputs, sweepsOfVoltage)
	return slices.Concat(circuits...), err
}

// LoadAllCircuits is LoadAll for cells that were recorded together.
func LoadAllCircuits(inputs ...Input) ([]recording.Circuit, error) { return loadCleaned(inputs, cells) }

// session is some open files.
type session struct {
	sources []*source
	columns columnsAre
}

func loadCleaned(inputs []Input, columns columnsAre) ([]recording.Circuit, error) {
	s := session{columns: columns}
	for _, input := range inputs {
		src, err := openSource(input.Path, input.Options, columns)
		if err != nil {
			return nil, err
		}
		if input.Options.History == 0 && filekind.Forecast.Holds(input.Path) {
			src.warnf("it is a model's forecast, not a recording")
		}
		s.sources = append(s.sources, src)
	}
	circuits, err := s.load()
	if err != nil || len(circuits) == 0 {
		return nil, err
	}
	for cell := range circuits[0] {
		s.clean(circuits, cell)
		s.removeHum(circuits, cell)
		if inputs[0].Measured == nil {
			continue
		}
		if whole := s.reread(sweepsOfCell(circuits, cell), cell, func(o *Options) { o.History = 0 }); whole != nil {
			inputs[0].Measured(cell, whole)
		}
	}
	return circuits, nil
}

func (s session) load() (all []recording.Circuit, err error) {
	for _, src := range s.sources {
		wire := src.wireCell
		if s.columns == cells {
			wire = src.wireCircuit
		}
		circuits, err := src.load(wire)
		if err != nil {
			return nil, err
		}
		all = append(all, circuits...)
	}
	return all, nil
}

// reread returns a cell's sweeps under other options, without warnings.
// It returns nil unless they are as many and as long as those first read.
func (s session) reread(first []recording.Recording, cell int, change func(*Options)) []recording.Recording {
	other := session{columns: s.columns}
	for _, src := range s.sources {
		copied := *src
		copied.messenger = newMessenger(src.path, nil, nil)
		copied.Warn = nil
		change(&copied.Options)
		other.sources = append(other.sources, &copied)
	}
	circuits, _ := other.load()
	again := sweepsOfCell(circuits, cell)
	sameLength := func(a, b recording.Recording) bool { return a.Len() == b.Len() }
	if !slices.EqualFunc(again, first, sameLength) {
		return nil
	}
	return again
}

func sweepsOfCell(circuits []recording.Circuit, cell int) (sweeps []recording.Recording) {
	for _, circuit := range circuits {
		if cell >= len(circuit) || circuit[cell].Current == nil {
			return nil
		}
		sweeps = append(sweeps, circuit[cell])
	}
	return sweeps
}

// clean replaces the currents of one cell, if they hold an artefact.
func (s session) clean(circuits []recording.Circuit, cell int) {
	first, sweeps := s.sources[0], sweepsOfCell(circuits, cell)
	if sweeps == nil {
		return
	}
	var finding artefact.Finding
	found, remark := false, ""
	if first.History > 0 {
		finding, found = artefact.FindInSteps(sweeps)
		if !found {
			sweeps = s.reread(sweeps, cell, func(o *Options) { o.History = 0 })
			remark = " The voltage after the history served for that alone."
		}
	}
	if !found {
		finding, found = artefact.Find(sweeps)
	}
	if !found {
		return
	}
	name := s.nameOf(circuits, cell)
	problem, keep := describeArtefact(finding, sweeps[0].Unit), first.option("KeepCurrent")
	if first.KeepCurrent {
		first.warnAbout(name, "%s. It is kept, as %s asks, so scores may flatter.", problem, keep)
		return
	}
	currents, remedy := s.remove(finding, sweeps, cell)
	for k, current := range currents {
		circuits[k][cell].Current = current
	}
	const removed = "%s. %s%s If the current is meant to follow the voltage, as in dynamic clamp, use %s."
	first.warnAbout(name, removed, problem, remedy, remark, keep)
}

func (s session) nameOf(circuits []recording.Circuit, cell int) string {
	name := s.sources[0].path
	if len(s.sources) > 1 {
		name += fmt.Sprintf(" and %s", plural(len(s.sources)-1, "other file", "other files"))
	}
	if len(circuits[0]) > 1 {
		name += fmt.Sprint(", cell ", cell+1)
	}
	return name
}

// removeHum takes mains hum from one cell's steps. The wires picked it up, and a model would take it for a stimulus.
func (s session) removeHum(circuits []recording.Circuit, cell int) {
	first, sweeps := s.sources[0], sweepsOfCell(circuits, cell)
	if sweeps == nil || first.KeepCurrent {
		return
	}
	clean, ok := protocol.StepsWithoutHum(sweeps)
	if !ok {
		return
	}
	for k, sweep := range clean {
		circuits[k][cell].Current = sweep.Current
	}
	const removed = "mains hum was taken from the measured current; %s keeps it"
	first.warnAbout(s.nameOf(circuits, cell), removed, first.option("KeepCurrent"))
}

// remove returns the clean currents, and a sentence that says how they were made.
func (s session) remove(finding artefact.Finding, sweeps []recording.Recording, cell int) ([][]float64, string) {
	commanded := s.reread(sweeps, cell, func(o *Options) {
		o.CurrentChannel = "command"
		o.CurrentFile, o.CurrentUnit = "", ""
	})
	if currents, ok := artefact.FromCommand(sweeps, commanded); ok {
		return currents, "The command waveform is used instead, with the measured holding current."
	}
	currents, remedy := finding.Remove(sweeps)
	return currents, remedies[remedy]
}

var remedies = map[artefact.Remedy]string{
	artefact.Levelled:   "It was removed by replacing each step with its level.",
	artefact.Subtracted: "It was removed by subtracting a filtered copy of the voltage.",
	artefact.Reduced: "A filtered copy of the voltage was subtracted, but a trace remains, " +
		"so scores may still flatter; give the command waveform if you have it.",
}

func describeArtefact(f artefact.Finding, unit recording.CurrentUnit) string {
	return fmt.Sprintf("the measured current holds a spike artefact, a copy of each spike about %.2g %s in size, "+
		"from which a model would read the spike times", f.Size, unit.Symbol())
}
