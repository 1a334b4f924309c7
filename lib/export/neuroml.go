package export

import (
	"context"
	_ "embed"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// NeuroMLFile names the file of a NeuroML bundle that holds the channels and cells. It needs none of the others.
const NeuroMLFile = "cell.nml"

// The templates get numbers, and names that are letters, digits and _. Other text goes through the function `text`.
var (
	//go:embed cell.nml.tmpl
	cellTemplate string
	//go:embed check.xml.tmpl
	checkTemplate string
)

// A LEMS check injects one step, and ends after a few spikes, since jLEMS is slow.
const (
	pulseStart    = 10 // ms.
	checkedSpikes = 4
)

var steadyCurrent = waveform{150, 6, func(ms float64) float64 {
	if ms < pulseStart {
		return 0
	}
	return 1
}}

// document fills the templates.
type document struct {
	Mark, ID  string
	Notes     string
	Channels  []nmlChannel
	Types     []componentType
	Pool      *compartment.Pool
	Cells     []nmlCell
	Start     float64 // mV.
	Threshold float64 // mV.

	Delay, Amplitude, Duration, Step float64 // Of the check: ms, nA, ms and ms.
}

type nmlCell struct {
	ID          string
	Member      string  // Its ID in a population's table.
	Diameter    float64 // And length, µm.
	Capacitance float64 // µF/cm².
	Densities   []density
}

type density struct {
	Channel               nmlChannel
	Conductance, Reversal float64 // mS/cm² and mV.
}

// NeuroML returns a NeuroML 2 document, a LEMS simulation of its first cell under a step, and neurofit's response to that step.
func (c Cell) NeuroML(ctx context.Context) (Bundle, error) {
	if c.ddf != nil {
		return Bundle{}, fmt.Errorf("a ddf model is a map from step to step, which NeuroML cannot hold; export it to NEURON")
	} else if c.neuron == nil {
		return Bundle{}, errNothing
	}
	var warnings []string
	c = c.atRest(ctx)
	if c.neuron, warnings = startedAsInLEMS(*c.neuron); c.rows != nil {
		if err := c.checkSharedKinetics(); err != nil {
			return Bundle{}, err
		}
	}
	first, err := c.member(0)
	if err != nil {
		return Bundle{}, err
	}
	reference, err := c.neuronSubject(first).reference(ctx, steadyCurrent)
	if err != nil {
		return Bundle{}, err
	}
	if times := spike.In(reference).Times; len(times) > checkedSpikes {
		reference = reference.Window(0, max((times[checkedSpikes-1]+times[checkedSpikes])/2, 2*pulseStart))
	}
	doc, err := c.document(first, reference)
	if err != nil {
		return Bundle{}, err
	}
	files := map[string][]byte{"step-reference.csv": referenceTable(reference)}
	for name, text := range map[string]string{NeuroMLFile: cellTemplate, "LEMS_check.xml": checkTemplate} {
		var filled strings.Builder
		if err := template.Must(template.New(name).Funcs(nmlNumbers).Parse(text)).Execute(&filled, doc); err != nil {
			return Bundle{}, err
		}
		files[name] = []byte(filled.String())
	}
	files[NeuroMLFile] = seal(files[NeuroMLFile])
	return Bundle{Files: files, Warnings: slices.Concat(c.warnings, warnings)}, nil
}

var nmlNumbers = template.FuncMap{
	"number": plain,
	"text":   escaped,
	"milli":  func(micro float64) string { return plain(micro / 1000) },
	"rho":    func(influx float64) string { return plain(100 * influx) }, // From µM/ms per µA/cm² to mM/s per A/m².
}

func escaped(text string) (string, error) {
	var out strings.Builder
	err := xml.EscapeText(&out, []byte(text))
	return out.String(), err
}

// plain writes no exponent, since the schema takes only some.
func plain(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// startedAsInLEMS returns d with the starts that NeuroML can give.
func startedAsInLEMS(d compartment.Description) (_ *compartment.Description, warnings []string) {
	d = d.Clone()
	for _, channel := range d.Channels {
		isScheme := slices.ContainsFunc(channel.Gates, compartment.Gate.ThreeState)
		if isScheme {
			warnings = append(warnings, fmt.Sprintf("channel %s is a kinetic scheme, whose gates jLEMS starts closed; let the cell settle", channel.Name))
		}
		for j, gate := range channel.Gates {
			if channel.Gates[j].Start = ""; isScheme && !gate.Instantaneous() {
				channel.Gates[j].Start = "0"
			} else if gate.Start != "" {
				warnings = append(warnings, fmt.Sprintf("NeuroML starts gate %s at its steady state, and not at the start that the model gives it", gate.Name))
			}
		}
	}
	return &d, warnings
}

func (c Cell) checkSharedKinetics() error {
	allowed := membraneOf(*c.neuron)
	for _, channel := range c.neuron.Channels {
		allowed = append(allowed, channel.SizeName(), "E"+channel.Carrier())
	}
	for _, name := range c.names {
		if !slices.Contains(allowed, name) {
			return fmt.Errorf("cells in NeuroML share their kinetics, so %s cannot differ among them; export the population to NEURON", name)
		}
	}
	return nil
}

func (c Cell) document(first compartment.Description, reference recording.Recording) (doc document, err error) {
	doc = document{
		Mark: mark, Pool: first.Calcium, Start: first.StartVoltage(), Threshold: spike.In(reference).Threshold,
		// The reference's current rises over one sample, so the pulse begins halfway.
		Delay: pulseStart - reference.Step/2, Amplitude: slices.Max(reference.Current) - c.holding(), Duration: reference.Duration(),
		Step: 0.0002, // jLEMS takes Euler's steps.
	}
	whole := struct { // Two exports that differ in any way share no id, so one network can include both.
		Model   compartment.Description
		IDs     []string
		Rows    [][]float64
		Holding float64
	}{first, c.ids, c.rows, c.holding()}
	if doc.ID, err = prefixOf(first.Name, whole); err != nil {
		return doc, err
	}
	if doc.Channels, doc.Types, err = nmlChannels(first, doc.ID); err != nil {
		return doc, err
	}
	if c.holding() != 0 {
		doc.Channels = append(doc.Channels, nmlChannel{ID: doc.ID + "_holding", Ion: "non_specific"})
	}
	doc.Notes = c.notes(first.CurrentUnit())
	ids := cellIDs(doc.ID+"_cell", c.ids)
	for i := range max(len(c.rows), 1) {
		d := first
		if i > 0 {
			if d, err = c.member(i); err != nil {
				return doc, err
			}
		}
		cell := nmlCell{ID: ids[i], Diameter: math.Sqrt(1e5 * d.Area.Or(1) / math.Pi), Capacitance: d.Capacitance.Or(1)}
		if c.rows != nil {
			cell.Member = c.ids[i]
		}
		for k, channel := range d.Channels {
			reversal := d.Reversal(channel.Carrier()).Or(0)
			if channel.GHK != nil {
				_, reversal = channel.GHK.Chord()
			}
			cell.Densities = append(cell.Densities, density{doc.Channels[k], channel.Conductance.Value, reversal})
		}
		if c.holding() != 0 {
			cell.Densities = append(cell.Densities, holdingDensity(doc.Channels[len(d.Channels)], c.holding(), d))
		}
		doc.Cells = append(doc.Cells, cell)
	}
	return doc, nil
}

// holdingDensity injects a constant current. A NeuroML cell cannot hold an input of its own, so this is a tiny
// conductance whose reversal is so far off that the voltage changes its current by a part in ten thousand.
func holdingDensity(channel nmlChannel, holding float64, d compartment.Description) density {
	const farOff = 1e6 // mV.
	reversal := math.Copysign(farOff, holding)
	return density{channel, holding / d.Area.Or(1) / (reversal - d.StartVoltage()), reversal}
}

// notes returns what a user of the document should know of the fit.
func (c Cell) notes(unit recording.CurrentUnit) string {
	var notes []string
	if c.seen != nil {
		notes = append(notes, "The training current spans "+c.seen.Describe(unit)+"; do not trust the cell beyond that.")
	}
	if c.holding() != 0 {
		notes = append(notes, fmt.Sprintf("The channel `holding` injects the recording's holding current, %.3g %s.", c.holding(), unit.Symbol()))
	}
	for _, warning := range c.warnings {
		notes = append(notes, "Warning: "+warning+".")
	}
	return strings.Join(notes, " ")
}

var notInID = regexp.MustCompile(`\W`)

// cellIDs returns the stem alone for a single cell. A member's ID follows it, and then a number if others share that.
func cellIDs(stem string, members []string) []string {
	if members == nil {
		return []string{stem}
	}
	ids, taken, last := make([]string, len(members)), map[string]bool{}, map[string]int{}
	for i, member := range members {
		own := stem + "_" + notInID.ReplaceAllString(member, "_")
		for ids[i] = own; taken[ids[i]]; ids[i] = fmt.Sprint(own, "_", last[own]+1) {
			last[own]++
		}
		taken[ids[i]] = true
	}
	return ids
}
