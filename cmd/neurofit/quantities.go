package main

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/internal/num"
	"neurofit/lib/dic"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
)

// quantityTable has a row for each neuron.
type quantityTable struct {
	ids   []string // As the file gives them, or else the rows' numbers from 0.
	names []string
	rows  [][]float64
}

// openTable returns the columns of a table, and warns of the rows that were left out.
func openTable(cmd *cobra.Command, path string) ([]raw.Signal, error) {
	file, err := recfile.Open(path)
	if err != nil {
		return nil, err
	}
	for _, note := range file.Notes {
		warn(cmd, path+": "+note)
	}
	switch {
	case len(file.Sweeps) != 1:
		return nil, fmt.Errorf("%s: it holds sweeps, and no table of quantities; give a row for each neuron", path)
	case file.ShortLine > 0:
		return nil, fmt.Errorf("%s: line %d has too few values; fill every cell", path, file.ShortLine)
	}
	return file.Sweeps[0].Signals, nil
}

// readQuantities reads a table whose titles name quantities of d. It also takes the output of `population`.
func readQuantities(cmd *cobra.Command, path string, d compartment.Description) (quantityTable, error) {
	columns, err := openTable(cmd, path)
	if err != nil {
		return quantityTable{}, err
	}
	return quantitiesOf(cmd, path, columns, d)
}

func quantitiesOf(cmd *cobra.Command, path string, columns []raw.Signal, d compartment.Description) (t quantityTable, _ error) {
	idColumn := findIDs(columns, d)
	for k, column := range columns {
		name, known := quantityTitled(column.Name, d)
		isRowNumber := name == "" && num.CountsUp(column.Values) // pandas and R write one.
		switch {
		case k == idColumn || isRowNumber || name == "" && !num.AnyFinite(column.Values) && column.Labels == nil:
			continue
		case !known && (!num.AnyFinite(column.Values) || raw.NamesCells(name)):
			warn(cmd, fmt.Sprintf("%s: column %d, %.40q, holds no quantity and was left out", path, k, name))
			continue
		case known && hasOtherUnit(column, d.UnitOf(name)):
			return t, fmt.Errorf("%s: %s is in %.40s, but must be in %s; convert that column", path, name, column.Unit, d.UnitOf(name))
		case known && column.Flaw != nil:
			const format = "%s: %s is %.40q on line %d; put a plain number there"
			return t, fmt.Errorf(format, path, name, column.Flaw.Text, column.Flaw.Line)
		case t.rows != nil && len(column.Values) != len(t.rows):
			return t, fmt.Errorf("%s: %s has %d values and %s has %d; give each as many",
				path, name, len(column.Values), t.names[0], len(t.rows))
		}
		if t.names = append(t.names, name); t.rows == nil {
			t.rows = make([][]float64, len(column.Values))
		}
		for i, value := range column.Values {
			t.rows[i] = append(t.rows[i], value)
		}
	}
	if len(t.rows) == 0 || len(t.rows) > dic.MaxNeurons {
		return t, fmt.Errorf("%s: give 1 to %d rows, under titles such as %s", path, dic.MaxNeurons, d.Channels[0].SizeName())
	}
	for i := range t.rows {
		id := strconv.Itoa(i)
		if idColumn >= 0 && i < len(columns[idColumn].Labels) {
			id = columns[idColumn].Labels[i]
		} else if idColumn >= 0 && i < len(columns[idColumn].Values) {
			id = strconv.FormatFloat(columns[idColumn].Values[i], 'f', -1, 64)
		}
		t.ids = append(t.ids, id)
	}
	return t, nil
}

// hasOtherUnit reports whether a row of units gives a column another one than is wanted.
func hasOtherUnit(column raw.Signal, wanted string) bool {
	plain := strings.NewReplacer("²", "2", "^", "", "µ", "u", "μ", "u", "(", "", ")", "", "[", "", "]", "")
	isFromTitle := column.Unit == raw.Column(column.Name, nil).Unit // "g_Na" looks like a current in nA.
	return wanted != "" && column.Unit != "" && !isFromTitle && plain.Replace(column.Unit) != plain.Replace(wanted)
}

// findIDs returns the column titled ID, or else the first that names the neurons, or −1.
func findIDs(columns []raw.Signal, d compartment.Description) int {
	if k := slices.IndexFunc(columns, func(c raw.Signal) bool { return strings.EqualFold(c.Name, "ID") }); k >= 0 {
		return k
	}
	return slices.IndexFunc(columns, func(c raw.Signal) bool {
		_, known := quantityTitled(c.Name, d)
		return !known && (raw.NamesCells(c.Name) || c.Name == "" && c.Labels != nil)
	})
}

// spikeTableOf is the kind of file that `simulate --population` writes. The quantities of d in its titles tell it
// from a user's own table of spike times.
func spikeTableOf(d compartment.Description) filekind.Kind {
	return filekind.Kind{Name: "a simulated population of " + d.Name, Fits: func(head, _ []byte) bool {
		header, _, _ := bytes.Cut(head, []byte("\n"))
		titles := strings.Split(string(header), ",")
		last := len(titles) - 1
		isOther := func(title string) bool { _, known := d.Quantities()[title]; return !known }
		return last > 1 && strings.HasSuffix(titles[0], "ID") && titles[last] == "spiking_times" &&
			!slices.ContainsFunc(titles[1:last], isOther)
	}}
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
