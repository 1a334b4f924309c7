package export

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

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

	// The pulse and the run of the LEMS check.
	Delay     float64 // ms.
	Amplitude float64 // nA.
	Duration  float64 // ms.
	Step      float64 // ms.
}

// nmlCell is one cylinder, as long as it is wide.
type nmlCell struct {
	ID          string
	Member      string  // Its ID in a population's table.
	Diameter    float64 // µm.
	Capacitance float64 // µF/cm².
	Densities   []density
}

// density is a channel in a cell's membrane.
type density struct {
	Channel     nmlChannel
	Conductance float64 // mS/cm².
	Reversal    float64 // mV.
}

// document describes c. first is its only neuron, or the first of its population, and reference is that one's trace.
func (c Cell) document(first compartment.Description, reference recording.Recording) (document, error) {
	id, err := c.documentID(first)
	if err != nil {
		return document{}, err
	}
	channels, types, err := nmlChannels(first, id)
	if err != nil {
		return document{}, err
	}
	if c.holding() != 0 {
		channels = append(channels, nmlChannel{ID: id + "_holding", Ion: "non_specific"})
	}
	cells, err := c.nmlCells(id, channels)
	return document{
		Mark:      mark,
		ID:        id,
		Notes:     c.notes(first.CurrentUnit()),
		Channels:  channels,
		Types:     types,
		Pool:      first.Calcium,
		Cells:     cells,
		Start:     first.StartVoltage(),
		Threshold: spike.In(reference).Threshold,
		Delay:     pulseStart - reference.Step/2, // The reference's current rises over one sample; this is halfway.
		Amplitude: slices.Max(reference.Current) - c.holding(),
		Duration:  reference.Duration(),
		Step:      0.0002, // Short, since jLEMS takes Euler's steps.
	}, err
}

// documentID starts every id in the document. Exports that differ in any way share no id,
// so one network can include both.
func (c Cell) documentID(first compartment.Description) (string, error) {
	whole := struct {
		Model   compartment.Description
		IDs     []string
		Rows    [][]float64
		Holding float64
	}{first, c.ids, c.rows, c.holding()}
	return prefixOf(first.Name, whole)
}

// nmlCells returns the only cell, or each member. channels holds the model's own, and then any for the holding current.
func (c Cell) nmlCells(prefix string, channels []nmlChannel) ([]nmlCell, error) {
	const squareMicronsPerArea = 1e5 // On a description's unit of area, 1 µA/cm² is 1 nA.
	var cells []nmlCell
	for i, id := range cellIDs(prefix+"_cell", c.ids) {
		d, err := c.member(i)
		if err != nil {
			return nil, err
		}
		surface := squareMicronsPerArea * d.Area.Or(1) // π·diameter·length, µm².
		cell := nmlCell{ID: id, Diameter: math.Sqrt(surface / math.Pi), Capacitance: d.Capacitance.Or(1)}
		if c.rows != nil {
			cell.Member = c.ids[i]
		}
		for k, channel := range d.Channels {
			reversal := d.Reversal(channel.Carrier()).Or(0)
			if channel.GHK != nil {
				_, reversal = channel.GHK.Chord()
			}
			own := density{Channel: channels[k], Conductance: channel.Conductance.Value, Reversal: reversal}
			cell.Densities = append(cell.Densities, own)
		}
		if c.holding() != 0 {
			cell.Densities = append(cell.Densities, holdingDensity(channels[len(d.Channels)], c.holding(), d))
		}
		cells = append(cells, cell)
	}
	return cells, nil
}

// holdingDensity injects a constant current. A NeuroML cell cannot hold an input of its own, so this is a tiny
// conductance whose reversal is so far off that the voltage changes its current by a part in ten thousand.
func holdingDensity(channel nmlChannel, holding float64, d compartment.Description) density {
	const farOff = 1e6 // mV.
	reversal := math.Copysign(farOff, holding)
	conductance := holding / d.Area.Or(1) / (reversal - d.StartVoltage()) // From I = A·g·(E − V).
	return density{Channel: channel, Conductance: conductance, Reversal: reversal}
}

// notes returns what a user of the document should know of the fit.
func (c Cell) notes(unit recording.CurrentUnit) string {
	var notes []string
	if c.seen != nil {
		span := c.seen.Describe(unit)
		notes = append(notes, "The training current spans "+span+"; do not trust the cell beyond that.")
	}
	if c.holding() != 0 {
		holding := fmt.Sprintf("%.3g %s", c.holding(), unit.Symbol())
		notes = append(notes, "The channel `holding` injects the recording's holding current, "+holding+".")
	}
	for _, warning := range c.warnings {
		notes = append(notes, "Warning: "+warning+".")
	}
	return strings.Join(notes, " ")
}
