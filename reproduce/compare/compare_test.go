package compare_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"testing"

	"neurofit/lib/recording"
	"neurofit/reproduce/compare"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

func ExampleSplit() {
	sweep := recording.Recording{Step: 1, Unit: recording.Nanoampere}
	for i := range 3000 {
		sweep.Current = append(sweep.Current, 0)
		sweep.Voltage = append(sweep.Voltage, math.Sin(float64(i)))
	}
	problem, err := compare.Split([]recording.Recording{sweep})
	fmt.Println(problem.Train[0].Len(), problem.Test[0].Start, problem.History, err)
	// Output: 2000 2000 100 <nil>
}

func TestNoTestOverlapsItsTraining(t *testing.T) {
	if os.Getenv(recordings.Variable) == "" {
		t.Skip(recordings.Variable + " is not set")
	}
	for _, cell := range compare.Cells(scale.Standard) {
		problem, err := cell.Problem(t.Context())
		if errors.Is(err, recordings.ErrUnavailable) {
			t.Skip(err)
		} else if err != nil {
			t.Fatal(err)
		}
		// Repeats share their stimulus, so their scored part must come after the training.
		_, repeats := problem.Repeatability()
		train, test := problem.Train[0], problem.Test[0]
		if repeats != (len(problem.Test) > 1) {
			t.Errorf("%s: its %d test sweeps are repeats: %t", cell.Name, len(problem.Test), repeats)
		}
		if end := train.Start + train.Duration(); repeats && !(test.Start >= end-1e-6) {
			t.Errorf("%s: trained to %g ms, and tested from %g ms", cell.Name, end, test.Start)
		}
		if !repeats && train.Name == test.Name {
			t.Errorf("%s: trained and tested on %s", cell.Name, train.Name)
		}
	}
}
