package compare_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
	trials "neurofit/reproduce/compare"
)

// firing returns 800 ms of a toy cell that fires so many spikes from 200 ms on, under a step or a sine wave.
func firing(spikes int, level float64, isStep bool) recording.Recording {
	sweep := recording.Recording{Step: 0.5, Unit: recording.Nanoampere}
	for k := range 1600 {
		current := 0.0
		if !isStep {
			current = math.Sin(float64(k) / (20 + level))
		} else if k >= 400 && k < 1400 {
			current = level
		}
		sweep.Current, sweep.Voltage = append(sweep.Current, current), append(sweep.Voltage, -70+current)
	}
	for k := range spikes {
		sweep.Voltage[420+100*k] = 30
	}
	return sweep
}

// In both protocols the weakest sweeps are silent, as they are in a real file.
func TestTheDrawnSweepHasSpikesAndTheMethodsSuitTheProtocol(t *testing.T) {
	for isStep, want := range map[bool]string{
		true:  "Tried under steps of current: passive, gif, iaf, conductance. Left out: ddf, rmm, wavenet, rpda.",
		false: "Tried under a varying current: passive, gif, ddf, rmm, iaf. Left out: wavenet, rpda, conductance.",
	} {
		var sweeps []recording.Recording
		for level, spikes := range []int{0, 0, 0, 2, 4, 6, 8} {
			sweeps = append(sweeps, firing(spikes, float64(level-2), isStep))
		}
		p, err := trials.Split(sweeps)
		if err != nil {
			t.Fatal(err)
		}
		if len(spike.In(p.Test[0]).Times) == 0 {
			t.Errorf("steps %t: the first test sweep has no spikes", isStep)
		}
		if got := trials.Scope(compare.Summarize(p, trials.Suited(p), nil)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestATestWithoutSpikesHasNoCoincidence(t *testing.T) {
	p, err := trials.Split([]recording.Recording{firing(0, 1, false)})
	if err != nil {
		t.Fatal(err)
	}
	passive := compare.Passive()
	result := compare.Summarize(p, []compare.Method{passive}, []compare.Trial{p.Try(t.Context(), passive, 1)})
	if row := result.Table()[1]; !slices.Equal(row[1:4], []string{"–", "–", "0"}) {
		t.Errorf("the row is %q", row)
	}
}

func ExampleNextStep() {
	options := recfile.Options{Step: 0.02, Sweeps: []int{0, 2}, Window: &recfile.Window{From: 5, To: math.Inf(1)}}
	file := recfile.Input{Path: "/Ada's cell.txt", Options: options}
	fmt.Println(trials.NextStep(compare.Result{Trusted: "iaf"}, file))
	fmt.Println(trials.NextStep(compare.Result{}, recfile.Input{Path: "/data/$HOME.abf"}))
	// Output:
	// To fit iaf to all of the file, and to see what it found, run this in neurofit's folder:
	//
	// make build
	// bin/neurofit fit iaf '/Ada'\''s cell.txt' --sweep=0,2 --dt=0.02ms --window=5ms: -o build/your-recording.model
	// bin/neurofit show build/your-recording.model
	// No model can be trusted yet. To check how the file was read, run this in neurofit's folder:
	//
	// make build
	// bin/neurofit info '/data/$HOME.abf'
}
