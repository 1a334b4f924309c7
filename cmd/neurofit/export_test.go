package main

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"

	"github.com/rogpeppe/go-internal/testscript"
)

// simulatorParams puts NEURON and pyNeuroML on the scripts' path.
func simulatorParams(t *testing.T, dir string) testscript.Params {
	environment := os.Getenv("NEUROFIT_SIMULATORS")
	if environment == "" {
		t.Skip("needs NEURON and pyNeuroML; `make test-export` runs it")
	}
	params := scriptParams(t, dir)
	setup := params.Setup
	params.Setup = func(env *testscript.Env) error {
		env.Setenv("PATH", filepath.Join(environment, "bin")+string(os.PathListSeparator)+env.Getenv("PATH"))
		env.Setenv("HOME", env.WorkDir)
		return setup(env)
	}
	return params
}

// TestExportsInSimulators takes its expected values from the real NEURON and jLEMS.
func TestExportsInSimulators(t *testing.T) {
	testscript.Run(t, simulatorParams(t, filepath.Join("testdata", "export")))
}

// TestExportTutorial runs the shell blocks of the tutorial on its recording.
func TestExportTutorial(t *testing.T) {
	params := simulatorParams(t, t.TempDir())
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	var cell string
	_ = filepath.WalkDir(os.Getenv("NEUROFIT_RECORDINGS"), func(path string, _ os.DirEntry, _ error) error {
		if filepath.Base(path) == "18713001.abf" {
			cell = path
		}
		return nil
	})
	if cell == "" {
		t.Skip("needs 18713001.abf under NEUROFIT_RECORDINGS")
	}
	script := "cp '" + cell + `' cell.abf
exec sh -e tutorial.sh
stdout '^PASS'
agree forecast.csv in-neuron.csv 5
-- tutorial.sh --
`
	for _, rest := range strings.Split(string(page), "```sh\n")[1:] {
		block, _, _ := strings.Cut(rest, "```")
		script += block
	}
	if err := os.WriteFile(filepath.Join(params.Dir, "tutorial.txtar"), []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, params)
}

// agree OURS THEIRS FEWEST checks that two files have as many spikes, at least FEWEST, within 0.2 ms of each other.
func agree(ts *testscript.TestScript, _ bool, args []string) {
	var times [2][]float64
	for k, path := range args[:2] {
		options := recfile.Options{CurrentChannel: "none"}
		if filepath.Ext(path) == ".dat" { // From jLEMS.
			options.TimeUnit = "s"
			options.VoltageUnit = "V"
			options.Resample = 0.01
		}
		sweeps, err := recfile.Load(ts.MkAbs(path), options)
		ts.Check(err)
		times[k] = spikesOf(sweeps)
	}
	fewest, err := strconv.Atoi(args[2])
	ts.Check(err)
	if len(times[0]) != len(times[1]) || len(times[0]) < fewest {
		ts.Fatalf("%d spikes against %d, of at least %d", len(times[0]), len(times[1]), fewest)
	}
	worst := 0.0
	for i, ours := range times[0] {
		worst = max(worst, math.Abs(ours-times[1][i]))
	}
	ts.Logf("AGREE %s: %d spikes, worst shift %.4f ms", args[1], len(times[0]), worst)
	if !(worst <= 0.2) {
		ts.Fatalf("a spike is %g ms off", worst)
	}
}

func spikesOf(sweeps []recording.Recording) (times []float64) {
	for _, sweep := range sweeps {
		times = append(times, spike.Crossings(sweep.Voltage, sweep.Step, -15)...)
	}
	return times
}
