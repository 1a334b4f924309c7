package report

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"

	printed "neurofit/data/rpda"
	"neurofit/reproduce/internal/each"
)

// paperTable is one of the paper's tables as printed: its columns by name.
type paperTable map[string][]string

func readPaperTable(number int) (paperTable, error) {
	file, err := printed.Tables.Open(fmt.Sprintf("table%d.csv", number))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, err
	}
	table := paperTable{}
	for _, row := range rows[1:] {
		for i, name := range rows[0] {
			table[name] = append(table[name], row[i])
		}
	}
	return table, nil
}

// number returns an entry as a number, or NaN, which meets no criterion.
func (t paperTable) number(column string, row int) float64 {
	value, err := strconv.ParseFloat(t[column][row], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func (t paperTable) numbers(column string) []float64 {
	return each.Upto(len(t[column]), func(row int) float64 { return t.number(column, row) })
}

func (t paperTable) largest(column string) float64 { return slices.Max(t.numbers(column)) }
