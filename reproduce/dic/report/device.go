package report

import (
	"context"
	"slices"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// namingDevices returns the items, with titles that say where the network was trained if it is not a shipped one.
func namingDevices(items catalog.Items) catalog.Items {
	for k, it := range items {
		var families []string
		for family, training := range map[string]store.Task{"stg": trainSTGTask, "da": trainDATask} {
			if needs(it, training) {
				families = append(families, family)
			}
		}
		items[k].Make = func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
			made, err := it.Make(ctx, s)
			if err != nil || made.Figure == nil || s != scale.Paper || len(families) == 0 {
				return made, err
			}
			devices, err := dic.TrainedOn(ctx, s, families)
			made.Figure.Title += "; trained on " + devices
			return made, err
		}
	}
	return items
}

func needs(it catalog.Item, training store.Task) bool {
	isIt := func(task store.Task) bool { return task.Experiment.ID() == training.Experiment.ID() }
	return slices.ContainsFunc(catalog.Items{it}.Tasks(), isIt)
}
