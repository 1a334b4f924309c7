//go:build unix

// Package files times the loading of a long recording from CSV.
package files

import (
	"cmp"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"neurofit/benchmarks/measure"
	"neurofit/internal/atomicfile"
	"neurofit/lib/recording/recfile"
)

const rows = 10_000_000

// BenchmarkLoad reads numbers as a rig's software prints them.
func BenchmarkLoad(b *testing.B) { load(b, "rounded.csv", "time_ms,current_nA,voltage_mV", 6, 1, 1) }

// BenchmarkLoadAllDigits is the hardest case: 17 digits to a number, and units
// that have to be converted.
func BenchmarkLoadAllDigits(b *testing.B) {
	load(b, "full.csv", "time_ms,I (pA),Vm (V)", -1, 1e3, 1e-3)
}

func load(b *testing.B, name, header string, digits int, perNanoampere, perMillivolt float64) {
	path := filepath.Join(cmp.Or(os.Getenv("NEUROFIT_BENCH_DIR"), b.TempDir()), name)
	err := atomicfile.Write(path, func(w io.Writer) error {
		line := []byte(header)
		for i := range rows {
			t := float64(i) / 50
			current := perNanoampere * 0.2 * math.Sin(t/7)
			voltage := perMillivolt * (-65 + 10*math.Sin(t/11))
			line = strconv.AppendFloat(append(line, '\n'), t, 'f', -1, 64)
			line = strconv.AppendFloat(append(line, ','), current, 'g', digits, 64)
			line = strconv.AppendFloat(append(line, ','), voltage, 'g', digits, 64)
			if _, err := w.Write(line); err != nil {
				return err
			}
			line = line[:0]
		}
		return nil
	})
	if err != nil {
		b.Fatal(err)
	}
	measure.Loop(b, func() {
		runtime.GC() // The last round's samples must not count towards the peak.
		if sweeps, err := recfile.Load(path, recfile.Options{}); err != nil || sweeps[0].Len() != rows {
			b.Fatal(err)
		}
	})
	b.ReportMetric(2*8*rows/1e6, "samples-MB") // The voltage and the current.
}
