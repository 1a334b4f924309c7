package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/num"
	"neurofit/lib/dic"
	"neurofit/lib/dic/survey"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
)

// quantityTable has a row for each neuron.
type quantityTable struct {
	ids   []string // As the file gives them, or else the rows' numbers from 0.
	names []string
	rows  [][]float64

	// From the table of `population --annotated`. Some may be empty.
	warnings     []string // Of each row.
	fileWarnings []string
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
	columns := file.Sweeps[0].Signals
	for k, column := range columns {
		if parts := titleWithUnit.FindStringSubmatch(column.Name); parts != nil {
			columns[k].Name, columns[k].Unit = parts[1], parts[2]
		}
	}
	return columns, nil
}

// titleWithUnit matches a title such as "g_Na (mS/cm2)".
var titleWithUnit = regexp.MustCompile(`^(\w+) \((.+)\)$`)

// readQuantities reads a table whose titles name quantities of d. It also takes the output of `population`.
func readQuantities(cmd *cobra.Command, path string, d compartment.Description) (quantityTable, error) {
	columns, err := openTable(cmd, path)
	if err != nil {
		return quantityTable{}, err
	}
	return quantitiesOf(cmd, path, columns, d)
}

// quantitiesOf makes a table of the columns that hold numbers. It does not check that d has every one of them:
// whoever uses the table does, and names the quantities that d has.
func quantitiesOf(
	cmd *cobra.Command, path string, columns []raw.Signal, d compartment.Description,
) (t quantityTable, _ error) {
	idColumn := findIDs(columns, d)
	isAnnotated := slices.ContainsFunc(columns, func(c raw.Signal) bool { return c.Name == survey.ModelTitle }) &&
		slices.ContainsFunc(columns, func(c raw.Signal) bool { return c.Name == survey.MemberTitle })
	for k, column := range columns {
		name, known := quantityTitled(column.Name, d)
		if k == idColumn || isFiller(column) {
			continue
		}
		if !known && isAnnotated && t.addAnnotation(column) {
			continue
		}
		if !known && (!num.AnyFinite(column.Values) || raw.NamesCells(name)) {
			warn(cmd, fmt.Sprintf("%s: column %d, %.40q, holds no quantity and was left out", path, k, name))
			continue
		}
		if known {
			if err := checkQuantity(column, name, d.UnitOf(name)); err != nil {
				return t, inFile(path, err)
			}
		}
		if err := t.addColumn(name, column.Values); err != nil {
			return t, inFile(path, err)
		}
	}
	if len(t.rows) == 0 || len(t.rows) > dic.MaxNeurons {
		example := d.Channels[0].SizeName()
		return t, fmt.Errorf("%s: give 1 to %d rows, under titles such as %s", path, dic.MaxNeurons, example)
	}
	var ids raw.Signal
	if idColumn >= 0 {
		ids = columns[idColumn]
	}
	for row := range t.rows {
		t.ids = append(t.ids, idOf(ids, row))
	}
	return t, nil
}

// addAnnotation reports whether a column is one that `population --annotated` adds, and keeps any warnings.
func (t *quantityTable) addAnnotation(column raw.Signal) bool {
	switch column.Name {
	case survey.WarningsTitle:
		t.warnings = column.Labels
	case survey.FileWarningsTitle:
		t.fileWarnings = column.Labels
	case survey.MemberTitle, survey.ModelTitle, survey.SeedTitle, survey.LeftOutTitle, "simulation_V", "spiking_times":
	default:
		return false
	}
	return true
}

func (t *quantityTable) addColumn(name string, values []float64) error {
	if t.rows == nil {
		t.rows = make([][]float64, len(values))
	}
	if len(values) != len(t.rows) {
		return fmt.Errorf("%s has %d values and %s has %d; give each as many",
			name, len(values), t.names[0], len(t.rows))
	}
	t.names = append(t.names, name)
	for i, value := range values {
		t.rows[i] = append(t.rows[i], value)
	}
	return nil
}

// isFiller reports whether a column has no title, and is empty or counts the rows, as pandas and R write one.
func isFiller(column raw.Signal) bool {
	isEmpty := !num.AnyFinite(column.Values) && column.Labels == nil
	return column.Name == "" && (isEmpty || num.CountsUp(column.Values))
}

// checkQuantity refuses a column that is not plain numbers in the quantity's unit.
func checkQuantity(column raw.Signal, name, unit string) error {
	if hasOtherUnit(column, unit) {
		return fmt.Errorf("%s is in %.40s, but must be in %s; convert that column", name, column.Unit, unit)
	}
	if flaw := column.Flaw; flaw != nil {
		return fmt.Errorf("%s is %.40q on line %d; put a plain number there", name, flaw.Text, flaw.Line)
	}
	return nil
}

// idOf returns what a column of IDs has in a row, or else the row's number.
func idOf(ids raw.Signal, row int) string {
	switch {
	case row < len(ids.Labels):
		return ids.Labels[row]
	case row < len(ids.Values):
		return strconv.FormatFloat(ids.Values[row], 'f', -1, 64)
	}
	return strconv.Itoa(row)
}

// hasOtherUnit reports whether a row of units gives a column another one than is wanted.
func hasOtherUnit(column raw.Signal, wanted string) bool {
	plain := strings.NewReplacer("²", "2", "^", "", "µ", "u", "μ", "u", "(", "", ")", "", "[", "", "]", "")
	isFromTitle := column.Unit == raw.Column(column.Name, nil).Unit // "g_Na" looks like a current in nA.
	return wanted != "" && column.Unit != "" && !isFromTitle && plain.Replace(column.Unit) != plain.Replace(wanted)
}

// findIDs returns the column titled ID, or else the first that names the neurons, or −1.
func findIDs(columns []raw.Signal, d compartment.Description) int {
	isTitledID := func(c raw.Signal) bool { return strings.EqualFold(c.Name, "ID") }
	if k := slices.IndexFunc(columns, isTitledID); k >= 0 {
		return k
	}
	return slices.IndexFunc(columns, func(c raw.Signal) bool {
		_, known := quantityTitled(c.Name, d)
		return !known && (raw.NamesCells(c.Name) || c.Name == "" && c.Labels != nil)
	})
}

// quantityTitled returns the quantity of d that a title names, or else the title.
// Upper and lower case count only where they tell two quantities apart.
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
		matches := func(spelling string) bool { return strings.EqualFold(spelling, quantity) }
		if slices.ContainsFunc(spellings, matches) {
			alike = append(alike, quantity)
		}
	}
	if len(alike) != 1 {
		return title, false
	}
	return alike[0], true
}
