package store_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"neurofit/lib/progress"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

type walk struct {
	Steps [][]float64 `parquet:",list"`
	End   float64
}

const hangVariable = "STORE_TEST_HANG"

var (
	computed atomic.Int32
	walks    = store.Experiment[uint64, walk]{
		Name: "test/walks", Serial: true, Run: randomWalk,
		Jobs: func(scale.Scale) []uint64 { return []uint64{1, 2, 3, 4, 5} },
	}
)

func randomWalk(_ context.Context, seed uint64) (walk, error) {
	if seed == 4 && os.Getenv(hangVariable) != "" {
		fmt.Println("hanging")
		time.Sleep(time.Minute)
	}
	if seed == 0 {
		return walk{}, errors.New("no seed")
	}
	computed.Add(1)
	random := rand.New(rand.NewPCG(seed, 0))
	a, b := random.NormFloat64(), random.NormFloat64()
	return walk{Steps: [][]float64{{a}, {a, b}}, End: a + b}, nil
}

func freshStore(t *testing.T) string {
	dir := t.TempDir()
	t.Setenv(store.Variable, dir)
	computed.Store(0)
	return dir
}

func allWalks(t *testing.T) []walk {
	results, err := walks.Results(t.Context(), scale.Quick)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestKilledRunResumesToTheSameResult(t *testing.T) {
	if os.Getenv(hangVariable) != "" {
		allWalks(t) // This is the process that gets killed.
		return
	}
	freshStore(t)
	uninterrupted := allWalks(t)

	freshStore(t)
	victim := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	victim.Env = append(os.Environ(), hangVariable+"=1")
	output, _ := victim.StdoutPipe()
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	var word string
	if _, err := fmt.Fscan(output, &word); err != nil || word != "hanging" {
		t.Fatalf("the run said %q (%v)", word, err)
	}
	if err := victim.Process.Kill(); err != nil || victim.Wait() == nil {
		t.Fatalf("the run was not killed (%v)", err)
	}

	var first []progress.Step
	watched := store.WithProgress(t.Context(), func(s progress.Step) { first = append(first, s) })
	resumed, err := walks.Results(watched, scale.Quick)
	if err != nil || !reflect.DeepEqual(resumed, uninterrupted) {
		t.Errorf("resumed to %v (%v), want %v", resumed, err, uninterrupted)
	}
	if computed.Load() != 2 || first[0].Done != 3 {
		t.Errorf("computed %d jobs after %d stored, want 2 after 3", computed.Load(), first[0].Done)
	}
}

func TestDamagedResultIsRecomputed(t *testing.T) {
	dir := freshStore(t)
	want := allWalks(t)
	files, _ := filepath.Glob(filepath.Join(dir, "test", "walks", "*.parquet"))
	if err := os.Truncate(files[0], 40); err != nil {
		t.Fatal(err)
	}
	if got := allWalks(t); !reflect.DeepEqual(got, want) || computed.Load() != 6 {
		t.Errorf("got %v after %d computations, want %v after 6", got, computed.Load(), want)
	}
}

func TestAnotherSeedReusesNothing(t *testing.T) {
	freshStore(t)
	for _, step := range []struct {
		seed     string
		computed int32
	}{{"", 5}, {"7", 10}, {"", 10}, {"7", 10}} {
		t.Setenv(seed.Variable, step.seed)
		if allWalks(t); computed.Load() != step.computed {
			t.Errorf("after SEED=%s, %d jobs were computed, want %d", step.seed, computed.Load(), step.computed)
		}
	}
}

func TestFailedJobIsNamedAndNotStored(t *testing.T) {
	dir := freshStore(t)
	_, err := walks.One(t.Context(), 0)
	entries, _ := os.ReadDir(dir)
	if err == nil || !strings.Contains(err.Error(), "test/walks, job 1 of 1: no seed") || len(entries) != 0 {
		t.Errorf("error %v, %d entries", err, len(entries))
	}
}

func TestSettingsThatWouldNotBeHashedAreRefused(t *testing.T) {
	type settings struct{ seed int }
	stay := func(context.Context, settings) (walk, error) { return walk{}, nil }
	hidden := store.Experiment[settings, walk]{Name: "test/hidden", Run: stay}
	_, err := hidden.One(t.Context(), settings{seed: 1})
	if err == nil || !strings.Contains(err.Error(), "unexported field seed") {
		t.Errorf("error = %v", err)
	}
}

type square struct{ Value int }

func squareOf(_ context.Context, n int) (square, error) {
	fmt.Println("computing", n)
	return square{n * n}, nil
}

func ExampleExperiment() {
	dir, _ := os.MkdirTemp("", "store")
	defer os.RemoveAll(dir)
	_ = os.Setenv(store.Variable, dir)

	squares := store.Experiment[int, square]{Name: "example/squares", Run: squareOf}
	fmt.Println(squares.One(context.Background(), 7))
	fmt.Println(squares.One(context.Background(), 7))
	// Output:
	// computing 7
	// {49} <nil>
	// {49} <nil>
}
