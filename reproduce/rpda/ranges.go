package rpda

import (
	"bytes"
	"encoding/csv"
	"errors"
	"slices"
	"strconv"

	printed "neurofit/data/rpda"
	"neurofit/lib/neuron/compartment"
)

// Searched returns a variant of RVLM as the experiments fit it: in the form, and with the ranges of
// pyDSI, the program that the paper used, for the 40 parameters of Table I. An A current keeps our ranges.
func (f Form) Searched(model string) (compartment.Description, error) {
	d, err := f.Describe(model)
	if err != nil {
		return d, err
	}
	text, err := printed.Tables.ReadFile("ranges.csv")
	if err != nil {
		return d, err
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll() // k, parameter, min, max.
	if err != nil {
		return d, err
	}
	for _, p := range d.Parameters() {
		at := slices.IndexFunc(rows, func(row []string) bool { return row[1] == p.Name })
		if at < 0 {
			continue
		}
		var minErr, maxErr error
		p.Min, minErr = strconv.ParseFloat(rows[at][2], 64)
		p.Max, maxErr = strconv.ParseFloat(rows[at][3], 64)
		if err := errors.Join(minErr, maxErr); err != nil {
			return d, err
		}
	}
	return d, d.Check()
}
