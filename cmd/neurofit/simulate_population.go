package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/atomicfile"
	"neurofit/lib/dic"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

// runPopulation writes the spike times of a neuron for each row of a table.
func (f simulateFlags) runPopulation(cmd *cobra.Command, d compartment.Description, drive recording.Stimulus) error {
	names, values, err := readQuantities(cmd, f.population, d)
	if err != nil {
		return err
	}
	step := 0.025 // ms.
	for _, channel := range d.Channels {
		if slices.ContainsFunc(channel.Gates, compartment.Gate.Instantaneous) {
			step = 0.005 // Such a gate lags half a step.
		}
	}
	p, err := protocolFor(d, drive, step, len(values))
	if err = cmp.Or(err, checkSimulationSize(p, len(values))); err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	p.Threshold, p.Progress = &f.threshold, display.Report
	responses, err := population.SimulateDescribed(cmd.Context(), d, names, values, p)
	if display.Clear(); err != nil {
		return fmt.Errorf("%s: %w", f.population, err)
	}
	return atomicfile.Write(f.output, func(w io.Writer) error { return spike2pop.WriteSpikes(w, names, values, responses) })
}

// readQuantities reads a table whose titles name quantities of d. It also takes the output of `population`.
func readQuantities(cmd *cobra.Command, path string, d compartment.Description) (names []string, rows [][]float64, err error) {
	file, err := recfile.Open(path)
	if err != nil {
		return nil, nil, err
	}
	warn(cmd, file.Notes...)
	known := d.Quantities()
	for _, sweep := range file.Sweeps {
		for _, column := range sweep.Signals {
			name := column.Name
			if _, exact := known[name]; !exact && strings.HasPrefix(name, "g_") {
				name = strings.Replace(name, "g_", "g", 1)
			}
			if slices.Contains([]string{"id", "spiking_times", "simulation_v"}, strings.ToLower(name)) {
				continue
			}
			if names = append(names, name); rows == nil {
				rows = make([][]float64, len(column.Values))
			}
			for i, value := range column.Values[:min(len(column.Values), len(rows))] {
				rows[i] = append(rows[i], value)
			}
		}
	}
	if len(rows) == 0 || len(rows) > dic.MaxNeurons {
		return nil, nil, fmt.Errorf("%s: give 1 to %d rows, under titles such as %s", path, dic.MaxNeurons, d.Channels[0].SizeName())
	}
	return names, rows, nil
}
