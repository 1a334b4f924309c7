package report

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/fortests/matfile"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// savedTrial is a trial of the simulated circuit, which stands in for one of the authors'.
type savedTrial struct {
	cells  recording.Circuit
	inward [2][]float64 // The synaptic currents.
}

func simulateTrial(t *testing.T, kind int) savedTrial {
	t.Helper()
	cells, inward, err := paper.Trial(t.Context(), kind, 40_000, uint64(1+kind))
	if err != nil {
		t.Fatal(err)
	}
	return savedTrial{cells, inward}
}

func scaled(factor float64, values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

// The places of the variables that savedTrial.variables returns.
const (
	firstVoltage = iota
	secondVoltage
	firstCurrent
	secondCurrent
	temp
)

// variables lays the trial out as the authors' DataUtilities.jl reads it.
func (s savedTrial) variables() []matfile.Variable {
	return []matfile.Variable{
		firstVoltage:  {Name: "V1", Columns: [][]float64{s.cells[0].Voltage}},
		secondVoltage: {Name: "V2", Columns: [][]float64{s.cells[1].Voltage}},
		firstCurrent:  {Name: "I1", Columns: [][]float64{s.cells[0].Current}},
		secondCurrent: {Name: "I2", Columns: [][]float64{s.cells[1].Current}},
		temp:          {Name: "Temp", Columns: [][]float64{scaled(-1, s.inward[0]), scaled(-1, s.inward[1])}},
	}
}

// putRecordings names a new folder of recordings, with the first so many of the authors' files in a folder of it.
func putRecordings(t *testing.T, contents ...[]byte) (folder string) {
	t.Helper()
	root := t.TempDir()
	t.Setenv(recordings.Variable, root)
	t.Setenv(store.Variable, t.TempDir())
	t.Setenv("NEUROFIT_DEVICE", "cpu")
	folder = filepath.Join(root, "crab")
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	for k, content := range contents {
		if err := os.WriteFile(filepath.Join(folder, paper.AuthorsFiles[k]), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestTheAuthorsRecordingsAreFoundFittedAndJudged(t *testing.T) {
	first, second := simulateTrial(t, 0), simulateTrial(t, 1)
	for version, encode := range map[string]func(...matfile.Variable) []byte{
		"MAT 5":   matfile.Version5,
		"MAT 7.3": matfile.Version73,
	} {
		t.Run(version, func(t *testing.T) {
			putRecordings(t, encode(first.variables()...), encode(second.variables()...))
			study, err := paper.NewStudy(scale.Quick)
			if err != nil && strings.Contains(err.Error(), "needs the HDF5 library") {
				t.Skip(err)
			} else if err != nil {
				t.Fatal(err)
			}
			r := fitBriefly(t, study)
			expectLastQuarter(t, r.Test, first)
			expectThePapersProcedure(t, r)
		})
	}
}

// fitBriefly trains the model with the prior on a few samples.
func fitBriefly(t *testing.T, study paper.Study) (r Results) {
	t.Helper()
	jobs := study.JobsOf(paper.WithPrior())
	jobs[0].Size = paper.Size{Epochs: 3, Thinning: 50, Snapshots: 3}
	fits, err := paper.FitsOf(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	r.Study = study
	if r.Fits, err = Test(t.Context(), fits); err != nil {
		t.Fatal(err)
	}
	if r.Test, err = study.FirstSegment(t.Context()); err != nil {
		t.Fatal(err)
	}
	return r
}

// expectLastQuarter holds a segment to the end of a trial, whose voltages alone are filtered, and only once.
func expectLastQuarter(t *testing.T, got paper.Segment, trial savedTrial) {
	t.Helper()
	for cell, whole := range trial.cells {
		from := whole.Len() * 3 / 4
		for name, same := range map[string]bool{
			"voltage":          slices.Equal(got.Cells[cell].Voltage, rmm.Smooth(whole.Voltage, 0.1)[from:]),
			"current":          slices.Equal(got.Cells[cell].Current, whole.Current[from:]),
			"synaptic current": slices.Equal(got.Synaptic[cell], trial.inward[cell][from:]),
		} {
			if !same {
				t.Errorf("the %s of cell %d is not that of the first trial's last quarter", name, cell+1)
			}
		}
	}
}

func expectThePapersProcedure(t *testing.T, r Results) {
	t.Helper()
	fit := r.Fits[0]
	best := slices.Max(each.Of(fit.Curve, func(p paper.Point) float64 { return p.Scores[0] }))
	if fit.testScore() != best {
		t.Errorf("the score is %g, but the best snapshot validated with %g", fit.testScore(), best)
	}
	// The prior can only inhibit, so even this fit follows a true current of the right sign and cell.
	driven, err := paper.Observe(t.Context(), []paper.Job{fit.Job}, 1)
	if err != nil || !(driven[0][0].Correlation > 0.5) {
		t.Errorf("from the measured voltages: %+v, error %v", driven, err)
	}
	for _, row := range append(r.ConductanceClaims(), r.againstTrueCurrents(r.claim("currents", "", "", ""))) {
		needsEquations := strings.HasPrefix(row.ID, "rmm-true-")
		if row.Data != ledger.PaperData || (row.Verdict == ledger.Skipped) != needsEquations {
			t.Errorf("%s is %s on %s data", row.ID, row.Verdict, row.Data)
		}
	}
}

func TestTheSynapticCurrentsMayBeStoredWithEitherSign(t *testing.T) {
	trial := simulateTrial(t, 0)
	variables := trial.variables()
	variables[temp].Columns = trial.inward[:]
	putRecordings(t, matfile.Version5(variables...), matfile.Version5(variables[:temp]...))
	study, err := paper.NewStudy(scale.Quick)
	if err != nil {
		t.Fatal(err)
	}
	segment, err := study.FirstSegment(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	expectLastQuarter(t, segment, trial)
}

func expectRefusal(t *testing.T, words ...string) {
	t.Helper()
	_, err := paper.NewStudy(scale.Quick)
	for _, want := range words {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestAnotherLayoutIsExplained(t *testing.T) {
	trial := simulateTrial(t, 0)
	good, voltage := matfile.Version5(trial.variables()...), trial.cells[1].Voltage
	steady := func(value float64) []float64 { return slices.Repeat([]float64{value}, len(voltage)) }
	for want, change := range map[string]func([]matfile.Variable){
		"no V1 among Vm, V2":     func(v []matfile.Variable) { v[firstVoltage].Name = "Vm" },
		"no Temp[0] among":       func(v []matfile.Variable) { v[temp].Columns = v[temp].Columns[:1] },
		"I2 has 10 samples":      func(v []matfile.Variable) { v[secondCurrent].Columns[0] = voltage[:10] },
		"I1 is NaN at sample 1":  func(v []matfile.Variable) { v[firstCurrent].Columns[0] = steady(math.NaN()) },
		"the mean of V2 is -0.0": func(v []matfile.Variable) { v[secondVoltage].Columns[0] = scaled(1e-3, voltage) },
		"column 1 of Temp":       func(v []matfile.Variable) { slices.Reverse(v[temp].Columns) },
		"column 2 of Temp":       func(v []matfile.Variable) { v[temp].Columns[1] = steady(11) }, // °C.
		"it lasts 10 s": func(v []matfile.Variable) {
			for _, k := range []int{firstVoltage, firstCurrent} {
				v[k].Columns[0] = v[k].Columns[0][:100_001]
			}
		},
	} {
		variables := trial.variables()
		change(variables)
		putRecordings(t, matfile.Version5(variables...), good)
		expectRefusal(t, want, paper.AuthorsFiles[0], "V1 and V2 in mV")
	}
	putRecordings(t, good, good[:len(good)/2])
	expectRefusal(t, paper.AuthorsFiles[1], "truncated")
}

func TestOneTrialAloneOrTwoCopiesAreRefused(t *testing.T) {
	folder := putRecordings(t, nil)
	expectRefusal(t, "but no rtxi_data_Trial5.mat")
	if err := os.CopyFS(folder+" again", os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	expectRefusal(t, "keep one of them")

	putRecordings(t)
	if study, err := paper.NewStudy(scale.Quick); err != nil || !study.Source.Simulated() {
		t.Errorf("with neither file the source is %+v, error %v", study.Source, err)
	}
}
