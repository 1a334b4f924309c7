package dic

import (
	"context"
	"path/filepath"
	"strings"

	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/training"
	"neurofit/lib/progress"
	"neurofit/reproduce/internal/checkout"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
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
	r.Name += paperRecipeSuffix
	r.Settings.Views = training.Paper().Views
	r.ScreenSteps = 0
	return r
}

// Recipes returns what `make train-dic` trains, STG first. The standard scale
// makes the committed networks, and the quick scale only tries the machinery.
func Recipes(s scale.Scale) []Recipe {
	stg := Recipe{
		Name:     "stg",
		Family:   "stg",
		Data:     dataset.Settings{Targets: 61_440, Seed: trainingSeed},
		HeldOut:  0.03,
		Settings: training.Compact(),
	}
	da := Recipe{
		Name:        "da",
		Family:      "da",
		Transfer:    true,
		Data:        dataset.Settings{Targets: 81_920, Seed: trainingSeed},
		HeldOut:     0.03,
		Settings:    training.Compact(),
		ScreenSteps: 12_000,
	}
	da.Settings.Architecture.Window = 128 // DA's bursts are longer.
	da.Settings.Draws = 400_000
	da.Settings.Rate = 0.004

	switch s {
	case scale.Quick:
		return []Recipe{stg.forATrial(), da.forATrial()}
	case scale.Paper:
		stg = stg.atThePapersSize(75_000)
		da = da.atThePapersSize(69_000) // That leaves about 25,000 active populations to learn from.
		da.Settings.Draws = 80_000_000
		da.Settings.Rate = 3.16e-5
		da.Settings.Beta1 = 0.95
		return []Recipe{stg, da}
	}
	noisy := stg
	noisy.Name = "stg-noisy"
	noisy.Settings.Views = training.Paper().Views
	noisy.Settings.Draws = 160_000
	return []Recipe{stg, da, noisy, stg.asPublished(), da.asPublished()}
}

// forATrial shrinks a recipe until it takes seconds.
func (r Recipe) forATrial() Recipe {
	r.Data.Targets = 512
	r.HeldOut = 0.1
	r.Settings.Architecture.Window = 16
	r.Settings.Draws = 3200
	r.Settings.Warmup = 10
	r.ScreenSteps /= 100
	return r
}

// atThePapersSize gives a recipe the paper's network and training, on so many targets.
func (r Recipe) atThePapersSize(targets int) Recipe {
	r.Data = dataset.Settings{Targets: targets, PerTarget: 16, Seed: seed.For("dic/training set", 0)}
	r.HeldOut = 1.0 / 6
	r.Settings = training.Paper()
	r.Settings.Seed = seed.For("dic/weights", 0)
	r.ScreenSteps = 0
	return r
}

// Rows simulates the recipe's data, or reads what an earlier run left in the checkout's cache.
func (r Recipe) Rows(
	ctx context.Context, report progress.Func,
) (f family.Family, rows, heldOut []dataset.Row, err error) {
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
func (r Recipe) Train(
	ctx context.Context, f family.Family, rows, heldOut []dataset.Row, base *dic.Model,
) (m *dic.Model, err error) {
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
