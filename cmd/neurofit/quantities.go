package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/num"
	"neurofit/lib/dic"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording/recfile"
)

// readQuantities reads a table whose titles name quantities of d. It also takes the output of `population`.
func readQuantities(cmd *cobra.Command, path string, d compartment.Description) (names []string, rows [][]float64, err error) {
	file, err := recfile.Open(path)
	if err != nil {
		return nil, nil, err
	}
	warn(cmd, file.Notes...)
	for _, sweep := range file.Sweeps {
		for _, column := range sweep.Signals {
			name, known := quantityTitled(column.Name, d)
			switch {
			case !known && slices.Contains([]string{"id", "spiking_times", "simulation_v"}, strings.ToLower(name)):
				continue
			case name == "" && num.CountsUp(column.Values): // pandas and R write one.
				continue
			case !known && !num.AnyFinite(column.Values):
				warn(cmd, fmt.Sprintf("%s: column %.40q holds no numbers and was left out", path, name))
				continue
			case known && column.Flaw != nil:
				return nil, nil, fmt.Errorf("%s: %s is %.40q on line %d; put a plain number there", path, name, column.Flaw.Text, column.Flaw.Line)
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

// quantityTitled returns the quantity of d that a title names, or else the title. Case counts only where it tells two apart.
func quantityTitled(title string, d compartment.Description) (name string, known bool) {
	quantities := d.Quantities()
	spellings := []string{title}
	if strings.HasPrefix(strings.ToLower(title), "g_") {
		spellings = append(spellings, title[:1]+title[2:]) // `population` writes gNa as g_Na.
	}
	for _, spelling := range spellings {
		if _, exact := quantities[spelling]; exact {
			return spelling, true
		}
	}
	var alike []string
	for quantity := range quantities {
		if slices.ContainsFunc(spellings, func(spelling string) bool { return strings.EqualFold(spelling, quantity) }) {
			alike = append(alike, quantity)
		}
	}
	if len(alike) != 1 {
		return title, false
	}
	return alike[0], true
}
