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
	"strconv"
	"strings"
	"testing"
	"time"

	"neurofit/lib/baseline"
	"neurofit/lib/device"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

func ExampleQuote() {
	fmt.Println(Quote("it's $HOME"))
	// Output: 'it'\''s $HOME'
}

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
	if len(os.Args) == 4 && os.Args[1] == "work" {
		fmt.Println("on", os.Getenv("SLURMD_NODENAME"))
		if err := Work(context.Background(), plan, scale.Quick, os.Args[2], os.Args[3]); err != nil {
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
		Scale: scale.Quick, Worker: Quote(os.Args[0]) + " work", Notebooks: "true",
		GPUFlags: []string{"--gres=gpu:1"}, LogDir: filepath.Join(dir, "logs"), Log: &log,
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

// The stand-in for sbatch notes its arguments, and that for nvidia-smi finds no card on the login node.
func TestOnlyJobsThatWillUseACardAskForOne(t *testing.T) {
	dir := t.TempDir()
	calls, plugin := filepath.Join(dir, "calls"), filepath.Join(dir, "plugin")
	scripts := map[string]string{
		"sbatch":     `echo "$@" >>` + Quote(calls) + "; echo 1",
		"squeue":     "",
		"nvidia-smi": "exit 1",
		"plugin":     "",
	}
	for name, script := range scripts {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir)
	t.Setenv(store.Variable, dir)
	t.Setenv("NEUROFIT_CUDA_PLUGIN", plugin+" that is missing")
	if _, err := device.ChooseForCluster(device.CUDA); err == nil {
		t.Error("CUDA was chosen without its plugin")
	}
	t.Setenv("NEUROFIT_CUDA_PLUGIN", plugin)
	for kind, want := range map[device.Kind]int{device.Auto: 0, device.CPU: 0, device.CUDA: 2} {
		chosen, err := device.ChooseForCluster(kind)
		if err != nil {
			t.Log(err) // This build cannot load plugins.
			continue
		}
		settings := Settings{
			Worker:    "work",
			Notebooks: "notebooks",
			GPUFlags:  []string{"--gres=gpu:1"},
			LogDir:    dir,
			Log:       io.Discard,
		}.On(chosen)
		if err := errors.Join(os.RemoveAll(calls), settings.submitAll(t.Context(), plan, "done")); err != nil {
			t.Fatal(err)
		}
		made, _ := os.ReadFile(calls)
		text := string(made)
		if strings.Count(text, "--gres") != want || strings.Count(text, "'NEUROFIT_CUDA_PLUGIN='") != 3-3*want/2 {
			t.Errorf("device %s should ask for %d cards, and hide the plugin without one:\n%s", kind, want, text)
		}
	}
}
