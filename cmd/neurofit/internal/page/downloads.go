package page

import (
	"errors"
	"net/http"
	"net/url"

	"neurofit/internal/textfile"
	"neurofit/lib/dic/survey"
	"neurofit/lib/export"
	"neurofit/lib/neuron/compartment"
)

// A failed write, here, means only that the page has gone.

func (done *run) annotatedTable(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	_ = done.WriteAnnotated(w)
}

func (done *run) spike2PopTable(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	_ = done.WriteSpike2Pop(w)
}

// export answers with the folder that `neurofit export` makes of the annotated table, in an archive.
func (done *run) export(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	neurons, err := done.chosenNeurons(query)
	var bundle export.Bundle
	switch {
	case err != nil:
	case query.Get("to") == "neuron":
		bundle, err = neurons.NEURON(r.Context())
	case query.Get("to") == "neuroml":
		bundle, err = neurons.NeuroML(r.Context())
	default:
		err = errors.New("the simulator must be neuron or neuroml")
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	w.Header().Set("Content-Type", "application/zip")
	_ = bundle.WriteZip(w, "neurons")
}

// chosenNeurons returns all the neurons, or those of the query's train, or that train's one member.
func (done *run) chosenNeurons(query url.Values) (export.Cell, error) {
	if !query.Has("train") {
		return done.neuronsOf(done.Cells...)
	}
	cell, err := done.cell(query.Get("train"))
	if err != nil {
		return export.Cell{}, err
	}
	if !query.Has("member") {
		return done.neuronsOf(*cell)
	}
	member, err := memberOf(cell, query.Get("member"))
	if err != nil {
		return export.Cell{}, err
	}
	one := *cell
	one.Population = new(*cell.Population)
	one.Population.Conductances = cell.Population.Conductances[member:][:1]
	return done.neuronsOf(one)
}

// neuronsOf returns the neurons of some cells, with their IDs and warnings.
func (done *run) neuronsOf(cells ...survey.Cell) (export.Cell, error) {
	description, err := compartment.Named(done.Model)
	if err != nil {
		return export.Cell{}, err
	}
	template, err := export.FromDescription(description)
	if err != nil {
		return export.Cell{}, err
	}
	var names, ids []string
	for _, channel := range description.Channels { // In the order of a population's conductances.
		names = append(names, channel.SizeName())
	}
	var rows [][]float64
	warnings := []string{survey.Sentence(done.Warnings)}
	for _, cell := range cells {
		if cell.Population == nil {
			continue
		}
		warnings = append(warnings, survey.Sentence(cell.Warnings))
		for _, neuron := range cell.Population.Conductances {
			ids = append(ids, textfile.Inert(cell.Train.Name)) // As in the table.
			rows = append(rows, neuron)
		}
	}
	return template.WithWarnings(warnings...).Population(ids, names, rows)
}
