package batch

import (
	"bytes"
	_ "embed" // For the page's template.
	"encoding/csv"
	"html/template"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neurofit/internal/textfile"
	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// column is one number of a cell.
type column struct {
	Title string // In the table.
	Label string // On the page.
	value func(Cell) *float64
}

// Text returns the cell's number with four digits, or nothing if it has none.
func (col column) Text(c Cell) string {
	value := col.value(c)
	if value == nil {
		return ""
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(*value, 'g', 4, 64), 64)
	if *value == float64(int(*value)) { // A count keeps every digit.
		rounded = *value
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func ifRead(value func(Cell) float64) func(Cell) *float64 {
	return func(c Cell) *float64 {
		if c.Sweeps == 0 {
			return nil
		}
		return new(value(c))
	}
}

// ifHeldOut gives a score. One of spikes has no meaning for a cell that never fired.
func ifHeldOut(needsSpikes bool, value func(model.Scores) float64) func(Cell) *float64 {
	return func(c Cell) *float64 {
		if c.HeldOut == nil || needsSpikes && c.HeldOut.Spikes == 0 {
			return nil
		}
		return new(value(*c.HeldOut))
	}
}

// inUnit gives a multiple of a number, for the cells whose current has a unit.
func inUnit(unit recording.CurrentUnit, factor float64, value func(Cell) *float64) func(Cell) *float64 {
	return func(c Cell) *float64 {
		if c.Unit != unit || value(c) == nil {
			return nil
		}
		return new(factor * *value(c))
	}
}

// columnsOf returns the numbers of a row. Those per area are there only if a cell needs them.
func columnsOf(cells []Cell) []column {
	const whole, perArea = recording.Nanoampere, recording.MicroamperePerCm2
	resistance := func(c Cell) *float64 { return c.Passive.Resistance }
	capacitance := func(c Cell) *float64 { return c.Passive.Capacitance }
	heldOut := func(s model.Scores) float64 { return float64(s.Spikes) }
	miscount := func(s model.Scores) float64 { return s.CountError }
	coincidence := func(s model.Scores) float64 { return s.Coincidence }
	columns := []column{
		{"sweeps", "sweeps", ifRead(func(c Cell) float64 { return float64(c.Sweeps) })},
		{"spikes", "spikes", ifRead(func(c Cell) float64 { return float64(c.Spikes) })},
		{"held_out_spikes", "spikes held out", ifHeldOut(false, heldOut)},
		{"held_out_count_error", "count error", ifHeldOut(true, miscount)},
		{"held_out_coincidence_4ms", "coincidence", ifHeldOut(true, coincidence)},
		{"held_out_rmse_mV", "RMSE (mV)", ifHeldOut(false, func(s model.Scores) float64 { return s.RMSE })},
		{"rest_mV", "rest (mV)", func(c Cell) *float64 { return c.Passive.Rest }},
		{"resistance_MOhm", "resistance (MΩ)", inUnit(whole, 1, resistance)},
		{"tau_ms", "τ (ms)", func(c Cell) *float64 { return c.Passive.Tau }},
		{"capacitance_pF", "capacitance (pF)", inUnit(whole, 1000, capacitance)},
		{"sag_mV", "sag (mV)", func(c Cell) *float64 { return c.Passive.Sag }},
	}
	if slices.ContainsFunc(cells, func(c Cell) bool { return c.Unit == perArea }) {
		columns = append(columns,
			column{"resistance_kOhm_cm2", "resistance (kΩ·cm²)", inUnit(perArea, 1, resistance)},
			column{"capacitance_uF_per_cm2", "capacitance (µF/cm²)", inUnit(perArea, 1, capacitance)})
	}
	return columns
}

func tableOf(cells []Cell) []byte {
	columns := columnsOf(cells)
	titles := []string{"cell", "source", "model", "method", "protocol"}
	for _, col := range columns {
		titles = append(titles, col.Title)
	}
	rows := [][]string{append(titles, "warnings", "error")}
	for _, c := range cells {
		row := []string{c.Name, filepath.Base(c.Path), "", c.Method, c.Protocol}
		if c.Method != "" {
			row[2] = c.modelName()
		}
		for _, col := range columns {
			row = append(row, col.Text(c))
		}
		row = append(row, strings.Join(c.Warnings, " | "), c.Error)
		for k, text := range row {
			row[k] = textfile.Inert(strings.ReplaceAll(text, "\n", " "))
		}
		rows = append(rows, row)
	}
	text := bytes.NewBufferString(textfile.MarkFor(slices.Concat(rows...)...))
	_ = csv.NewWriter(text).WriteAll(rows) // A buffer takes everything.
	return text.Bytes()
}

//go:embed page.html
var pageSource string

// pageOf returns a page that needs no script and no network, but only the pictures beside it.
func pageOf(cells []Cell) ([]byte, error) {
	address := func(name string) string { return "./" + url.PathEscape(name) }
	page := template.Must(template.New("page").Funcs(template.FuncMap{"address": address}).Parse(pageSource))
	var text bytes.Buffer
	err := page.Execute(&text, struct {
		Cells   []Cell
		Columns []column
	}{cells, columnsOf(cells)})
	return text.Bytes(), err
}
