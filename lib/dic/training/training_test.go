package training

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/device"
	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/spike"
)

var stgRows = sync.OnceValue(func() []dataset.Row {
	rows, err := dataset.Generate(context.Background(), family.STG(), dataset.Settings{Targets: 160, Seed: 1})
	must(err)
	return rows
})

func tiny(steps int) Settings {
	s := Compact()
	s.Architecture = Architecture{
		Window: 12, Lags: 2, Harmonics: 1, DeepInput: true,
		Width: 8, Blocks: 1, Heads: 2, PoolHeads: 2, Latent: 8,
		Couplings: 2, FlowWidth: 8,
	}
	s.Batch, s.Draws = 8, 8*steps
	s.Warmup = 2
	s.Rate = 0.01
	s.Rank = 2
	s.Device = device.CPU
	return s
}

func checked[T any](value T, err error) T {
	must(err)
	return value
}

func TestTrainLearnsAndTransferKeepsItsRank(t *testing.T) {
	f, s := family.STG(), tiny(150)
	rows, heldOut := dataset.Split(stgRows(), 0.2)
	base := checked(Train(t.Context(), f, rows, s))
	// Telling the two classes apart is worth ln 2 = 0.69 nats over the prior.
	if loss, prior := checked(Validate(base, heldOut)), math.Log(40*20); !(loss < prior-0.5) {
		t.Errorf("held-out loss %.2f, against the prior's %.2f", loss, prior)
	}

	adapted := checked(Transfer(t.Context(), base, f, rows, tiny(5)))
	if p := adapted.Provenance(); p.Trained >= p.Parameters {
		t.Errorf("the transfer trained %d of %d parameters", p.Trained, p.Parameters)
	}
	if got := rankOfChange(base, adapted, "block0.query"+network.Weight); got != s.Rank {
		t.Errorf("a weight changed by rank %d, want %d", got, s.Rank)
	}
}

func rankOfChange(before, after *dic.Model, name string) int {
	a, b := checked(unwrap(before)).Weights[name], checked(unwrap(after)).Weights[name]
	var svd mat.SVD
	change := floats.SubTo(make([]float64, len(a.Data)), b.Data, a.Data)
	svd.Factorize(mat.NewDense(a.Rows, a.Cols, change), mat.SVDNone)
	return svd.Rank(1e-4)
}

func TestBuiltInDAIsALowRankChangeOfSTG(t *testing.T) {
	stg, da := checked(dic.Pretrained("stg")), checked(dic.Pretrained("da"))
	if got := rankOfChange(stg, da, "block1.merge"+network.Weight); got != Compact().Rank {
		t.Errorf("rank %d, want %d", got, Compact().Rank)
	}
}

func TestCalibrateNarrowsAWidenedPosterior(t *testing.T) {
	m := checked(dic.Pretrained("stg"))
	file := checked(fileOf(m))
	want := file.Scaling.LogSpread
	file.Scaling.LogSpread += 0.5
	rows := checked(dataset.Generate(t.Context(), m.Family(), dataset.Settings{Targets: 120, Seed: 77}))
	widened := checked(wrap(file, m.Provenance()))
	calibrated := checked(Calibrate(widened, rows))
	if got := checked(fileOf(calibrated)).Scaling.LogSpread; !(got > want-0.1 && got < want+0.3) {
		t.Errorf("log spread %.2f, want well on the way from %.2f back to %.2f", got, want+0.5, want)
	}
}

func TestScreenLearnsTheClass(t *testing.T) {
	rows, heldOut := dataset.Split(stgRows(), 0.25)
	stg := checked(dic.Pretrained("stg"))
	screened := checked(AddScreen(t.Context(), stg, rows, 40, device.CPU))
	n := checked(unwrap(screened))
	right := 0
	for _, row := range heldOut {
		firing := spike.Describe(row.Clean)
		misfit := func(class spike.Class) float64 {
			return n.Misfits([][]float64{row.Conductances}, int(class), firing.Values)[0]
		}
		own, other := misfit(spike.Spiking), misfit(spike.Bursting)
		if firing.Class == spike.Bursting {
			own, other = other, own
		}
		if own < other {
			right++
		}
	}
	if 10*right < 9*len(heldOut) {
		t.Errorf("the screen guesses %d of %d classes", right, len(heldOut))
	}
}

// impatient is a context that ends once it has been asked about a few times.
type impatient struct {
	context.Context
	patience int
}

func (c *impatient) Err() error {
	c.patience--
	if c.patience < 0 {
		return context.Canceled
	}
	return nil
}

func TestInterruptedRunResumesExactly(t *testing.T) {
	f, s := family.STG(), tiny(8)
	s.Dropout, s.Cycles, s.SquaredError = 0.1, 2, true
	want := checked(Train(t.Context(), f, stgRows(), s))

	s.Folder = t.TempDir()
	if _, err := Train(&impatient{t.Context(), 5}, f, stgRows(), s); !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted run gave %v", err)
	}
	got, err := Train(&impatient{t.Context(), 3}, f, stgRows(), s) // Too impatient to start over.
	if err != nil || !reflect.DeepEqual(checked(got.MarshalJSON()), checked(want.MarshalJSON())) {
		t.Errorf("the resumed run differs from an uninterrupted one (%v)", err)
	}
}

func TestSearchRanksItsTrials(t *testing.T) {
	rows, heldOut := dataset.Split(stgRows(), 0.1)
	trials := checked(Search(t.Context(), family.STG(), rows, heldOut, tiny(4), 3))
	if len(trials) != 3 || !(trials[0].Loss < trials[1].Loss && trials[1].Loss < trials[2].Loss) {
		t.Fatalf("got %+v", trials)
	}
	best := checked(Train(t.Context(), family.STG(), rows, trials[0].Settings))
	if loss := checked(Validate(best, heldOut)); loss != trials[0].Loss {
		t.Errorf("the best settings give %g again, not %g", loss, trials[0].Loss)
	}
}

func TestPaperRecipeTakesAStep(t *testing.T) {
	s := Paper()
	s.Batch, s.Draws, s.Device = 1, 1, device.CPU
	// The paper says about 150,000.
	m := checked(Train(t.Context(), family.STG(), stgRows(), s))
	if got := m.Provenance().Parameters; got < 140_000 || got > 160_000 {
		t.Errorf("the paper's network has %d parameters", got)
	}
}

func TestViewsAreUsableTrains(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		times := floats.Span(make([]float64, rapid.IntRange(dic.MinSpikes, 200).Draw(t, "spikes")), 0, 3000)
		before, random := slices.Clone(times), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		shown := example{clean: times, noisy: times}.view(random, Views{0.4, 0.2, 0.4}, 64)
		if len(shown) < dic.MinSpikes || len(shown) > 65 || !slices.Equal(times, before) {
			t.Fatalf("a view has %d spikes, or changed its example", len(shown))
		}
	})
}

func TestTrainRefuses(t *testing.T) {
	for message, damage := range map[string]func(*Settings){
		"start from Compact": func(s *Settings) { *s = Settings{} },
		"add up to 1":        func(s *Settings) { s.Views.Clean = 0 },
		"multiple of":        func(s *Settings) { s.Architecture.Heads = 3 },
		"training diverged":  func(s *Settings) { s.Rate = 1e30 },
	} {
		s := tiny(4)
		damage(&s)
		_, err := Train(t.Context(), family.STG(), stgRows(), s)
		if err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want an error saying %q", err, message)
		}
	}
	_, err := Train(t.Context(), family.STG(), stgRows()[:1], tiny(4))
	if err == nil || !strings.Contains(err.Error(), "both classes") {
		t.Errorf("one neuron gave %v", err)
	}
}
