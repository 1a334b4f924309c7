package accel

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/coretest"
)

// brokenCard is a GPU that is listed, with a plugin that does not load.
func brokenCard(t *testing.T) contender {
	plugin := filepath.Join(t.TempDir(), "cuda.so")
	if err := os.WriteFile(plugin, []byte("not a library"), 0o600); err != nil {
		t.Fatal(err)
	}
	return contender{card: device.Device{Kind: device.CUDA, Plugin: plugin, Untried: true}}
}

func TestAShortFitLeavesTheCardAloneAndEndsAsOnTheCPU(t *testing.T) {
	got := fitAll(t, sweep(brokenCard(t))...)
	expectSameLosses(t, got, fitAll(t, sweep(nil)...), 0)
	if said := got[0].Report.Device; !strings.HasPrefix(said, "cpu (the GPU is not used: the cores need") {
		t.Errorf("it trained on %s", said)
	}
}

func TestALongFitPassesOverACardThatDoesNotWork(t *testing.T) {
	card, p := brokenCard(t), problem(1, rmm.TeacherForcing)
	p.Settings.Backend, p.Settings.Epochs = card, 1_000_000
	placed, err := rmm.Place(t.Context(), p, 100, 100)
	if err != nil || !rmm.UsesCPU(placed) || !strings.Contains(placed.String(), card.card.Plugin) {
		t.Errorf("it was placed on %v (%v)", placed, err)
	}
}

// XLA's CPU plugin stands for the card. It loses to a million cores, and beats none.
func TestTheFasterOfCardAndCoresIsTaken(t *testing.T) {
	b, _ := xlaCPU(t)
	b.device.Untried = true
	phase := core.Phase{Learner: coretest.New(1, 50, 0, 0).Learner(), Epoch: coretest.Steps(4, 50), Epochs: 1e15}
	card := contender{card: b.device}
	many := card.Race(t.Context(), core.Work{Phases: []core.Phase{phase}, Fits: 2, AtOnce: 1e6, Workers: 1})
	if !rmm.UsesCPU(many) || !strings.Contains(many.String(), "it needs about") {
		t.Errorf("beside a million cores, the choice is %v", many)
	}
	none := card.Race(t.Context(), core.Work{Phases: []core.Phase{phase}, Fits: 2, AtOnce: 0, Workers: 1})
	if _, resident := none.(core.Device); !resident {
		t.Errorf("beside no core, the choice is %v", none)
	}
}
