package compare

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// Group is cells that meet the same methods.
type Group struct {
	Cells   []Cell
	Methods []compare.Method
	Seeds   int
	Thinned []string // Methods that get at most three seeds, to save time.
}

func methodsBut(names ...string) []compare.Method {
	return each.Where(compare.Methods(), func(m compare.Method) bool { return !slices.Contains(names, m.Name) })
}

// cheapMethods is what a scale runs on a cell for which it cannot afford them all.
func cheapMethods() []compare.Method {
	return each.Where(compare.Methods(), func(m compare.Method) bool { return m.Name == "gif" || m.Name == "iaf" })
}

// Original returns Cells. `conductance`, which is slow and meant for steps, meets them at the paper scale only.
func Original(s scale.Scale) Group {
	if s == scale.Paper {
		return Group{Cells(s), methodsBut(), Seeds(s), nil}
	}
	return Group{Cells(s), methodsBut("conductance"), Seeds(s), []string{"wavenet", "rpda"}}
}

// Noise returns the raphe cells, each fitted on 60 s of noise and tested on ten repeats of another 10 s. Spikes cross 0 mV.
func Noise(s scale.Scale) Group {
	cells := each.Of([]string{"DRN156_5HT", "DRN158_GABA", "DRN160_5HT", "DRN164_5HT"}, func(folder string) Cell {
		number, kind, _ := strings.Cut(folder, "_")
		stem := fmt.Sprintf("%s/%s_%s_", folder, number, strings.ToLower(kind))
		return Cell{ID: strings.ToLower(number), Name: number, read: func(ctx context.Context) (compare.Problem, error) {
			train, err := read(ctx, stem+"training.abf")
			if err != nil {
				return compare.Problem{}, err
			}
			test, err := read(ctx, stem+"test.abf")
			if err != nil {
				return compare.Problem{}, err
			}
			p, err := compare.NewProblem(train, test, history)
			p.Threshold, p.ByCrossing = 0, true
			return p, err
		}}
	})
	return scale.Pick(s, Group{cells[:1], cheapMethods(), 1, nil}, Group{cells, methodsBut("conductance"), 1, nil}, Group{cells, methodsBut(), 5, nil})
}

// Steps returns the Families that our recipes were developed on. The standard scale gives the first three every method.
func Steps(s scale.Scale) []Group {
	cells := each.Of(each.Where(Families(), func(f Family) bool { return !f.Unseen }), Family.Cell)
	return scale.Pick(s,
		[]Group{{cells[:1], cheapMethods(), 1, nil}},
		[]Group{{cells[:3], methodsBut("passive"), 1, nil}, {cells[3:], cheapMethods(), 1, nil}},
		[]Group{{cells, methodsBut("passive"), 5, nil}})
}

// Family is a recording of steps.
type Family struct {
	Name   string
	Unseen bool // It is a cell's other run of steps, which played no part in any recipe.
	files  []string
}

// Families lists them all.
func Families() []Family {
	run := func(cell, prefix string, first int, unseen bool) Family {
		f := Family{Name: cell, Unseen: unseen}
		for k := range 32 {
			f.files = append(f.files, fmt.Sprintf("%s-SR-C1/%s_IDrest_ch%d_%d.ibw", cell, prefix, k%2, first+k/2))
		}
		return f
	}
	return []Family{
		{Name: "18713001", files: []string{"18713001.abf"}},
		{Name: "DRN160", files: []string{"DRN160_5HT/current_steps.abf"}},
		run("C060114A5", "X", 328, false),
		{Name: "DRN164", files: []string{"DRN164_5HT/current_steps.abf"}},
		run("C060109A1", "X", 326, false), run("C061128A4", "exp", 136, false), run("C080501A5", "exp", 935, false),
		run("C060114A5", "X", 377, true), run("C060109A1", "X", 371, true), run("C061128A4", "exp", 81, true), run("C080501A5", "exp", 990, true),
	}
}

// StepThreshold is where the spikes of a Family are counted, in mV.
const StepThreshold = -10

// Sweeps reads the family, without any spike artefact.
func (f Family) Sweeps(ctx context.Context) ([]recording.Recording, error) {
	return read(ctx, f.files...)
}

// Cell trains on the even sweeps, and tests on each odd one that lies between two of them.
func (f Family) Cell() Cell {
	return Cell{ID: "steps-" + strings.ToLower(f.Name), Name: f.Name, read: func(ctx context.Context) (compare.Problem, error) {
		sweeps, err := f.Sweeps(ctx)
		if err != nil {
			return compare.Problem{}, err
		}
		p, err := compare.SplitSteps(sweeps, history)
		p.Threshold, p.ByCrossing = StepThreshold, true
		return p, err
	}}
}

// read returns the sweeps of one recording, named without the folder that it happens to lie in.
func read(ctx context.Context, names ...string) ([]recording.Recording, error) {
	var input recfile.Input
	for _, name := range names {
		file, err := recordings.Path(ctx, name)
		if err != nil {
			return nil, err
		}
		input.Path, input.Options.Files = file, append(input.Options.Files, file)
	}
	sweeps, err := recfile.LoadAll(input)
	for k := range sweeps {
		sweeps[k].Name = fmt.Sprintf("%s, sweep %d", path.Base(names[0]), k)
	}
	return sweeps, err
}
