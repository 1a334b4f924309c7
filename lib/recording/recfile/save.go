package recfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/parquet"
	"neurofit/lib/recording/internal/text"
	"neurofit/lib/recording/raw"
)

// Save writes rec as time_ms, current_nA (or current_uA_per_cm2) and voltage_mV, followed by a column for each extra
// series. The file is Parquet if its name ends in .parquet, and CSV otherwise. It appears whole or not at all, and
// replaces only a file that Save or `neurofit convert` wrote.
func Save(path string, rec recording.Recording, extra ...recording.Series) error {
	return SaveCircuit(path, recording.Circuit{rec}, extra...)
}

// SaveCircuit is Save for several cells, whose columns are numbered from 1:
// current_1_nA, voltage_1_mV, current_2_nA and so on.
func SaveCircuit(path string, circuit recording.Circuit, extra ...recording.Series) error {
	return filekind.Converted.Write(path, Encode(path, filekind.Converted, []recording.Circuit{circuit}, extra...))
}

// SaveSweeps is Save for several sweeps, which follow each other in one table
// with a last column, sweep, that counts them from 0.
func SaveSweeps(path string, sweeps []recording.Circuit) error {
	return filekind.Converted.Write(path, Encode(path, filekind.Converted, sweeps))
}

// Encode returns what writes sweeps as a table of one kind, in the format that path asks for.
// The extra series need a single sweep.
func Encode(path string, kind filekind.Traces, sweeps []recording.Circuit, extra ...recording.Series) atomicfile.Fill {
	return func(w io.Writer) error {
		columns, err := columnsOfSweeps(sweeps, extra)
		if err != nil {
			return err
		}
		switch extension := strings.ToLower(filepath.Ext(path)); extension {
		case ".parquet", ".pq":
			return parquet.Write(w, columns, kind.Creator)
		case ".abf", ".atf", ".nwb", ".h5", ".ibw", ".mat", ".npy", ".npz", ".xlsx", ".json", ".gz":
			return fmt.Errorf("%s files are not written; end the name in .csv or .parquet", extension)
		}
		return text.Write(w, columns, kind.Exponent)
	}
}

func columnsOfSweeps(sweeps []recording.Circuit, extra []recording.Series) (all []raw.Signal, err error) {
	switch len(sweeps) {
	case 0:
		return nil, errors.New("there are no sweeps")
	case 1:
		return columnsOf(sweeps[0], extra)
	}
	for number, circuit := range sweeps {
		columns, err := columnsOf(circuit, nil)
		if err != nil {
			return nil, err
		}
		numbers := slices.Repeat([]float64{float64(number)}, circuit[0].Len())
		columns = append(columns, raw.Signal{Name: "sweep", Values: numbers})
		if number == 0 {
			all = columns
			continue
		}
		if !slices.EqualFunc(all, columns, func(a, b raw.Signal) bool { return a.Name == b.Name }) {
			return nil, fmt.Errorf("%s has other channels than the first sweep; write it on its own", circuit[0].Name)
		}
		for i := range all {
			all[i].Values = append(all[i].Values, columns[i].Values...)
		}
	}
	return all, nil
}

func columnsOf(circuit recording.Circuit, extra []recording.Series) ([]raw.Signal, error) {
	if len(circuit) == 0 {
		return nil, errors.New("there is no recording")
	}
	columns := []raw.Signal{{Name: "time_ms"}}
	add := func(name string, values []float64) {
		columns = append(columns, raw.Signal{Name: name, Values: slices.Clip(values)})
	}
	for i, cell := range circuit {
		if err := cell.Check(); err != nil {
			return nil, err
		}
		if !recording.SameStep(cell.Step, circuit[0].Step) {
			return nil, errors.New("the cells have different time steps")
		}
		number := ""
		if len(circuit) > 1 {
			number = fmt.Sprintf("%d_", i+1)
		}
		if cell.Current != nil {
			add("current_"+number+string(cell.Unit), cell.Current)
		}
		if cell.Voltage != nil {
			add("voltage_"+number+"mV", cell.Voltage)
		}
	}
	for _, series := range extra {
		add(strings.TrimSuffix(series.Name+"_"+asciiUnit.Replace(series.Unit), "_"), series.Values)
	}
	columns[0].Values = timesOf(circuit[0])
	samples := circuit[0].Len()
	for i, column := range columns {
		if len(column.Values) != samples {
			const unequal = "%s has %d samples but the recording has %d"
			return nil, fmt.Errorf(unequal, column.Name, len(column.Values), samples)
		}
		if slices.ContainsFunc(columns[:i], func(other raw.Signal) bool { return other.Name == column.Name }) {
			return nil, fmt.Errorf("two columns are named %s", column.Name)
		}
	}
	return columns, nil
}

var asciiUnit = strings.NewReplacer("µ", "u", "²", "2", "/", "_per_")

// timesOf rounds the times to about a billionth of a step, so that 3 × 0.1 is
// written as 0.3.
func timesOf(rec recording.Recording) []float64 {
	scale := math.Pow(10, 9-math.Ceil(math.Log10(rec.Step)))
	for max(math.Abs(rec.Start), math.Abs(rec.Time(rec.Len())))*scale > 1e14 && scale*rec.Step > 1e4 {
		scale /= 10
	}
	times := make([]float64, rec.Len())
	for i := range times {
		times[i] = math.Round(rec.Time(i)*scale) / scale
	}
	return times
}
