package dic

import (
	"context"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Part is one job of simulating a network's training set.
type Part struct {
	Family string
	Data   dataset.Settings
	Index  int
}

// Simulated counts a part's neurons. They stay in the datasets' folder, where training finds them.
type Simulated struct{ Neurons int }

// STGNeurons and DANeurons simulate what PaperSTG and PaperDA learn from, so that no GPU has to wait for it.
var (
	STGNeurons = store.Experiment[Part, Simulated]{Name: "dic/neurons-stg", Jobs: partsOf(0), Run: simulatePart}
	DANeurons  = store.Experiment[Part, Simulated]{Name: "dic/neurons-da", Jobs: partsOf(1), Run: simulatePart}
)

func partsOf(recipe int) func(scale.Scale) []Part {
	return func(s scale.Scale) (parts []Part) {
		for _, r := range paperJob(recipe)(s) {
			for k := range r.Data.Parts() {
				parts = append(parts, Part{Family: r.Family, Data: r.Data, Index: k})
			}
		}
		return parts
	}
}

func simulatePart(ctx context.Context, p Part) (Simulated, error) {
	f, err := family.ByName(p.Family)
	if err != nil {
		return Simulated{}, err
	}
	if p.Data.Folder, err = cacheFolder("datasets"); err != nil {
		return Simulated{}, err
	}
	rows, err := dataset.GeneratePart(ctx, f, p.Data, p.Index)
	return Simulated{Neurons: len(rows)}, err
}
