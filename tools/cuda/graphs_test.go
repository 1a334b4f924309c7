//go:build cgo && linux && amd64

package cuda_test

import (
	"fmt"
	"slices"
	"testing"

	"neurofit/lib/device"
	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/training"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// fitCell trains for real, so the card's graphs are also checked against the fused code.
func fitCell(t *testing.T, s rmm.Settings) error {
	trial, _, err := paper.Trial(t.Context(), 0, 1000, 1)
	if err != nil {
		return err
	}
	if s.Backend, err = accel.Choose(device.CUDA); err != nil {
		return err
	}
	_, _, err = rmm.FitCircuit(t.Context(), []recording.Circuit{trial[:1]}, s)
	return err
}

// This comes first, so that the later tests do not catch the graphs with which a card is checked.
func TestTheChecksOfACardAndADefaultFitOfRMM(t *testing.T) {
	fit := func() error { return fitCell(t, rmm.Settings{Epochs: 2, Members: 2}) } // An epoch for each stage.
	for k, program := range graphsOf(t, false, fit) {
		t.Logf("graph %d: %d launches a call", k+1, compile(t, program).launches(t, entry))
	}
}

// The limit is a tenth of the 0.6 billion that the graphs of the first release took.
func TestRMMsStandardSweeps(t *testing.T) {
	const limit = 60e6
	t.Setenv(store.Variable, t.TempDir())
	graphsOf(t, false, func() error { // Passes the checks, if no other test has.
		return fitCell(t, rmm.Settings{Training: rmm.MultipleShooting, Epochs: 1, Batches: 2, Shot: 2, Thinning: 8})
	})
	graphsOf(t, false, func() error { return fitCell(t, rmm.Settings{Training: rmm.TeacherForcing, Epochs: 1}) })
	total := 0
	for _, team := range paper.Teams(paper.SimulatedStudy(scale.Standard).Jobs()) {
		first := team[0]
		first.Noise = 0 // All take the same trial, which saves memory and leaves the steps as they are.
		program := graphsOf(t, true, func() error {
			ctx := paper.WithBackends(t.Context(), accel.Choose)
			_, err := paper.FitsOf(ctx, slices.Repeat([]paper.Job{first}, len(team)))
			return err
		})[0]
		c := compile(t, program)
		outer := slices.IndexFunc(c[entry], loop.MatchString)
		if outer < 0 || loop.FindStringSubmatch(c[entry][outer])[2] != fmt.Sprint(first.Batches) {
			t.Fatalf("a call of %+v is not one epoch", first.Variant)
		}
		epoch := c.launches(t, entry)
		total += epoch * first.Epochs
		t.Logf("%2d fits of %-3s with %3d batches and shots of %2d: %3d launches a step, %4.1f million in all",
			len(team), first.Training, first.Batches, first.Shot, epoch/first.Batches, float64(epoch*first.Epochs)/1e6)
	}
	t.Logf("the sweeps take %.1f million launches", float64(total)/1e6)
	if total > limit {
		t.Errorf("that is over %g million", limit/1e6)
	}
}

// longTrains returns neurons whose trains fill any window.
func longTrains(t *testing.T) []dataset.Row {
	rows, err := dataset.Generate(t.Context(), family.STG(), dataset.Settings{Targets: 64, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	rows = dataset.Active(rows)
	for k, row := range rows {
		for len(rows[k].Clean) < 300 {
			shift := slices.Max(rows[k].Clean) + 50 - row.Clean[0] // ms.
			for _, time := range row.Clean {
				rows[k].Clean = append(rows[k].Clean, shift+time)
			}
		}
	}
	return rows
}

func TestDICsNetworks(t *testing.T) {
	graphsOf(t, false, func() error { // Opens the card, if no other test has.
		return fitCell(t, rmm.Settings{Training: rmm.TeacherForcing, Epochs: 1, Batches: 3})
	})
	rows := longTrains(t)
	var base *dic.Model
	count := func(name string, train func() (*dic.Model, error)) {
		program := graphsOf(t, true, func() error { _, err := train(); return err })[0]
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			t.Logf("%d launches a step", compile(t, program).launches(t, entry))
		})
	}
	for _, network := range []struct {
		name     string
		settings training.Settings
		lengths  []int // To which its trains are padded.
	}{
		{"compact", training.Compact(), []int{16, 48, 64, 128}},
		{"paper", training.Paper(), []int{16, 48, 64, 128, 249}},
	} {
		s := network.settings
		s.Views, s.Device, s.Draws, s.Warmup = training.Views{Clean: 1}, device.CPU, s.Batch, 0
		s.Architecture.Window = 16
		var err error
		if base, err = training.Train(t.Context(), family.STG(), rows, s); err != nil {
			t.Fatal(err)
		}
		s.Device, s.Draws, s.Warmup = device.CUDA, network.settings.Draws, network.settings.Warmup
		for _, s.Architecture.Window = range network.lengths {
			name := fmt.Sprint(network.name, " of length ", s.Architecture.Window)
			count(name, func() (*dic.Model, error) { return training.Train(t.Context(), family.STG(), rows, s) })
			count("transfer of "+name, func() (*dic.Model, error) {
				return training.Transfer(t.Context(), base, family.STG(), rows, s)
			})
		}
	}
	count("screen", func() (*dic.Model, error) { return training.AddScreen(t.Context(), base, rows, 100, device.CUDA) })
}
