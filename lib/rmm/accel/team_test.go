package accel

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/device"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/internal/engine/mlx/mlxtest"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/coretest"
)

func xlaCPU(t *testing.T) (backend, *mlx.Client) {
	t.Helper()
	chosen, err := device.Choose(device.XLACPU)
	if err != nil {
		t.Skip(err)
	}
	client, err := mlx.Open(chosen)
	if err != nil {
		t.Fatal(err)
	}
	return backend{device: chosen}, client
}

// problem is a small fit of a leaky cell under its own noise.
func problem(seed uint64, training rmm.Training) rmm.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	cell := recording.Recording{Step: 0.2, Unit: recording.Nanoampere}
	v, u := -60.0, 0.0
	for range 3000 {
		u += -0.02*u + 0.1*random.NormFloat64()
		cell.Voltage, cell.Current = append(cell.Voltage, v), append(cell.Current, u)
		v += cell.Step * (2*u - 0.1*(v+60))
	}
	settings := rmm.Settings{
		Training:      training,
		Epochs:        4,
		Snapshots:     2,
		Batches:       6,
		Members:       1,
		Hidden:        []int{4},
		TimeConstants: []float64{1, 10},
		Seed:          seed,
	}
	return rmm.Problem{Sweeps: []recording.Circuit{{cell}}, Settings: settings}
}

// sweep differs in all that a team may: data, first weights, gain, penalty and step size.
func sweep(b rmm.Backend) (problems []rmm.Problem) {
	for k := range 3 {
		p := problem(uint64(k/2), rmm.GeneralisedForcing)
		p.Settings.Gain = new(0.1 * float64(k))
		p.Settings.StepSize = 0.001 * float64(k+1)
		p.Settings.Regulariser = 1e-3 * float64(k)
		p.Settings.Backend = b
		problems = append(problems, p)
	}
	return problems
}

func fitAll(t *testing.T, problems ...rmm.Problem) []rmm.Solution {
	t.Helper()
	solutions, err := rmm.FitAll(t.Context(), problems)
	if err != nil {
		t.Fatal(err)
	}
	return solutions
}

func expectSameLosses(t *testing.T, got, want []rmm.Solution, tolerance float64) {
	t.Helper()
	for k := range want {
		for i, snapshot := range want[k].Report.History {
			if loss := got[k].Report.History[i].Loss; !(math.Abs(loss/snapshot.Loss-1) <= tolerance) {
				t.Errorf("fit %d, epoch %d: the loss is %g, and should be %g", k, snapshot.Epoch, loss, snapshot.Loss)
			}
		}
	}
}

func TestASweepTakesOneCallAnEpochAndEndsAsOnTheCPU(t *testing.T) {
	b, client := xlaCPU(t)
	expectSameLosses(t, fitAll(t, sweep(b)...), fitAll(t, sweep(nil)...), 1e-3)

	traffic := func(epochs int) mlx.Traffic {
		problems := sweep(b)
		for k := range problems {
			problems[k].Settings.Epochs, problems[k].Settings.Seed = epochs, uint64(epochs+k)
		}
		return client.Measure(func() { fitAll(t, problems...) })
	}
	short, long := traffic(2), traffic(12)
	// Ten more epochs of three fits are 180 steps.
	// An epoch uploads its rows and rates, and downloads its losses.
	extra := mlx.Traffic{
		Compilations: short.Compilations + long.Compilations,
		Calls:        long.Calls - short.Calls,
		Uploads:      long.Uploads - short.Uploads,
		Downloads:    long.Downloads - short.Downloads,
	}
	if want := (mlx.Traffic{Calls: 10, Uploads: 20, Downloads: 10}); extra != want {
		t.Errorf("ten more epochs took %+v, not %+v", extra, want)
	}
}

// Staged has members with tables of their own, a robust loss, weight decay and unit gradients.
func TestAStagedEnsembleEndsAsOnTheCPU(t *testing.T) {
	b, _ := xlaCPU(t)
	p := problem(1, rmm.Staged)
	p.Settings.Members, p.Settings.Epochs, p.Settings.StepSize = 2, 2, 1e-4
	want := fitAll(t, p)
	p.Settings.Backend = b
	expectSameLosses(t, fitAll(t, p), want, 1e-2)
}

func TestAFitResumesOnTheDeviceAndOutlivesATeamMate(t *testing.T) {
	b, _ := xlaCPU(t)
	want, problems := fitAll(t, sweep(b)...), sweep(b)
	for k := range problems {
		problems[k].Settings.Checkpoint = filepath.Join(t.TempDir(), "state")
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	problems[0].Settings.Progress = func(step progress.Step) {
		if step.Done == 3 {
			cancel()
		}
	}
	if _, err := rmm.FitAll(ctx, problems); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled sweep gave %v", err)
	}
	expectSameLosses(t, fitAll(t, problems...), want, 0)

	problems, seen := sweep(b), 0.0
	problems[0].Settings.StepSize = 1e30
	problems[1].Settings.OnSnapshot = func(s rmm.Snapshot, _ *rmm.Model) { seen = s.Loss }
	_, err := rmm.FitAll(t.Context(), problems)
	if err == nil || !strings.Contains(err.Error(), "problem 1 of 3: the loss") {
		t.Errorf("a fit that diverged gave %v", err)
	}
	if seen != want[1].Report.History[1].Loss {
		t.Errorf("its neighbour ended at a loss of %g, not %g", seen, want[1].Report.History[1].Loss)
	}
}

func TestRunningOutOfMemoryHalvesThePieceAndLosesNothing(t *testing.T) {
	const rows = 50
	_, client := xlaCPU(t)
	steps, failures := coretest.Steps(2, rows), 0
	onCPU, onDevice := coretest.New(1, rows, 0, 0).Learner(), coretest.New(1, rows, 0, 0).Learner()
	if _, err := trainOnCPU(t.Context(), []*core.Learner{onCPU}, steps); err != nil {
		t.Fatal(err)
	}
	small, err := newTeam(mlxtest.Cramped(client, &failures), false, []*core.Learner{onDevice}, rows, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer small.Close()
	for failures = range 2 { // The second step fails once.
		if _, err := small.Train(t.Context(), [][]core.Step{steps[failures:][:1]}); err != nil {
			t.Fatal(err)
		}
	}
	err = small.Fetch(false)
	if gap := coretest.Gap(onDevice.Raw, onCPU.Raw); err != nil || small.piece != rows/2 || !(gap < Tolerance) {
		t.Errorf("pieces of %d rows end %g from the CPU (%v)", small.piece, gap, err)
	}
	failures = 1
	if _, err := small.Train(t.Context(), [][]core.Step{steps[:1]}); !errors.Is(err, core.ErrOutOfMemory) {
		t.Errorf("with the least piece, a full device gave %v", err)
	}
}

// narrow is a device that holds one learner.
type narrow struct{ backend }

func (n narrow) NewTeam(learners []*core.Learner, steps, rows int) (core.Team, error) {
	if len(learners) > 1 {
		return nil, core.ErrOutOfMemory
	}
	return n.backend.NewTeam(learners, steps, rows)
}

func TestATeamThatDoesNotFitIsSplit(t *testing.T) {
	b, _ := xlaCPU(t)
	expectSameLosses(t, fitAll(t, sweep(narrow{b})...), fitAll(t, sweep(nil)...), 1e-3)
}
