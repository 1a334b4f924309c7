package rmm

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"neurofit/lib/device"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The expected roots of Eq. 30 come from an independent program in NumPy, which
// counts the unstable eigenvalues of the whole cell along its steady states.
func TestTrueBifurcationsMatchNumPy(t *testing.T) {
	for cell, want := range [][]rmm.Bifurcation{
		{
			{Voltage: -45.862, Frequency: 0.01624},
			{Voltage: -44.517},
			{Voltage: -42.383},
			{Voltage: -34.703, Frequency: 0.6093},
		},
		{
			{Voltage: -47.476, Frequency: 0.00974},
			{Voltage: -46.288},
			{Voltage: -43.640},
			{Voltage: -35.978, Frequency: 0.6193},
		},
	} {
		got := TrueMembrane(cell).Bifurcations(-100, 0)
		if len(got) != len(want) {
			t.Fatalf("cell %d: roots %v, want %v", cell+1, got, want)
		}
		for k, b := range got {
			voltageGap, frequencyGap := math.Abs(b.Voltage-want[k].Voltage), math.Abs(b.Frequency-want[k].Frequency)
			if !(voltageGap < 0.006 && frequencyGap <= 0.005*want[k].Frequency) {
				t.Errorf("cell %d: root %v, want %v", cell+1, b, want[k])
			}
		}
	}
}

func TestAUsersTrialIsDividedWithoutOverlap(t *testing.T) {
	trial, _, err := Trial(t.Context(), 0, 100, 1)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "trial.csv")
	if err := recfile.SaveCircuit(path, trial); err != nil {
		t.Fatal(err)
	}
	source, err := fromFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	d, err := source.load(t.Context(), 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	train, validation, test := d.train[0][1], d.validation[1], d.test[1]
	adjoin := validation.Start == train.Time(600) && math.Abs(test.Start-validation.Time(200)) <= 1e-9
	if train.Len() != 600 || test.Len() != 201 || !adjoin {
		t.Errorf("parts start at %g, %g and %g ms; want 0, 60 and 80", train.Start, validation.Start, test.Start)
	}
}

// The intervals are those of HCO_training.jl and its neighbours in the authors' code.
func TestOnTheAuthorsRecordingsTheirSnapshotsAreScored(t *testing.T) {
	study := Study{Source: Source{Files: AuthorsFiles, Authors: true}, Scale: scale.Standard}
	for v, interval := range map[Variant]int{Forced(50, true): 3, WithPrior(): 3, Shooting(30): 4, Generalised(0): 3} {
		job := study.JobsOf(v)[0]
		want := each.Upto(job.Epochs/interval, func(k int) int { return (k + 1) * interval })
		if got := job.scoredEpochs(); !slices.Equal(got, want) {
			t.Errorf("%+v scores the epochs %v, want one in %d", v, got, interval)
		}
	}
}

// Five gains share a graph, two with six seeds and three with three. So do the two orders of a number of
// batches, with the stronger penalty; and shots of one length, with three other levels of noise.
func TestSettingsOfOneShapeFormATeam(t *testing.T) {
	sizes := map[Variant]int{}
	for _, team := range Teams(SimulatedStudy(scale.Standard).Jobs()) {
		sizes[team[0].Variant] = len(team)
	}
	for v, want := range map[Variant]int{
		Generalised(0): 3*3 + 2*6, Forced(50, false): 3 * 6, Shooting(30): 6 + 3*3, WithPrior(): 6,
	} {
		if sizes[v] != want {
			t.Errorf("the team of %+v has %d fits, want %d", v, sizes[v], want)
		}
	}
	t.Setenv("NEUROFIT_DEVICE", "auto")
	if len(plannedTeams(scale.Standard)) != len(plannedJobs(scale.Standard)) {
		t.Error("for a CPU, jobs were joined")
	}
}

func TestAFitFromADeviceIsLabelledAndServesWithoutIt(t *testing.T) {
	backend, err := accel.Choose(device.XLACPU)
	if err != nil {
		t.Skip(err)
	}
	t.Setenv(store.Variable, t.TempDir())
	jobs := SimulatedStudy(scale.Quick).JobsOf(Forced(10, true))
	jobs[0].Size, jobs[0].Segments = Size{Epochs: 2, Thinning: 64, Snapshots: 1}, 1
	onDevice := WithBackends(t.Context(), func(device.Kind) (rmm.Backend, error) { return backend, nil })
	if err := trainAll(onDevice, jobs); err != nil {
		t.Fatal(err)
	}
	without := WithBackends(t.Context(), func(device.Kind) (rmm.Backend, error) { return nil, errors.New("no card") })
	if fits, err := FitsOf(without, jobs); err != nil || fits[0].Device != "xla-cpu" {
		t.Errorf("%+v (%v)", each.Of(fits, func(f Fit) string { return f.Device }), err)
	}
}

func TestTheLastTwoScoredSnapshotsAreNeighbours(t *testing.T) {
	for _, s := range []scale.Scale{scale.Quick, scale.Standard, scale.Paper} {
		for _, v := range []Variant{Forced(50, true), Shooting(30), Generalised(0)} {
			size := v.Size(s)
			epochs, apart := size.scoredEpochs(), max(size.Epochs/size.snapshotsTaken(), 1)
			rising := slices.IsSorted(epochs) && len(slices.Compact(slices.Clone(epochs))) == size.Snapshots
			if !rising || !slices.Equal(epochs[size.Snapshots-2:], []int{size.Epochs - apart, size.Epochs}) {
				t.Errorf("%+v scores the epochs %v", size, epochs)
			}
		}
	}
}
