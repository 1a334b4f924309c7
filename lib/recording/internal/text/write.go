package text

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"neurofit/internal/textfile"
	"neurofit/lib/recording/raw"
)

// Write writes columns of equal length as CSV under their names, with as many
// digits as it takes to read the same numbers back. The first number of the last
// row ends in exponent, which is empty or that of a filekind.Traces.
func Write(w io.Writer, columns []raw.Signal, exponent string) error {
	titles := make([]string, len(columns))
	for i, column := range columns {
		titles[i] = textfile.Inert(column.Name)
	}
	if err := csv.NewWriter(w).WriteAll([][]string{titles}); err != nil || len(columns) == 0 {
		return err
	}
	var line []byte
	for row := range columns[0].Values {
		line = line[:0]
		for k, column := range columns {
			if k == 0 && row == len(column.Values)-1 && exponent != "" {
				line = append(strconv.AppendFloat(line, column.Values[row], 'f', -1, 64), exponent...)
			} else {
				line = appendNumber(line, column.Values[row])
			}
			line = append(line, ',')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func appendNumber(line []byte, value float64) []byte {
	if size := math.Abs(value); size >= 1 && size < 1e15 {
		return strconv.AppendFloat(line, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(line, value, 'g', -1, 64)
}
