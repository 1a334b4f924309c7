package export

import (
	"cmp"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"neurofit/internal/textfile"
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
	IsMap       bool                  `json:"is_map"`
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
	Checked     []int                 `json:"reference_members"` // Whose each sweep of reference.csv is.
	Quantities  map[string]float64    `json:"quantities"`
	Membrane    []string              `json:"membrane"` // Which of A and C are the membrane's. A model without one may have a constant of that name.
	Mechanisms  []mechanism           `json:"mechanisms"`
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
	c = c.atRest(ctx)
	describe := c.describeNeuron
	if c.ddf != nil {
		describe = c.describeMap
	} else if c.neuron == nil {
		return Bundle{}, errNothing
	}
	m, references, err := describe(ctx)
	if err != nil {
		return Bundle{}, err
	}
	m.About, m.CurrentUnit, m.Members, m.Checked = mark, references[0].Unit, len(c.rows), c.checkedMembers()
	m.Threshold = spike.In(references[0]).Threshold
	if c.fitted {
		m.History = protocol.UsualHistory
	}
	if m.Holding, m.Warnings = c.holding(), append([]string{}, c.warnings...); c.seen != nil {
		low, high := c.seen.Limits()
		m.Trained, m.Limits = []float64{c.seen.Low, c.seen.High}, []float64{low, high}
	}
	files := map[string][]byte{"reference.csv": referenceTable(references...)}
	for _, mechanism := range m.Mechanisms {
		files[mechanism.Suffix+".mod"] = []byte(mechanism.text)
	}
	if c.rows != nil {
		files["population.csv"] = c.populationTable()
	}
	files["model.json"], err = json.MarshalIndent(m, "", " ")
	entries, readErr := neuronFiles.ReadDir("neuron")
	for _, entry := range entries {
		files[entry.Name()], _ = fs.ReadFile(neuronFiles, "neuron/"+entry.Name()) // It was just listed.
	}
	return Bundle{Files: files, Warnings: c.warnings}, cmp.Or(err, readErr)
}

var errNothing = errors.New("there is no model to export")

func (c Cell) describeNeuron(ctx context.Context) (m manifest, references []recording.Recording, err error) {
	d, rate := *c.neuron, 0.0
	for _, i := range c.checkedMembers() {
		member, err := c.member(i)
		if err != nil {
			return m, nil, err
		}
		reference, err := c.neuronSubject(member).reference(ctx, variedCurrent)
		if err != nil {
			return m, nil, err
		}
		references, rate = append(references, reference), max(rate, fastestRate(member))
	}
	m = manifest{Name: d.Name, Step: 0.0025, Start: d.StartVoltage(), Quantities: d.Quantities()}
	if rate > 500 {
		m.Step = 0.001
	}
	m.Membrane = membraneOf(d)
	prefix, err := prefixOf(d.Name, d)
	if err == nil {
		m.Mechanisms, err = channelMechanisms(d, prefix)
	}
	return m, references, err
}

// prefixOf starts the names of a model's mechanisms. Its digest lets several exports share one simulation, and shows when one must be compiled again.
func prefixOf[M any](name string, model M) (string, error) {
	content, err := json.Marshal(model)
	digest := sha256.Sum256(content)
	return fmt.Sprintf("%s_%x", strings.ReplaceAll(name, "-", "_"), digest[:3]), err
}

func (c Cell) populationTable() []byte {
	rows := [][]string{append([]string{textfile.MarkFor(c.ids...) + "ID"}, c.names...)}
	for i, values := range c.rows {
		row := []string{textfile.Inert(c.ids[i])}
		for _, value := range values {
			row = append(row, exact(value))
		}
		rows = append(rows, row)
	}
	return table(rows)
}
