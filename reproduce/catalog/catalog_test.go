package catalog_test

import (
	"fmt"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/store"
)

func task(name string, after ...store.Task) store.Task {
	return store.Task{Experiment: store.Experiment[int, int]{Name: name}, After: after}
}

var (
	data   = task("data")
	fits   = task("fits", data)
	papers = catalog.Papers{
		{Name: "first", Items: catalog.Items{
			{File: "fig01.svg", Needs: []store.Task{task("forecasts", fits, data)}},
			{File: "real.svg", Needs: []store.Task{fits}},
			{File: "real.csv"},
		}},
		{Name: "second", Items: catalog.Items{{File: "fig01.svg", Needs: []store.Task{task("timing")}}}},
	}
)

// A name without its ending chooses every file that has it.
func ExamplePapers_Choose() {
	chosen, _ := papers.Choose([]string{"second", "first/real"})
	for _, paper := range chosen {
		fmt.Printf("%s: %s (partial: %t)\n", paper.Name, paper.Items, paper.Partial)
	}
	_, err := papers.Choose([]string{"second/fig02"})
	fmt.Println(err)
	// Output:
	// first: real.svg, real.csv (partial: true)
	// second: fig01.svg (partial: false)
	// notebook second makes no "fig02"; it makes fig01.svg
}

// The expected orders follow the arrows data → fits → forecasts.
func TestTasksComeOnceAndAfterTheirInputs(t *testing.T) {
	for only, want := range map[string]string{
		"first":          "[data fits forecasts]",
		"first/real.svg": "[data fits]",
		"first/real.csv": "[]",
	} {
		chosen, err := papers.Choose([]string{only})
		var names []string
		for _, task := range chosen.Tasks() {
			names = append(names, task.Experiment.ID())
		}
		if got := fmt.Sprint(names); err != nil || got != want {
			t.Errorf("%s needs %s (%v), want %s", only, got, err, want)
		}
	}
}
