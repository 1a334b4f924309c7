package export

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"text/template"

	"neurofit/internal/textfile"
	"neurofit/lib/recording"
)

// exact writes a number with as many digits as it takes to read it back unchanged.
func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// fill executes one of the embedded templates.
func fill[T any](name, text string, functions template.FuncMap, fields T) ([]byte, error) {
	parsed := template.Must(template.New(name).Funcs(functions).Parse(text))
	var filled bytes.Buffer
	err := parsed.Execute(&filled, fields)
	return filled.Bytes(), err
}

// table writes rows as CSV.
func table(rows [][]string) []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // A buffer takes everything.
	return text.Bytes()
}

// referenceTable writes traces as `neurofit convert` would, with the voltage to 0.1 µV.
func referenceTable(sweeps ...recording.Recording) []byte {
	rows := [][]string{{"time_ms", "current_" + string(sweeps[0].Unit), "voltage_mV", "sweep"}}
	for k, r := range sweeps {
		for i, v := range r.Voltage {
			time := fmt.Sprintf("%.10g", r.Time(i))
			voltage := fmt.Sprintf("%.4f", v)
			rows = append(rows, []string{time, exact(r.Current[i]), voltage, strconv.Itoa(k)})
		}
	}
	return table(rows)
}

// populationTable writes a row for each member: its ID, and its values.
func (c Cell) populationTable() []byte {
	idTitle := textfile.MarkFor(c.ids...) + "ID"
	rows := [][]string{append([]string{idTitle}, c.names...)}
	for i, values := range c.rows {
		row := []string{textfile.Inert(c.ids[i])}
		for _, value := range values {
			row = append(row, exact(value))
		}
		rows = append(rows, row)
	}
	return table(rows)
}
