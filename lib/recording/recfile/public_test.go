package recfile_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
)

// public returns the path of a public recording, or skips the test.
func public(t *testing.T, name string) (path string) {
	t.Helper()
	root := os.Getenv("NEUROFIT_RECORDINGS")
	if root == "" {
		t.Skip("set NEUROFIT_RECORDINGS to a folder with the public recordings")
	}
	err := fs.WalkDir(os.DirFS(root), ".", func(found string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == name {
			path = filepath.Join(root, found)
		}
		return err
	})
	if err != nil || path == "" {
		t.Skipf("%s is not under %s", name, root)
	}
	if strings.HasSuffix(name, ".nwb") {
		readertest.NeedHDF5(t)
	}
	return path
}

// These cells got one step from 700 to 2700 ms in each sweep, and their measured currents hold large artefacts.
func TestRealStepsAreLevelledWhole(t *testing.T) {
	parent := filepath.Dir(filepath.Dir(public(t, "X_IDrest_ch0_326.ibw")))
	for _, files := range []string{
		"C060109A1-SR-C1/*_3[2-4]?.ibw",
		"C060109A1-SR-C1/*_3[78]?.ibw",
		"C060114A5-SR-C1",
		"C061128A4-SR-C1",
		"C080501A5-SR-C1",
	} {
		sweeps, err := recfile.LoadAll(recfile.Input{Path: filepath.Join(parent, files)})
		if err != nil {
			t.Fatal(err)
		}
		for _, sweep := range sweeps {
			levels, onset := slices.Compact(slices.Clone(sweep.Current)), sweep.Samples(700)
			if len(levels) != 3 || sweep.Current[onset-8] != levels[0] || sweep.Current[onset+8] != levels[1] {
				t.Errorf("%s has %d levels", sweep.Name, len(levels))
			}
		}
	}
}

func TestPublicFilesMatchIndependentReaders(t *testing.T) {
	table, err := os.Open("testdata/public.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	reader := csv.NewReader(table)
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	byFile := map[string][][]string{}
	for _, row := range rows[1:] {
		byFile[row[0]] = append(byFile[row[0]], row)
	}
	for name, rows := range byFile {
		t.Run(name, func(t *testing.T) {
			file, err := recfile.Open(public(t, name))
			if err != nil {
				t.Fatal(err)
			}
			for _, row := range rows {
				checkSignal(t, file, row)
			}
		})
	}
}

func checkSignal(t *testing.T, file *raw.File, row []string) {
	number := func(text string) float64 {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	sweep := file.Sweeps[int(number(row[1]))]
	signal := sweep.Signals[int(number(row[2]))]
	where := fmt.Sprintf("sweep %s, channel %s", row[1], row[2])
	if row[3] != "" && signal.Unit != row[3] || row[4] != "" && !(math.Abs(sweep.Step/number(row[4])-1) < 1e-6) {
		t.Errorf("%s: unit %q and step %g ms, want %q and %s", where, signal.Unit, sweep.Step, row[3], row[4])
	}
	if len(signal.Values) != int(number(row[5])) {
		t.Fatalf("%s: %d samples, want %s", where, len(signal.Values), row[5])
	}
	tolerance := 1e-5 * max(-number(row[7]), number(row[8]))
	check := func(what string, got float64, want string) {
		if !(math.Abs(got-number(want)) <= tolerance) {
			t.Errorf("%s: %s = %.7g, want %s", where, what, got, want)
		}
	}
	check("mean", stat.Mean(signal.Values, nil), row[6])
	check("min", slices.Min(signal.Values), row[7])
	check("max", slices.Max(signal.Values), row[8])
	for point := range strings.FieldsSeq(row[9]) {
		index, want, _ := strings.Cut(point, ":")
		check("sample "+index, signal.Values[int(number(index))], want)
	}
}

// The counts are upward crossings of 0 mV, made in NumPy. They show that the
// right channel was chosen, in the right unit and order of sweeps.
func TestPublicRecordingsLoad(t *testing.T) {
	sampled, indexed := recfile.Options{Step: 0.02, CurrentUnit: "nA"}, recfile.Options{Step: 0.2, CurrentUnit: "pA"}
	for _, c := range []struct {
		name, current string
		opts          recfile.Options
		step          float64
		crossings     []int
		noCurrent     bool
	}{
		{"20120406_1_3_14v.dat", "20120406_1_3_14i.dat", sampled, 0.02, []int{64}, false},
		{"20120406_1_3_15v.dat", "20120406_1_3_15i.dat", sampled, 0.02, []int{65}, false},
		{"20120406_1_3_19v.dat", "20120406_1_3_19i.dat", sampled, 0.02, []int{62}, false},
		{"20120116_1_1_1v.dat", "20120116_1_1_1i.dat", sampled, 0.02, []int{6}, false},
		{"20120116_1_1_2v.dat", "20120116_1_1_2i.dat", sampled, 0.02, []int{10}, false},
		{"20120116_1_1_6v.dat", "20120116_1_1_6i.dat", sampled, 0.02, []int{10}, false},
		{"Cell3_Ger1Elec_ch2_1007.ibw", "Cell3_Ger1Elec_ch3_1007.ibw", recfile.Options{}, 0.1, []int{0}, false},
		{"Cell3_Ger1Test_ch2_1009.ibw", "Cell3_Ger1Test_ch3_1009.ibw", recfile.Options{}, 0.1, []int{224}, false},
		{"Cell3_Ger1Test_ch2_1010.ibw", "Cell3_Ger1Test_ch3_1010.ibw", recfile.Options{}, 0.1, []int{220}, false},
		{"Cell3_Ger1Test_ch2_1011.ibw", "Cell3_Ger1Test_ch3_1011.ibw", recfile.Options{}, 0.1, []int{221}, false},
		{"Cell3_Ger1Test_ch2_1012.ibw", "Cell3_Ger1Test_ch3_1012.ibw", recfile.Options{}, 0.1, []int{226}, false},
		{"B95_Ch3_IDRest_107.ibw", "B95_Ch0_IDRest_107.ibw", recfile.Options{}, 0.25, []int{9}, false},
		{name: "04-0.voltage", opts: indexed, step: 0.2, crossings: []int{606}},
		{name: "05-0.voltage", opts: indexed, step: 0.2, crossings: []int{45}},
		{name: "11-0.voltage", opts: indexed, step: 0.2, crossings: []int{212}},
		{name: "11-1.voltage", opts: indexed, step: 0.2, crossings: []int{216}},
		{name: "PYR5_rebound.abf", step: 0.1, crossings: []int{2, 4, 3, 4, 5, 5, 3, 4, 4, 5}},
		{
			name:      "FergusonEtAl2015_PYR5_rebound.nwb",
			opts:      recfile.Options{Sweeps: []int{0, 9}},
			step:      0.1,
			crossings: []int{5, 2},
		},
		{
			name:      "LantyerEtAl2018_180817_ME_9_CC.nwb",
			opts:      recfile.Options{Sweeps: []int{0, 9}},
			step:      0.05,
			crossings: []int{0, 46},
		},
		{name: "File_axon_3.abf", step: 0.05, crossings: []int{3, 6, 6, 14, 13}},
		{name: "File_axon_5.abf", step: 0.05, crossings: []int{0, 0, 0, 0, 0, 0, 2, 2, 3}},
		{name: "17o05027_ic_ramp.abf", step: 0.05, crossings: []int{6, 9}},
		{name: "190619B_0003.abf", step: 0.1, crossings: []int{0, 0, 0, 0, 3, 6, 8, 12, 9, 2}},
		{name: "171116sh_0017.abf", step: 0.1, crossings: []int{0, 0, 0}},
		{name: "2020_07_29_0062.abf", step: 0.1, crossings: []int{0}},
		{name: "intra_spike.npy", opts: recfile.Options{Step: 0.05}, step: 0.05, crossings: []int{20}, noCurrent: true},
		{
			name:      "Cell10_0003_190620_Pulses_SeriesData4_DSF_5.csv",
			opts:      recfile.Options{ResampleUneven: true, CurrentChannel: "2", CurrentUnit: "nA"},
			step:      0.04,
			crossings: []int{3},
		},
		{name: "traceascii_C010302A1_IDRest_80.asc", step: 0.25, crossings: []int{15}},
		{name: "zero_ISI_log_slope_skip95824004.abf.csv", step: 0.1, crossings: []int{3}, noCurrent: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.current != "" {
				c.opts.CurrentFile = public(t, c.current)
			}
			sweeps, err := recfile.Load(public(t, c.name), c.opts)
			if err != nil {
				t.Fatal(err)
			}
			var crossings []int
			for _, rec := range sweeps {
				crossings = append(crossings, len(spike.Crossings(rec.Voltage, rec.Step, 0)))
				if rec.Step != c.step || (rec.Current == nil) != c.noCurrent {
					t.Errorf("%s: step %g ms and %d samples of current", rec.Name, rec.Step, len(rec.Current))
				}
			}
			if !slices.Equal(crossings, c.crossings) {
				t.Errorf("crossings = %v, want %v", crossings, c.crossings)
			}
		})
	}
}

// The amplifier's own measurement of the current vouches for the user list.
func TestPublicUserListMatchesMeasuredSteps(t *testing.T) {
	file, err := recfile.Open(public(t, "2020_03_02_0000.abf"))
	if err != nil {
		t.Fatal(err)
	}
	for i, level := range []float64{-200, -150, -100, -50, 0, 25, 50, 100, 150, 200, 250, 300, 350, 400, 500, 600} {
		measured, command := file.Sweeps[i].Signals[1].Values, file.Sweeps[i].Signals[2].Values
		if got := slices.Min(command) + slices.Max(command); got != level {
			t.Errorf("sweep %d steps to %g pA, want %g", i, got, level)
		}
		if r := stat.Correlation(measured, command, nil); level != 0 && !(r > 0.85) {
			t.Errorf("sweep %d: the command correlates with the measured current at only %.2f", i, r)
		}
	}
}

func TestPublicStimulusFileIsMissedAloud(t *testing.T) {
	content, err := os.ReadFile(public(t, "171116sh_0017.abf"))
	alone := filepath.Join(t.TempDir(), "alone.abf")
	if err := errors.Join(err, os.WriteFile(alone, content, 0o600)); err != nil {
		t.Fatal(err)
	}
	_, err = recfile.Load(alone, recfile.Options{})
	if err == nil || !strings.Contains(err.Error(), "sine sweep magnitude 20.abf") {
		t.Errorf("error = %v, want the name of the stimulus file", err)
	}
}

func TestPublicVoltageClampIsRefused(t *testing.T) {
	for _, name := range []string{
		"130618-1-12.abf", "2020_06_16_0001.abf", "18702001-step.abf", "18702001-pulseTrain.abf", "18702001-step.atf",
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := recfile.Load(public(t, name), recfile.Options{}); !errors.Is(err, recfile.ErrVoltageClamp) {
				t.Errorf("error = %v, want voltage clamp", err)
			}
		})
	}
}

func TestPublicSpikeFiles(t *testing.T) {
	seconds, samples := recfile.SpikeOptions{TimeUnit: "s"}, recfile.SpikeOptions{Step: 0.2}
	for _, c := range []struct {
		name          string
		opts          recfile.SpikeOptions
		cells, spikes int
		first         float64 // Of the first cell, ms.
	}{
		{"11-0.spiketimes", samples, 1, 212, 157},
		{"derived_LP_spike_times.txt", seconds, 1, 533, 169.6},
		{"derived_sPK_ctl.txt", seconds, 1, 2232, 122.6},
		{"derived_sPK_bicu.txt", seconds, 1, 2888, 110.2},
		{"Jan1912da02spks.mat", seconds, 102, 11864, 1745.72},
		{"Jan1312da04spks.mat", seconds, 102, 12503, 1394.122},
	} {
		t.Run(c.name, func(t *testing.T) {
			trains, err := recfile.LoadSpikes(public(t, c.name), c.opts)
			if err != nil {
				t.Fatal(err)
			}
			spikes := 0
			for _, train := range trains {
				spikes += len(train.Times)
			}
			if len(trains) != c.cells || spikes != c.spikes {
				t.Errorf("%d spikes of %d cells, want %d of %d", spikes, len(trains), c.spikes, c.cells)
			}
			readertest.Near(t, "first spike", trains[0].Times[:1], 1, []float64{c.first})
		})
	}
}
