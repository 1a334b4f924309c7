package dic

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	trained "neurofit/data/dic"
	"neurofit/lib/dic"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Trained is a network as the store keeps it.
type Trained struct{ JSON []byte }

// PaperSTG and PaperDA train the paper's networks. They have jobs only at the paper scale.
var (
	PaperSTG = store.Experiment[Recipe, Trained]{
		Name:   "dic/train-stg",
		Jobs:   paperJob(0),
		Run:    trainPaperSTG,
		Serial: true,
	}
	PaperDA = store.Experiment[Recipe, Trained]{
		Name:   "dic/train-da",
		Jobs:   paperJob(1),
		Run:    trainPaperDA,
		Serial: true,
	}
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
	r.Settings.Progress = store.Progress(ctx)
	r.Settings.Command = "make train-dic SCALE=paper"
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

// BrieflyTrained shows what training time buys.
var BrieflyTrained = Network{Family: "stg", NoisyOnly: true}

// NetworkAt returns the best network that a scale has for a family.
func NetworkAt(s scale.Scale, family string) Network {
	return Network{Family: family, Paper: s == scale.Paper}
}

// Judged returns the network on which a scale judges the paper.
func Judged(s scale.Scale, family string) Network {
	return Network{Family: family, Paper: s == scale.Paper, PaperRecipe: s != scale.Paper}
}

// BuiltIn reports whether the network is the one that users get, made by our recipe.
func (n Network) BuiltIn() bool { return n == Network{Family: n.Family} }

// String says whose recipe made the network, and whether it is shipped.
func (n Network) String() string {
	switch {
	case n.Paper:
		return "paper's recipe, at its full size"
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
		files := map[string][]byte{"stg": trained.PaperRecipeSTG, "da": trained.PaperRecipeDA}
		return decode(Trained{files[n.Family]}, nil)
	case !n.Paper:
		return dic.Pretrained(n.Family)
	case n.Family == "stg":
		return decode(PaperSTG.One(ctx, Recipes(scale.Paper)[0]))
	}
	return decode(PaperDA.One(ctx, Recipes(scale.Paper)[1]))
}

// TrainedOn names the devices on which the Judged networks of some families were trained.
func TrainedOn(ctx context.Context, s scale.Scale, families []string) (string, error) {
	var devices []string
	for _, family := range families {
		m, err := Judged(s, family).Load(ctx)
		if err != nil {
			return "", err
		}
		devices = append(devices, m.Provenance().Device)
	}
	slices.Sort(devices)
	return strings.Join(slices.Compact(devices), " and "), nil
}
