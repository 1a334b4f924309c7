package page

import (
	"fmt"
	"strings"

	"neurofit/internal/shell"
	"neurofit/lib/dic"
	"neurofit/lib/dic/survey"
)

// result is what the page shows of a run.
type result struct {
	Run      string         `json:"run"`
	Model    string         `json:"model"`
	Size     int            `json:"size"`     // Neurons per train.
	Command  string         `json:"command"`  // Makes the same table.
	Warnings []string       `json:"warnings"` // About the file as a whole.
	Trains   []trainSummary `json:"trains"`
}

type trainSummary struct {
	Name       string         `json:"name"`
	Word       string         `json:"word"`   // The name, quoted for a shell.
	Before     int            `json:"before"` // Neurons that earlier trains have given the same ID.
	Spikes     int            `json:"spikes"`
	Reading    string         `json:"reading"` // Empty if it has no population.
	Verdict    survey.Verdict `json:"verdict"`
	Better     string         `json:"better"`
	Warnings   []string       `json:"warnings"`
	Comparison []string       `json:"comparison"`
	Table      [][]string     `json:"table"`
}

func summarise(q request, done *run) *result {
	summary := &result{
		Run:      done.id,
		Model:    done.Model,
		Size:     q.settings.Size,
		Command:  q.command(),
		Warnings: done.Warnings,
	}
	neurons := map[string]int{} // So far, by ID.
	for _, cell := range done.Cells {
		train := trainSummary{
			Name:     cell.Train.Name,
			Word:     shell.Join(cell.Train.Name),
			Before:   neurons[cell.Train.Name],
			Spikes:   len(cell.Train.Times),
			Verdict:  cell.Verdict(),
			Better:   cell.Better,
			Warnings: cell.Warnings,
		}
		if cell.Population != nil {
			train.Reading = readingOf(cell.Population)
			neurons[cell.Train.Name] += q.settings.Size
		}
		if cell.Responses != nil {
			train.Comparison = []string{cell.Comparison.Note, cell.Comparison.Summary()}
			train.Table = cell.Comparison.Table()
		}
		summary.Trains = append(summary.Trains, train)
	}
	return summary
}

// readingOf says what the network made of a train. It reads on from "read as".
func readingOf(p *dic.Population) string {
	reading := p.Reading()
	if reading == p.Posterior.Firing.Class.String() { // One word, such as "bursting".
		return "a " + reading + " neuron"
	}
	return reading
}

// command returns the command line that does what the request did.
func (q request) command() string {
	words := []string{"neurofit", "population", shell.Path(q.name), "--model", q.model.Family().Model.Name}
	words = append(words, "-n", fmt.Sprint(q.settings.Size), "--seed", fmt.Sprint(q.settings.Seed))
	for _, flag := range []struct {
		applies bool
		words   []string
	}{
		{!q.stated && q.reading.TimeUnit != "", []string{"--time-unit", q.reading.TimeUnit}},
		{!q.stated && q.reading.Step > 0, []string{"--dt", fmt.Sprintf("%gms", q.reading.Step)}},
		{q.reading.Trains != "", []string{"--trains", string(q.reading.Trains)}},
		{q.reading.Column != "", []string{"--column", q.reading.Column}},
		{q.reading.CellColumns != nil, []string{"--cell-column", strings.Join(q.reading.CellColumns, ",")}},
		{q.settings.SharedTarget, []string{"--shared-target"}},
		{q.settings.Protocol != nil, []string{"--simulate"}},
	} {
		if flag.applies {
			words = append(words, flag.words...)
		}
	}
	return shell.Join(append(words, "--annotated", "-o", "population.csv")...)
}
