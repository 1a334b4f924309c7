package export

import (
	"context"
	_ "embed"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/spike"
)

// neuroMLFile names the file of a NeuroML bundle that holds the channels and cells. It needs none of the others.
const neuroMLFile = "cell.nml"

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

var steadyCurrent = waveform{
	duration: 150,
	spikes:   6,
	at: func(ms float64) float64 {
		if ms < pulseStart {
			return 0
		}
		return 1
	},
}

// NeuroML returns three files: a NeuroML 2 document, a LEMS simulation of its first cell under a step,
// and neurofit's response to that step.
func (c Cell) NeuroML(ctx context.Context) (Bundle, error) {
	if c.stepped != nil {
		const refusal = "this %s model is a map from step to step, which NeuroML cannot hold; export it to NEURON"
		return Bundle{}, fmt.Errorf(refusal, c.stepped.kind)
	}
	if c.neuron == nil {
		return Bundle{}, errNothing
	}
	c = c.atRest(ctx)
	started, warnings := startedAsInLEMS(*c.neuron)
	c.neuron = &started
	if err := c.checkSharedKinetics(); err != nil {
		return Bundle{}, err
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
		betweenSpikes := (times[checkedSpikes-1] + times[checkedSpikes]) / 2
		reference = reference.Window(0, max(betweenSpikes, 2*pulseStart))
	}
	doc, err := c.document(first, reference)
	if err != nil {
		return Bundle{}, err
	}
	files := map[string][]byte{"step-reference.csv": referenceTable(reference)}
	for name, text := range map[string]string{neuroMLFile: cellTemplate, "LEMS_check.xml": checkTemplate} {
		files[name], err = fill(name, text, nmlFunctions, doc)
		if err != nil {
			return Bundle{}, err
		}
	}
	files[neuroMLFile] = seal(files[neuroMLFile])
	return Bundle{Files: files, Warnings: slices.Concat(c.warnings, warnings)}, nil
}

// nmlFunctions are those that the templates call.
var nmlFunctions = template.FuncMap{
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

// startedAsInLEMS returns d with its gates starting as jLEMS starts them: closed in a kinetic scheme,
// and elsewhere at their steady state. The reference trace must start likewise.
func startedAsInLEMS(d compartment.Description) (_ compartment.Description, warnings []string) {
	const (
		startsClosed = "channel %s is a kinetic scheme, whose gates jLEMS starts closed; let the cell settle"
		startIsLost  = "NeuroML starts gate %s at its steady state, and not at the start that the model gives it"
	)
	d = d.Clone()
	for _, channel := range d.Channels {
		if isScheme(channel) {
			warnings = append(warnings, fmt.Sprintf(startsClosed, channel.Name))
		}
		for j, gate := range channel.Gates {
			if isScheme(channel) && !gate.Instantaneous() {
				channel.Gates[j].Start = "0"
			} else if gate.Start != "" {
				channel.Gates[j].Start = ""
				warnings = append(warnings, fmt.Sprintf(startIsLost, gate.Name))
			}
		}
	}
	return d, warnings
}

// checkSharedKinetics refuses a population whose members differ in more than their membranes,
// conductances and reversals.
func (c Cell) checkSharedKinetics() error {
	allowed := membraneOf(*c.neuron)
	for _, channel := range c.neuron.Channels {
		allowed = append(allowed, channel.SizeName(), "E"+channel.Carrier())
	}
	for _, name := range c.names {
		if !slices.Contains(allowed, name) {
			return fmt.Errorf("cells in NeuroML share their kinetics, so %s cannot differ among them; "+
				"export the population to NEURON", name)
		}
	}
	return nil
}
