package spike2pop

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"neurofit/internal/textfile"
	"neurofit/lib/dic"
	"neurofit/lib/neuron/population"
)

// Write writes a row per neuron. The populations must be of one family.
//
// If responses is not nil it holds each population's simulation, and two columns
// follow: simulation_V (mV; empty unless traces were kept) and spiking_times (ms).
func Write(w io.Writer, populations []*dic.Population, responses [][]population.Response) error {
	if len(populations) == 0 || (responses != nil && len(responses) != len(populations)) {
		return fmt.Errorf("cannot write %d populations with %d simulations", len(populations), len(responses))
	}
	var ids []string
	for _, members := range populations {
		ids = append(ids, members.Train.Name)
	}
	out := csv.NewWriter(w)
	row := []string{textfile.MarkFor(ids...) + "ID"}
	for _, name := range populations[0].Family.Model.Names() {
		row = append(row, "g_"+name)
	}
	if responses != nil {
		row = append(row, "simulation_V", "spiking_times")
	}
	if err := out.Write(row); err != nil {
		return err
	}
	for p, members := range populations {
		for i, neuron := range members.Conductances {
			row = append(row[:0], textfile.Inert(members.Train.Name))
			for _, g := range neuron {
				row = append(row, strconv.FormatFloat(g, 'g', -1, 64))
			}
			if responses != nil {
				response, voltage := responses[p][i], ""
				if response.Voltage != nil {
					voltage = FormatList(response.Voltage)
				}
				row = append(row, voltage, FormatList(response.Spikes))
			}
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// WriteSpikes writes a row per neuron of any model: its ID, its values, and its spiking_times (ms).
func WriteSpikes(w io.Writer, ids, names []string, values [][]float64, responses []population.Response) error {
	rows := [][]string{slices.Concat([]string{textfile.MarkFor(ids...) + "ID"}, names, []string{"spiking_times"})}
	for i, own := range values {
		row := []string{textfile.Inert(ids[i])}
		for _, value := range own {
			row = append(row, strconv.FormatFloat(value, 'g', -1, 64))
		}
		rows = append(rows, append(row, FormatList(responses[i].Spikes)))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// FormatList writes a list as it stands in one cell of a table, to three decimals.
func FormatList(values []float64) string {
	text := []byte{'['}
	for i, value := range values {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = strconv.AppendFloat(text, value, 'f', 3, 64)
	}
	return string(append(text, ']'))
}
