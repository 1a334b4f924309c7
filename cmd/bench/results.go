package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neurofit/reproduce/ledger"
)

// measurements maps "Name unit", as in "Fit cpu-s/op", to its value.
type measurements map[string]float64

// readMeasurements reads the text of a results.txt.
func readMeasurements(results string) measurements {
	measured := measurements{}
	for line := range strings.Lines(results) {
		name, values, _ := parseResult(line)
		for unit, value := range values {
			measured[name+" "+unit] = value
		}
	}
	return measured
}

// parseResult reads one line in the format of Go's benchmarks: a name, a number of
// repeats, and then pairs of a value and its unit. A time in ns is also given in us, ms and s.
//
//	BenchmarkFitTwoCores-2 1 2e9 cpu-ns/op 700 peak-MB
func parseResult(line string) (name string, values map[string]float64, ok bool) {
	fields := strings.Fields(line)
	if len(fields) < 4 || len(fields)%2 != 0 || !strings.HasPrefix(fields[0], "Benchmark") {
		return "", nil, false
	}
	values = map[string]float64{}
	for pair := range slices.Chunk(fields[2:], 2) {
		value, err := strconv.ParseFloat(pair[0], 64)
		if err != nil {
			return "", nil, false
		}
		unit := pair[1]
		values[unit] = value
		if prefix, isTime := strings.CutSuffix(unit, "ns/op"); isTime {
			values[prefix+"us/op"] = value / 1e3
			values[prefix+"ms/op"] = value / 1e6
			values[prefix+"s/op"] = value / 1e9
		}
	}
	name = strings.TrimPrefix(fields[0], "Benchmark")
	name = strings.TrimSuffix(name, "-2") // Go adds the number of threads, if it is over one.
	return name, values, true
}

// judge evaluates each line of a targets.csv.
func (m measurements) judge(targets []byte) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{"quantity", "measured", "target", "outcome"}}
	records, err := csv.NewReader(bytes.NewReader(targets)).ReadAll()
	if err != nil {
		return table, err
	}
	if len(records) == 0 || !slices.Equal(records[0], []string{"quantity", "numerator", "denominator", "target"}) {
		return table, errors.New("the first line must be quantity,numerator,denominator,target")
	}
	for _, record := range records[1:] {
		quantity, numerator, denominator, target := record[0], record[1], record[2], record[3]
		value, wasRun := m.ratio(numerator, denominator)
		if !wasRun {
			table.Add(quantity, "not run", target, "")
			continue
		}
		outcome, err := meets(value, target)
		if err != nil {
			return table, err
		}
		threeDigits, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", value), 64)
		table.Add(quantity, ledger.Number(threeDigits), target, outcome)
	}
	return table, nil
}

// ratio divides one measurement by another, or by 1 if the denominator is empty. It reports whether both exist.
func (m measurements) ratio(numerator, denominator string) (float64, bool) {
	above, hasAbove := m[numerator]
	if denominator == "" {
		return above, hasAbove
	}
	below, hasBelow := m[denominator]
	return above / below, hasAbove && hasBelow
}

// meets returns "met" or "missed" for a target such as "≥ 2.5", and nothing for an empty one.
func meets(value float64, target string) (string, error) {
	if target == "" {
		return "", nil
	}
	var relation string
	var limit float64
	_, err := fmt.Sscan(target, &relation, &limit)
	atLeast, atMost := relation == "≥", relation == "≤"
	switch {
	case err != nil || !atLeast && !atMost:
		return "", fmt.Errorf("the target %q must look like \"≥ 2.5\" or \"≤ 600\"", target)
	case atLeast && value >= limit, atMost && value <= limit:
		return "met", nil
	}
	return "missed", nil
}
