// Package survey makes a population for each train of a file, and judges whether each fires like its train.
// It is the work of `neurofit population` and of the page of `neurofit serve`.
package survey

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/dic"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Settings tunes Run. With the zero value a few neurons of each train are simulated, as a check.
type Settings struct {
	dic.Settings
	Protocol  *population.Protocol // If not nil, every neuron is simulated under it.
	Unchecked bool                 // Without a Protocol, no neuron is simulated.
}

// Survey is what became of the trains of one file.
type Survey struct {
	Model    string // The family: "stg" or "da".
	Seed     uint64
	Cells    []Cell   // One for each train, in order.
	Warnings []string // About the file as a whole. A caller adds those of reading it.
}

// Cell is what became of one train.
type Cell struct {
	Train      recording.SpikeTrain
	Population *dic.Population       // Nil if the train can have none.
	Comparison *dic.Comparison       // Nil if no neuron was simulated.
	Responses  []population.Response // Of every neuron, under Settings.Protocol.
	Better     string                // The other family, if that fires like the train and this one does not.
	Warnings   []string              // Each names the train.
}

// Run fails as dic.Model.PopulateAll does, and otherwise gives a Cell for every train.
func Run(ctx context.Context, model *dic.Model, trains []recording.SpikeTrain, s Settings) (Survey, error) {
	populations, warnings, err := model.PopulateAll(ctx, trains, s.Settings)
	if err != nil {
		return Survey{}, err
	}
	result := Survey{Model: model.Family().Model.Name, Seed: s.Seed, Cells: cellsOf(trains, populations)}
	result.shareOut(warnings)
	if s.Unchecked && s.Protocol == nil {
		return result, nil
	}
	for i := range result.Cells {
		cell := &result.Cells[i]
		if err := cell.compare(ctx, s, i, len(trains)); err != nil {
			return Survey{}, err
		}
		if err := cell.tryOtherFamily(ctx, result.Model, s.Settings); err != nil {
			return Survey{}, err
		}
	}
	return result, nil
}

// cellsOf pairs the trains with the populations, which are in their order but may skip some.
func cellsOf(trains []recording.SpikeTrain, populations []*dic.Population) []Cell {
	cells := make([]Cell, len(trains))
	for i, train := range trains {
		cells[i].Train = train
		if len(populations) == 0 {
			continue
		}
		if next := populations[0]; next.Train.Name == train.Name && slices.Equal(next.Train.Times, train.Times) {
			cells[i].Population, populations = next, populations[1:]
		}
	}
	return cells
}

// shareOut gives each cell the warnings of PopulateAll that are about it, and keeps the rest for the file.
// Trains may share a name, so a cell takes no more than its own number of them.
func (s *Survey) shareOut(warnings []string) {
	for i := range s.Cells {
		cell := &s.Cells[i]
		count := 1 // That it has no population.
		if cell.Population != nil {
			count = len(cell.Population.Warnings())
		}
		for len(cell.Warnings) < count && len(warnings) > 0 {
			if strings.HasPrefix(warnings[0], cell.subject()) {
				cell.Warnings = append(cell.Warnings, warnings[0])
			} else {
				s.Warnings = append(s.Warnings, warnings[0])
			}
			warnings = warnings[1:]
		}
	}
	s.Warnings = append(s.Warnings, warnings...)
}

// subject begins every warning about the cell.
func (c *Cell) subject() string { return fmt.Sprintf("train %q", c.Train.Name) }

// compare simulates the population of the cell, which is number index of so many.
func (c *Cell) compare(ctx context.Context, s Settings, index, cells int) (err error) {
	if c.Population == nil {
		return nil
	}
	var comparison dic.Comparison
	if s.Protocol == nil {
		s.Progress.Report(progress.Step{Stage: "checking populations", Done: index, Total: cells})
		comparison, err = c.Population.Check(ctx, s.Workers)
	} else {
		protocol, size := *s.Protocol, len(c.Population.Conductances)
		protocol.Progress = func(step progress.Step) { // It counts the neurons of all the cells.
			step.Done += index * size
			step.Total = cells * size
			s.Progress.Report(step)
		}
		c.Responses, comparison, err = c.Population.Simulate(ctx, protocol)
	}
	c.Comparison = &comparison
	if warning := comparison.Warning(); warning != "" {
		c.Warnings = append(c.Warnings, c.subject()+": "+warning)
	}
	return err
}
