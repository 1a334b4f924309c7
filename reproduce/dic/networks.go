// Package dic holds the experiments of Brandoit et al., "Fast reconstruction of
// degenerate populations of conductance-based neuron models from spike times".
//
// The quick and standard scales test the committed networks on freshly
// simulated neurons. The paper scale first trains the paper's own networks.
package dic

import (
	"context"
	"encoding/json"
	"path/filepath"
	"strings"

	trained "neurofit/data/dic"
	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/training"
	"neurofit/lib/progress"
	"neurofit/reproduce/internal/checkout"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// trainingSeed made the committed networks. Test neurons come from package seed, which never gives it.
const trainingSeed = 1

// Recipe is everything that makes one network.
type Recipe struct {
	Name        string // Of its file, without the extension.
	Family      string
	Transfer    bool // Whether it adapts an STG network; see Base.
	Data        dataset.Settings
	HeldOut     float64 // Share of the data kept for validation.
	Settings    training.Settings
	ScreenSteps int // 0 means no screen.
}

// paperRecipeSuffix ends the names of the committed networks that are trained as
// the paper's are: on noisy, augmented trains alone, and with no later step.
const paperRecipeSuffix = "-paper-recipe"

// Base returns the name of the network that a transfer adapts.
func (r Recipe) Base() string { return "stg" + strings.TrimPrefix(r.Name, r.Family) }

// asPublished returns r with the paper's views, and so without our later steps.
func (r Recipe) asPublished() Recipe {
	r.Name, r.Settings.Views, r.ScreenSteps = r.Name+paperRecipeSuffix, training.Paper().Views, 0
	return r
}

// Recipes returns what `make train-dic` trains, STG first. The standard scale
// makes the committed networks, and the quick scale only tries the machinery.
func Recipes(s scale.Scale) []Recipe {
	stg := Recipe{"stg", "stg", false, dataset.Settings{Targets: 61_440, Seed: trainingSeed}, 0.03, training.Compact(), 0}
	da := Recipe{"da", "da", true, dataset.Settings{Targets: 81_920, Seed: trainingSeed}, 0.03, training.Compact(), 12_000}
	da.Settings.Architecture.Window, da.Settings.Draws, da.Settings.Rate = 128, 400_000, 0.004 // DA's bursts are longer.
	noisy := stg
	noisy.Name, noisy.Settings.Views, noisy.Settings.Draws = "stg-noisy", training.Paper().Views, 160_000

	switch s {
	case scale.Quick:
		for _, r := range []*Recipe{&stg, &da} {
			r.Data.Targets, r.HeldOut, r.Settings.Architecture.Window = 512, 0.1, 16
			r.Settings.Draws, r.Settings.Warmup = 3200, 10
			r.ScreenSteps /= 100
		}
	case scale.Paper: // DA's targets leave about 25,000 active populations to learn from.
		stg.Data.Targets, stg.Data.PerTarget, stg.HeldOut, stg.Settings = 75_000, 16, 1.0/6, training.Paper()
		da.Data.Targets, da.Data.PerTarget, da.HeldOut, da.Settings = 69_000, 16, 1.0/6, training.Paper()
		da.Settings.Draws, da.Settings.Rate, da.Settings.Beta1, da.ScreenSteps = 80_000_000, 3.16e-5, 0.95, 0
		for _, r := range []*Recipe{&stg, &da} {
			r.Data.Seed, r.Settings.Seed = seed.For("dic/training set", 0), seed.For("dic/weights", 0)
		}
	default:
		return []Recipe{stg, da, noisy, stg.asPublished(), da.asPublished()}
	}
	return []Recipe{stg, da}
}

// Rows simulates the recipe's data, or reads what an earlier run left in the checkout's cache.
func (r Recipe) Rows(ctx context.Context, report progress.Func) (f family.Family, rows, heldOut []dataset.Row, err error) {
	if f, err = family.ByName(r.Family); err != nil {
		return f, nil, nil, err
	}
	if r.Data.Folder, err = cacheFolder("datasets"); err != nil {
		return f, nil, nil, err
	}
	r.Data.Progress = report
	rows, err = dataset.Generate(ctx, f, r.Data)
	rows, heldOut = dataset.Split(rows, r.HeldOut)
	return f, rows, heldOut, err
}

// Train trains on the rows, from the last checkpoint if there is one. Only a
// transfer uses base. The paper's noisy-only recipe has no calibration step and no screen.
func (r Recipe) Train(ctx context.Context, f family.Family, rows, heldOut []dataset.Row, base *dic.Model) (m *dic.Model, err error) {
	if r.Settings.Folder, err = cacheFolder("checkpoints"); err != nil {
		return nil, err
	}
	if r.Transfer {
		m, err = training.Transfer(ctx, base, f, rows, r.Settings)
	} else {
		m, err = training.Train(ctx, f, rows, r.Settings)
	}
	if err != nil || r.Settings.Views == training.Paper().Views {
		return m, err
	}
	if m, err = training.Calibrate(m, heldOut); err != nil || r.ScreenSteps == 0 {
		return m, err
	}
	return training.AddScreen(ctx, m, rows, r.ScreenSteps, r.Settings.Device)
}

func cacheFolder(name string) (string, error) {
	work, err := checkout.Work()
	return filepath.Join(work, ".cache", "dic", name), err
}

// Trained is a network as the store keeps it.
type Trained struct{ JSON []byte }

// PaperSTG and PaperDA train the paper's networks. They have jobs only at the paper scale.
var (
	PaperSTG = store.Experiment[Recipe, Trained]{Name: "dic/train-stg", Jobs: paperJob(0), Run: trainPaperSTG, Serial: true}
	PaperDA  = store.Experiment[Recipe, Trained]{Name: "dic/train-da", Jobs: paperJob(1), Run: trainPaperDA, Serial: true}
)

func paperJob(index int) func(scale.Scale) []Recipe {
	return func(s scale.Scale) []Recipe { return scale.Pick(s, nil, nil, Recipes(scale.Paper)[index:index+1]) }
}

func trainPaperSTG(ctx context.Context, r Recipe) (Trained, error) { return trainJob(ctx, r, nil) }

func trainPaperDA(ctx context.Context, r Recipe) (Trained, error) {
	base, err := decode(PaperSTG.One(ctx, Recipes(scale.Paper)[0]))
	if err != nil {
		return Trained{}, err
	}
	return trainJob(ctx, r, base)
}

func trainJob(ctx context.Context, r Recipe, base *dic.Model) (Trained, error) {
	r.Settings.Progress, r.Settings.Command = store.Progress(ctx), "make train-dic SCALE=paper"
	f, rows, heldOut, err := r.Rows(ctx, r.Settings.Progress)
	if err != nil {
		return Trained{}, err
	}
	m, err := r.Train(ctx, f, rows, heldOut, base)
	if err != nil {
		return Trained{}, err
	}
	content, err := m.MarshalJSON()
	return Trained{content}, err
}

func decode(t Trained, err error) (m *dic.Model, _ error) {
	if err == nil {
		err = json.Unmarshal(t.JSON, &m)
	}
	return m, err
}

// Network names a network that experiments test. With Family alone it is the
// built-in one, made by our recipe.
type Network struct {
	Family      string
	Paper       bool // Trained here at the paper's size.
	PaperRecipe bool // Committed, of our size, but trained by the paper's recipe.
	NoisyOnly   bool // STG by that recipe, on a quarter of the draws.
}

// NetworkAt returns the best network that a scale has for a family.
func NetworkAt(s scale.Scale, family string) Network {
	return Network{Family: family, Paper: s == scale.Paper}
}

// Judged returns the network on which a scale judges the paper.
func Judged(s scale.Scale, family string) Network {
	return Network{Family: family, Paper: s == scale.Paper, PaperRecipe: s != scale.Paper}
}

// String says whose recipe made the network, and whether it is shipped.
func (n Network) String() string {
	switch {
	case n.Paper:
		return "paper's recipe, trained in this run"
	case n.PaperRecipe:
		return "paper's recipe, shipped network"
	case n.NoisyOnly:
		return "paper's recipe on a quarter of the draws, shipped network"
	}
	return "our recipe, shipped network"
}

// Load returns the network, after training it if need be.
func (n Network) Load(ctx context.Context) (*dic.Model, error) {
	switch {
	case n.NoisyOnly:
		return decode(Trained{trained.NoisySTG}, nil)
	case n.PaperRecipe:
		return decode(Trained{map[string][]byte{"stg": trained.PaperRecipeSTG, "da": trained.PaperRecipeDA}[n.Family]}, nil)
	case !n.Paper:
		return dic.Pretrained(n.Family)
	case n.Family == "stg":
		return decode(PaperSTG.One(ctx, Recipes(scale.Paper)[0]))
	}
	return decode(PaperDA.One(ctx, Recipes(scale.Paper)[1]))
}
