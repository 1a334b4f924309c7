package export

import (
	"context"
	"embed"
	"encoding/json"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
)

// The Python files are the same in every export. All that comes from the user is data, in model.json.
//
//go:embed neuron/*.py neuron/README.md
var neuronFiles embed.FS

// manifest is model.json, which cell.py reads.
type manifest struct {
	About       string                `json:"about"`
	Name        string                `json:"name"`
	Kind        string                `json:"kind"`    // "channels", or a map's.
	Tick        float64               `json:"tick_ms"` // A map's own step; else 0.
	CurrentUnit recording.CurrentUnit `json:"current_unit"`
	Step        float64               `json:"step_ms"`
	Start       float64               `json:"start_mV"`
	Holding     float64               `json:"holding_current"`
	Trained     []float64             `json:"training_current"` // Its range; nil if that is not known.
	Limits      []float64             `json:"current_limits"`   // Beyond which run.py warns.
	Warnings    []string              `json:"warnings"`         // The fit's.
	Threshold   float64               `json:"threshold_mV"`
	History     float64               `json:"history_ms"`
	Members     int                   `json:"members"`           // 0 unless it is a population.
	Checked     []int                 `json:"reference_members"` // The member behind each sweep of reference.csv.
	Quantities  map[string]float64    `json:"quantities"`

	// Membrane says which of the quantities A and C are the membrane's area and capacitance.
	// A model that has no area may still have a constant named A.
	Membrane []string `json:"membrane"`

	Mechanisms []mechanism `json:"mechanisms"`
	Firing     *firing     `json:"firing"` // Of iaf; else nil.
}

// mechanism is one NMODL file. Its numbers are set from Python, since NMODL's translator rounds defaults to six digits.
type mechanism struct {
	Suffix     string               `json:"suffix"`
	Parameters map[string]string    `json:"parameters"` // The quantity that each holds.
	Arrays     map[string][]float64 `json:"arrays"`
	text       string
}

// NEURON returns NMODL files, a cell class in cell.py, and run.py, which checks them and runs any current.
func (c Cell) NEURON(ctx context.Context) (Bundle, error) {
	m, references, err := c.atRest(ctx).manifest(ctx)
	if err != nil {
		return Bundle{}, err
	}
	files, err := pythonFiles()
	if err != nil {
		return Bundle{}, err
	}
	files["reference.csv"] = referenceTable(references...)
	for _, mechanism := range m.Mechanisms {
		files[mechanism.Suffix+".mod"] = []byte(mechanism.text)
	}
	if c.rows != nil {
		files["population.csv"] = c.populationTable()
	}
	files["model.json"], err = json.MarshalIndent(m, "", " ")
	return Bundle{Files: files, Warnings: c.warnings}, err
}

// pythonFiles returns the files that every export to NEURON has, by name.
func pythonFiles() (map[string][]byte, error) {
	entries, err := neuronFiles.ReadDir("neuron")
	files := map[string][]byte{}
	for _, entry := range entries {
		files[entry.Name()], _ = neuronFiles.ReadFile("neuron/" + entry.Name()) // It was just listed.
	}
	return files, err
}

// manifest describes c for cell.py, and computes the traces that run.py checks it against.
func (c Cell) manifest(ctx context.Context) (m manifest, references []recording.Recording, err error) {
	switch {
	case c.stepped != nil:
		m, references, err = c.describeMap(ctx)
	case c.neuron != nil:
		m, references, err = c.describeNeuron(ctx)
	default:
		err = errNothing
	}
	if err != nil {
		return m, nil, err
	}
	m.About = mark
	m.CurrentUnit = references[0].Unit
	if m.Firing == nil { // A pasted spike comes with its threshold.
		m.Threshold = spike.In(references[0]).Threshold
	}
	m.Members = len(c.rows)
	m.Checked = c.checkedMembers()
	m.Holding = c.holding()
	m.Warnings = append([]string{}, c.warnings...) // Python wants a list, and nil would be null.
	if c.fitted {
		m.History = protocol.UsualHistory
	}
	if c.seen != nil {
		low, high := c.seen.Limits()
		m.Trained = []float64{c.seen.Low, c.seen.High}
		m.Limits = []float64{low, high}
	}
	return m, references, nil
}

// describeNeuron returns the part of the manifest that is a conductance model's own, and its reference traces.
func (c Cell) describeNeuron(ctx context.Context) (m manifest, references []recording.Recording, err error) {
	const (
		usualStep, stiffStep = 0.0025, 0.001 // NEURON's step, ms.
		stiffRate            = 500           // Per ms.
	)
	step := usualStep
	for _, i := range c.checkedMembers() {
		member, err := c.member(i)
		if err != nil {
			return m, nil, err
		}
		reference, err := c.neuronSubject(member).reference(ctx, variedCurrent)
		if err != nil {
			return m, nil, err
		}
		references = append(references, reference)
		if fastestRate(member) > stiffRate {
			step = stiffStep
		}
	}
	d := *c.neuron
	prefix, err := prefixOf(d.Name, d)
	if err != nil {
		return m, nil, err
	}
	mechanisms, err := channelMechanisms(d, prefix)
	return manifest{
		Name:       d.Name,
		Kind:       "channels",
		Step:       step,
		Start:      d.StartVoltage(),
		Quantities: d.Quantities(),
		Membrane:   membraneOf(d),
		Mechanisms: mechanisms,
	}, references, err
}
