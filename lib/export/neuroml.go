package export

import (
	"context"
	_ "embed"
	"fmt"
	"math"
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

// The templates get numbers, and names that are letters, digits and _, so nothing needs escaping.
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

var steadyCurrent = protocol{150, 6, func(ms float64) float64 {
	if ms < pulseStart {
		return 0
	}
	return 1
}}

// document fills the templates.
type document struct {
	Mark, ID  string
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
	if c.neuron, warnings = startedAsInLEMS(*c.neuron); c.rows != nil {
		if err := c.checkSharedKinetics(); err != nil {
			return Bundle{}, err
		}
	}
	first, err := c.member(0)
	if err != nil {
		return Bundle{}, err
	}
	reference, err := neuronSubject(first).reference(ctx, steadyCurrent)
	if err != nil {
		return Bundle{}, err
	}
	if times := spike.Detect(reference.Voltage, reference.Step).Times; len(times) > checkedSpikes {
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
	return Bundle{files, warnings}, nil
}

var nmlNumbers = template.FuncMap{
	"number": plain,
	"milli":  func(micro float64) string { return plain(micro / 1000) },
	"rho":    func(influx float64) string { return plain(100 * influx) }, // From µM/ms per µA/cm² to mM/s per A/m².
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
		Mark: mark, Pool: first.Calcium, Start: first.StartVoltage(), Threshold: spike.Detect(reference.Voltage, reference.Step).Threshold,
		// The reference's current rises over one sample, so the pulse begins halfway.
		Delay: pulseStart - reference.Step/2, Amplitude: slices.Max(reference.Current), Duration: reference.Duration(),
		Step: 0.0002, // jLEMS takes Euler's steps.
	}
	if doc.ID, err = prefixOf(first.Name, first); err != nil {
		return doc, err
	}
	if doc.Channels, doc.Types, err = nmlChannels(first, doc.ID); err != nil {
		return doc, err
	}
	for i := range max(len(c.rows), 1) {
		d := first
		if i > 0 {
			if d, err = c.member(i); err != nil {
				return doc, err
			}
		}
		cell := nmlCell{ID: "cell", Diameter: math.Sqrt(1e5 * d.Area.Or(1) / math.Pi), Capacitance: d.Capacitance.Or(1)}
		if c.rows != nil {
			cell.ID = fmt.Sprint("cell_", i)
		}
		for k, channel := range d.Channels {
			reversal := d.Reversal(channel.Carrier()).Or(0)
			if channel.GHK != nil {
				_, reversal = channel.GHK.Chord()
			}
			cell.Densities = append(cell.Densities, density{doc.Channels[k], channel.Conductance.Value, reversal})
		}
		doc.Cells = append(doc.Cells, cell)
	}
	return doc, nil
}
