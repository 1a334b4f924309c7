package main

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
)

// runPopulation writes the spike times of a neuron d for each row of a table. s gives the default stimulus.
func (f simulateFlags) runPopulation(cmd *cobra.Command, s simulation, d compartment.Description) error {
	kind := spikeTableOf(d)
	if err := f.check(cmd, kind); err != nil {
		return err
	}
	drive, err := f.drive(cmd, s)
	if err != nil {
		return err
	}
	table, err := readQuantities(cmd, f.population, d)
	if err != nil {
		return err
	}
	if err := checkUnit(d, drive); err != nil {
		return err
	}
	p := protocolFor(drive, populationStep(d), len(table.rows))
	if err := checkSimulationSize(p, len(table.rows)); err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	p.Threshold = &f.threshold
	p.Progress = display.Report
	responses, err := population.SimulateDescribed(cmd.Context(), d, table.names, table.rows, p)
	display.Clear()
	if err != nil {
		return inFile(f.population, err)
	}
	fill := func(w io.Writer) error {
		return spike2pop.WriteSpikes(w, table.ids, table.names, table.rows, responses)
	}
	return write(cmd, output{path: f.output, kind: kind, fill: fill})
}

// populationStep returns the longest step that suits d, in ms.
func populationStep(d compartment.Description) float64 {
	for _, channel := range d.Channels {
		if slices.ContainsFunc(channel.Gates, compartment.Gate.Instantaneous) {
			return 0.005 // Such a gate lags half a step.
		}
	}
	return 0.025
}

// spikeTableOf is the kind of file that `simulate --population` writes. Its titles are ID, quantities of d,
// and spiking_times. The quantities tell it from a user's own table of spike times.
func spikeTableOf(d compartment.Description) filekind.Kind {
	quantities := d.Quantities()
	isUnknown := func(title string) bool {
		_, known := quantities[title]
		return !known
	}
	fits := func(head, _ []byte) bool {
		header, _, _ := bytes.Cut(head, []byte("\n"))
		titles := strings.Split(string(header), ",")
		if len(titles) < 3 {
			return false
		}
		first, middle, last := titles[0], titles[1:len(titles)-1], titles[len(titles)-1]
		startsWithID := strings.HasSuffix(first, "ID") // A byte-order mark may come before it.
		return startsWithID && !slices.ContainsFunc(middle, isUnknown) && last == "spiking_times"
	}
	return filekind.Kind{Name: "a simulated population of " + d.Name, Fits: fits}
}
