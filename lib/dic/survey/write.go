package survey

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"neurofit/internal/textfile"
	"neurofit/lib/dic"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/neuron/population"
)

// The titles of the columns that WriteAnnotated has beside the ID and the conductances.
const (
	MemberTitle       = "member" // Counts the neurons of one ID, from 0.
	ModelTitle        = "model"
	SeedTitle         = "seed"
	WarningsTitle     = "warnings"      // About the row's train.
	FileWarningsTitle = "file_warnings" // In the first row only.
	LeftOutTitle      = "left_out"      // The trains that have no rows, and why. In the first row only.
)

// WriteSpike2Pop writes the populations in the layout of Spike2Pop.
func (s Survey) WriteSpike2Pop(w io.Writer) error {
	var populations []*dic.Population
	var responses [][]population.Response
	for _, cell := range s.Cells {
		if cell.Population != nil {
			populations = append(populations, cell.Population)
		}
		if cell.Responses != nil {
			responses = append(responses, cell.Responses)
		}
	}
	return spike2pop.Write(w, populations, responses)
}

// WriteAnnotated writes a row per neuron, with units in the titles, and with the model, the seed and the warnings.
// All of them are ordinary columns, so a program that reads CSV need skip nothing.
func (s Survey) WriteAnnotated(w io.Writer) error {
	var populated []Cell
	var leftOut []string
	texts := []string{Sentence(s.Warnings)}
	for _, cell := range s.Cells {
		texts = append(texts, cell.Train.Name, Sentence(cell.Warnings))
		if cell.Population == nil {
			leftOut = append(leftOut, cell.Warnings...)
		} else {
			populated = append(populated, cell)
		}
	}
	out := csv.NewWriter(w)
	titles := populated[0].titles() // Run fails without a population.
	titles[0] = textfile.MarkFor(texts...) + titles[0]
	_ = out.Write(titles) // The writer keeps its first error.

	aboutFile := []string{Sentence(s.Warnings), Sentence(leftOut)}
	members := map[string]int{} // So far, by ID.
	for _, cell := range populated {
		id := cell.Train.Name
		for i := range cell.Population.Conductances {
			row := []string{textfile.Inert(id), strconv.Itoa(members[id]), s.Model, strconv.FormatUint(s.Seed, 10)}
			row = append(row, cell.numbers(i)...)
			row = append(row, Sentence(cell.Warnings))
			_ = out.Write(append(row, aboutFile...))
			members[id]++
			clear(aboutFile)
		}
	}
	out.Flush()
	return out.Error()
}

// Sentence joins warnings as they stand in one cell of a table.
func Sentence(warnings []string) string { return textfile.Inert(strings.Join(warnings, "; ")) }

func (c *Cell) titles() []string {
	titles := []string{"ID", MemberTitle, ModelTitle, SeedTitle}
	for _, name := range c.Population.Family.Model.Names() {
		titles = append(titles, "g_"+name+" (mS/cm2)")
	}
	if c.Responses != nil {
		if c.Responses[0].Voltage != nil {
			titles = append(titles, "simulation_V (mV)")
		}
		titles = append(titles, "spiking_times (ms)")
	}
	return append(titles, WarningsTitle, FileWarningsTitle, LeftOutTitle)
}

// numbers returns the conductances of one neuron, and what was kept of its simulation.
func (c *Cell) numbers(neuron int) (texts []string) {
	for _, g := range c.Population.Conductances[neuron] {
		texts = append(texts, strconv.FormatFloat(g, 'g', -1, 64))
	}
	if c.Responses == nil {
		return texts
	}
	response := c.Responses[neuron]
	if response.Voltage != nil {
		texts = append(texts, spike2pop.FormatList(response.Voltage))
	}
	return append(texts, spike2pop.FormatList(response.Spikes))
}
