package compare

import (
	"context"
	"fmt"
	"path"
	"strings"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/recordings"
)

// Family is a recording of steps.
type Family struct {
	Name   string
	Unseen bool // It is a cell's other run of steps, which played no part in any recipe.
	files  []string
}

// Families lists them all.
func Families() []Family {
	// run is 16 sweeps, numbered from first, with a file for each of their two channels.
	run := func(cell, prefix string, first int) Family {
		f := Family{Name: cell}
		for sweep := first; sweep < first+16; sweep++ {
			for channel := range 2 {
				f.files = append(f.files, fmt.Sprintf("%s-SR-C1/%s_IDrest_ch%d_%d.ibw", cell, prefix, channel, sweep))
			}
		}
		return f
	}
	unseen := func(f Family) Family {
		f.Unseen = true
		return f
	}
	return []Family{
		{Name: "18713001", files: []string{"18713001.abf"}},
		{Name: "DRN160", files: []string{"DRN160_5HT/current_steps.abf"}},
		run("C060114A5", "X", 328),
		{Name: "DRN164", files: []string{"DRN164_5HT/current_steps.abf"}},
		run("C060109A1", "X", 326),
		run("C061128A4", "exp", 136),
		run("C080501A5", "exp", 935),
		unseen(run("C060114A5", "X", 377)),
		unseen(run("C060109A1", "X", 371)),
		unseen(run("C061128A4", "exp", 81)),
		unseen(run("C080501A5", "exp", 990)),
	}
}

// StepThreshold is where the spikes of a Family are counted, in mV.
const StepThreshold = -10

// Sweeps reads the family, without any spike artefact.
func (f Family) Sweeps(ctx context.Context) ([]recording.Recording, error) {
	return readSweeps(ctx, f.files...)
}

// Cell trains on the even sweeps, and tests on each odd one that lies between two of them.
func (f Family) Cell() Cell {
	return Cell{ID: "steps-" + strings.ToLower(f.Name), Name: f.Name, read: f.problem}
}

func (f Family) problem(ctx context.Context) (compare.Problem, error) {
	sweeps, err := f.Sweeps(ctx)
	if err != nil {
		return compare.Problem{}, err
	}
	p, err := compare.SplitSteps(sweeps, history)
	p.Threshold = StepThreshold
	p.ByCrossing = true
	return p, err
}

// readSweeps returns those of one recording, named without the folder that it happens to lie in.
func readSweeps(ctx context.Context, names ...string) ([]recording.Recording, error) {
	var input recfile.Input
	for _, name := range names {
		file, err := recordings.Path(ctx, name)
		if err != nil {
			return nil, err
		}
		input.Path = file
		input.Options.Files = append(input.Options.Files, file)
	}
	sweeps, err := recfile.LoadAll(input)
	for k := range sweeps {
		sweeps[k].Name = fmt.Sprintf("%s, sweep %d", path.Base(names[0]), k)
	}
	return sweeps, err
}
