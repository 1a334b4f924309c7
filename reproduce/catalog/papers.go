package catalog

import (
	"fmt"
	"slices"
	"strings"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/store"
)

// Paper is a notebook, and the items that it makes.
type Paper struct {
	Name  string // As in "ddf", for notebooks/ddf.ipynb and figures/ddf.
	Items Items
	// Partial says that Items holds only some of the notebook's, which are made without running it.
	Partial bool
}

// Papers lists notebooks in the order in which they run.
type Papers []Paper

// Choose returns what ONLY names: whole papers, as in "ddf", or items, as in "rmm/fig02". No name means all.
func (all Papers) Choose(only []string) (Papers, error) {
	if len(only) == 0 {
		return all, nil
	}
	wanted := map[string]bool{} // By paper, or by "paper/file".
	for _, text := range only {
		name, file, _ := strings.Cut(text, "/")
		index := slices.IndexFunc(all, func(p Paper) bool { return p.Name == name })
		if index < 0 {
			return nil, fmt.Errorf("there is no notebook %q; choose from %s", name, all)
		}
		if file == "" {
			wanted[name] = true
			continue
		}
		items, err := all[index].Items.Named(file)
		if err != nil {
			return nil, fmt.Errorf("notebook %s makes no %q; it makes %s", name, file, all[index].Items)
		}
		for _, it := range items {
			wanted[name+"/"+it.File] = true
		}
	}

	var chosen Papers
	for _, paper := range all {
		some := each.Where(paper.Items, func(it Item) bool { return wanted[paper.Name+"/"+it.File] })
		if wanted[paper.Name] {
			chosen = append(chosen, paper)
		} else if len(some) > 0 {
			chosen = append(chosen, Paper{Name: paper.Name, Items: some, Partial: true})
		}
	}
	return chosen, nil
}

// Only returns what follows ONLY= to make one item and no other.
func (p Paper) Only(it Item) string {
	if namesakes, _ := p.Items.Named(it.Stem()); len(namesakes) > 1 {
		return p.Name + "/" + it.File
	}
	return p.Name + "/" + it.Stem()
}

// Tasks returns the experiments that the papers need, each after those whose results it uses.
func (all Papers) Tasks() []store.Task {
	var items Items
	for _, paper := range all {
		items = append(items, paper.Items...)
	}
	return items.Tasks()
}

// String lists the names.
func (all Papers) String() string {
	names := each.Of(all, func(p Paper) string { return p.Name })
	return strings.Join(names, ", ")
}
