package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"neurofit/internal/shell"
	"neurofit/lib/baseline"
	"neurofit/lib/device"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/papers"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

func TestIndicesAreWrittenAsRanges(t *testing.T) {
	if got := join([]int{0, 1, 2, 3, 7, 9, 10}); got != "0-3,7,9-10" {
		t.Error(got)
	}
}

// stallVariable names a file. While it exists, the third simulation waits to be cancelled.
const stallVariable = "CLUSTER_TEST_STALL"

type trace struct{ Voltage, Current []float64 }

func seeds(scale.Scale) []uint64 { return []uint64{0, 1, 2, 3} }

var (
	simulations = store.Experiment[uint64, trace]{Name: "test/simulations", Jobs: seeds, Run: simulate}
	forecasts   = store.Experiment[uint64, trace]{Name: "test/forecasts", Jobs: seeds, Run: forecast}
	simulating  = store.Task{Experiment: simulations}
	plan        = []store.Task{simulating, {Experiment: forecasts, After: []store.Task{simulating}, GPU: true}}
)

func simulate(ctx context.Context, seed uint64) (trace, error) {
	if stall := os.Getenv(stallVariable); seed == 2 && os.Remove(stall) == nil {
		_ = os.WriteFile(stall+".job", []byte(os.Getenv("SLURM_ARRAY_JOB_ID")+"_2"), 0o600)
		time.Sleep(5 * time.Minute)
	}
	x := 1 + rand.New(rand.NewPCG(seed, 0)).Float64()
	drive, err := stimulus.Lorenz{Start: [3]float64{x, 0, 19}}.Stimulus(100, 0.02)
	if err != nil {
		return trace{}, err
	}
	run, err := neuron.Simulate(ctx, neuron.NaKL{}, drive, neuron.Options{})
	if err != nil {
		return trace{}, err
	}
	return trace{run.States[0], drive.Current}, nil
}

func forecast(ctx context.Context, seed uint64) (trace, error) {
	data, err := simulations.One(ctx, seed)
	if err != nil {
		return trace{}, err
	}
	cell := recording.Recording{
		Step:    0.02,
		Voltage: data.Voltage,
		Current: data.Current,
		Unit:    recording.MicroamperePerCm2,
	}
	fitted, _, err := baseline.FitPassive(ctx, []recording.Recording{cell})
	if err != nil {
		return trace{}, err
	}
	voltage, err := fitted.Forecast(ctx, cell.Voltage[:100], cell.Stimulus())
	return trace{Voltage: voltage}, err
}

// TestMain makes the test program its own worker.
func TestMain(m *testing.M) {
	if len(os.Args) == 5 && os.Args[1] == "work" {
		fmt.Println("on", os.Getenv("SLURMD_NODENAME"))
		if err := Work(context.Background(), plan, scale.Quick, os.Args[2], os.Args[3], os.Args[4]); err != nil {
			fmt.Println(err)
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func TestCancelledJobIsResubmittedAndResultsEqualALocalRun(t *testing.T) {
	if os.Getenv("NEUROFIT_TEST_CLUSTER") == "" {
		t.Skip("needs the private Slurm that `make test-cluster` starts")
	}
	t.Setenv(store.Variable, t.TempDir())
	local, err := forecasts.Results(t.Context(), scale.Quick)
	if err != nil {
		t.Fatal(err)
	}

	dir := t.TempDir()
	stall := filepath.Join(dir, "stall")
	t.Setenv(store.Variable, filepath.Join(dir, "store"))
	t.Setenv(stallVariable, stall)
	if err := os.WriteFile(stall, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	settings := Settings{
		Scale: scale.Quick, Worker: shell.Join(os.Args[0]) + " work", Notebooks: "true",
		Device: device.CUDA, GPUFlags: []string{"--gres=gpu:1"}, LogDir: filepath.Join(dir, "logs"), Log: &log,
	}
	cancelled := make(chan error, 1)
	go func() { cancelled <- cancelOnceStarted(stall + ".job") }()
	err = Run(t.Context(), plan, settings)
	if err == nil || !strings.Contains(err.Error(), "test/simulations lacks jobs 2\ntest/forecasts lacks jobs 0-3") {
		t.Fatalf("after a cancelled job: %v\n%s", err, &log)
	}
	if err := <-cancelled; err != nil {
		t.Fatal(err)
	}

	log.Reset()
	const resubmitted = "test/simulations: submitted jobs 2 as"
	if err := Run(t.Context(), plan, settings); err != nil || !strings.Contains(log.String(), resubmitted) {
		t.Fatalf("resubmission: %v\n%s", err, &log)
	}
	if got, err := forecasts.Results(t.Context(), scale.Quick); err != nil || !reflect.DeepEqual(got, local) {
		t.Errorf("the cluster's results differ from the local ones (%v)", err)
	}
	for job := range 4 {
		out, _ := os.ReadFile(filepath.Join(settings.LogDir, "test-forecasts-"+strconv.Itoa(job)+".log"))
		if string(out) != "on node2\n" {
			t.Errorf("job %d asked for a GPU but says %q", job, out)
		}
	}
}

func cancelOnceStarted(jobFile string) error {
	for range 600 {
		if id, _ := os.ReadFile(jobFile); len(id) > 0 {
			return exec.Command("scancel", string(id)).Run()
		}
		time.Sleep(100 * time.Millisecond)
	}
	return errors.New("the job never started")
}

// submitted returns the arguments of each call to a stand-in for sbatch.
func submitted(t *testing.T, tasks []store.Task, s scale.Scale, kind device.Kind) []string {
	dir := t.TempDir()
	calls := filepath.Join(dir, "calls")
	script := "#!/bin/sh\necho \"$@\" >>" + shell.Join(calls) + "; echo 1"
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	t.Setenv(store.Variable, dir)
	t.Setenv("NEUROFIT_DEVICE", string(kind))
	settings := Settings{
		Scale: s, Worker: "work", Notebooks: "notebooks", Device: kind, GPUFlags: []string{"--gres=gpu:1"},
		LogDir: dir, Log: io.Discard,
	}
	if err := settings.submitAll(t.Context(), tasks, "done"); err != nil {
		t.Fatal(err)
	}
	made, _ := os.ReadFile(calls)
	return strings.Split(strings.TrimSpace(string(made)), "\n")
}

// The limits are Slurm's default MaxArraySize, and a common MaxSubmitJobs.
func TestThePaperScaleFitsSlurmsLimitsAndOnlyTrainingHoldsACard(t *testing.T) {
	experiment, array := regexp.MustCompile(`work (\S+)`), regexp.MustCompile(`--array=0(?:-(\d+))?(?: |$)`)
	for kind, want := range map[device.Kind]string{
		device.Auto: "[]",
		device.CUDA: "[rmm/trainings dic/train-stg dic/train-da]",
	} {
		calls := submitted(t, papers.All.Tasks(), scale.Paper, kind)
		total, holding := 1, []string{}
		for _, call := range calls[:len(calls)-1] {
			last, _ := strconv.Atoi(array.FindStringSubmatch(call)[1])
			total += last + 1
			if strings.Contains(call, "--gres") {
				holding = append(holding, experiment.FindStringSubmatch(call)[1])
			} else if !strings.Contains(call, "NEUROFIT_CUDA_PLUGIN= ") {
				t.Errorf("this could take a card that it was not granted: %s", call)
			}
		}
		t.Logf("device %s: %d elements in %d arrays", kind, total, len(calls)-1)
		if total >= 1000 || fmt.Sprint(holding) != want || strings.Contains(calls[len(calls)-1], "--gres") {
			t.Errorf("device %s: %d elements, and cards for %v:\n%s", kind, total, holding, strings.Join(calls, "\n"))
		}
	}
}

func TestEachJobFallsToOneElement(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	for element, left := range []string{"[1 2]", "[2]", "[]"} { // Element 0 of three also has job 3.
		if err := Work(t.Context(), plan, scale.Quick, simulations.Name, strconv.Itoa(element), "3"); err != nil {
			t.Fatal(err)
		}
		if missing, err := simulations.Missing(scale.Quick); err != nil || fmt.Sprint(missing) != left {
			t.Errorf("after element %d, jobs %v are missing (%v)", element, missing, err)
		}
	}
}
