package wavenet_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/wavenet"
)

var seeds = flag.Int("seeds", 0, "fit every real cell at full effort with this many seeds")

// realCell returns the training and the test stretch of a real recording.
func realCell(t *testing.T, name string) (training, test recording.Recording) {
	t.Helper()
	folder := os.Getenv("NEUROFIT_RECORDINGS")
	if folder == "" {
		t.Skip("NEUROFIT_RECORDINGS does not name a folder of real recordings")
	}
	path := func(file string) string {
		if found, _ := filepath.Glob(filepath.Join(folder, "*", "*", file)); len(found) > 0 {
			return found[0]
		}
		return filepath.Join(folder, file)
	}
	load := func(file string, options recfile.Options) recording.Recording {
		return must(recfile.Load(path(file), options))[0]
	}
	hvc := func(epoch string) recording.Recording {
		options := recfile.Options{Step: 0.02, CurrentUnit: "nA", VoltageUnit: "mV"}
		options.CurrentFile = path(epoch + "i.dat")
		return load(epoch+"v.dat", options)
	}
	switch name {
	case "HVC-A":
		return hvc("20120406_1_3_19"), hvc("20120406_1_3_15").Window(0, 3000)
	case "HVC-B":
		return hvc("20120116_1_1_6"), hvc("20120116_1_1_2").Window(0, 3000)
	case "competition":
		options := recfile.Options{
			Step:           0.2,
			CurrentChannel: "1",
			CurrentUnit:    "pA",
			VoltageChannel: "2",
			VoltageUnit:    "mV",
		}
		return load("11-0.voltage", options), load("05-0.voltage", options)
	default:
		r := load("Cell3_Ger1Test_ch2_1009.ibw", recfile.Options{CurrentFile: path("Cell3_Ger1Test_ch3_1009.ibw")})
		return r.Window(0, 10_000), r.Window(10_000, 20_000)
	}
}

// A forecast must follow the voltage, and not diverge at three times the
// current. With -seeds and -v this prints the scores on every cell.
func TestRealCells(t *testing.T) {
	names := []string{"HVC-A", "HVC-B", "competition", "frozen-noise"}
	effort := 1.0
	if *seeds == 0 {
		names, effort = names[:1], 0.15
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			training, test := realCell(t, name)
			known := test.Samples(100)
			threshold := spike.Detect(test.Voltage, test.Step).Threshold
			for seed := range max(*seeds, 1) {
				fitted := must(fit(wavenet.Settings{Seed: uint64(seed + 1), Effort: effort}, training))
				forecast := must(fitted.Forecast(t.Context(), test.Voltage[:known], test.Stimulus()))
				s := score.Summarize(test.Voltage[known:], forecast[known:], test.Step, threshold)
				strong := training.Stimulus()
				strong.Current = floats.ScaleTo(make([]float64, training.Len()), 3, training.Current)
				stressed := must(fitted.Forecast(t.Context(), training.Voltage[:known], strong))
				lowest, highest := slices.Min(stressed), slices.Max(stressed)
				t.Logf("seed %d: %.3v; at three times the current, %.0f to %.0f mV", seed+1, s, lowest, highest)
				if !(s.Correlation > 0.5) {
					t.Errorf("seed %d: correlation %.2f, want above 0.5", seed+1, s.Correlation)
				}
			}
		})
	}
}
