package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// runPopulation writes the spike times of a neuron for each row of a table.
func (f simulateFlags) runPopulation(cmd *cobra.Command, d compartment.Description, drive recording.Stimulus) error {
	table, err := readQuantities(cmd, f.population, d)
	if err != nil {
		return err
	}
	step := 0.025 // ms.
	for _, channel := range d.Channels {
		if slices.ContainsFunc(channel.Gates, compartment.Gate.Instantaneous) {
			step = 0.005 // Such a gate lags half a step.
		}
	}
	p, err := protocolFor(d, drive, step, len(table.rows))
	if err = cmp.Or(err, checkSimulationSize(p, len(table.rows))); err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	p.Threshold, p.Progress = &f.threshold, display.Report
	responses, err := population.SimulateDescribed(cmd.Context(), d, table.names, table.rows, p)
	if display.Clear(); err != nil {
		return fmt.Errorf("%s: %w", f.population, err)
	}
	fill := func(w io.Writer) error {
		return spike2pop.WriteSpikes(w, table.ids, table.names, table.rows, responses)
	}
	return write(cmd, output{f.output, f.kind, fill})
}
