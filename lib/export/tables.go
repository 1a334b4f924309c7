package export

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"

	"neurofit/lib/recording"
)

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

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
			rows = append(rows, []string{fmt.Sprintf("%.10g", r.Time(i)), exact(r.Current[i]), fmt.Sprintf("%.4f", v), strconv.Itoa(k)})
		}
	}
	return table(rows)
}
