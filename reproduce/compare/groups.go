package compare

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// Group is cells that meet the same methods.
type Group struct {
	Cells   []Cell
	Methods []compare.Method
	Seeds   int
	Thinned []string // Methods that get at most three seeds, to save time.
}

// methodsBut returns every method but the named ones.
func methodsBut(names ...string) []compare.Method {
	return each.Where(compare.Methods(), func(m compare.Method) bool { return !slices.Contains(names, m.Name) })
}

// cheaply returns the group for cells on which a scale cannot afford every method.
func cheaply(cells []Cell) Group {
	isCheap := func(m compare.Method) bool { return m.Name == "gif" || m.Name == "iaf" }
	return Group{Cells: cells, Methods: each.Where(compare.Methods(), isCheap), Seeds: 1}
}

// Original returns the group of Cells. The method conductance, which is slow
// and meant for steps, meets them at the paper scale only.
func Original(s scale.Scale) Group {
	g := Group{Cells: Cells(s), Methods: compare.Methods(), Seeds: scale.Pick(s, 1, 5, 5)}
	if s != scale.Paper {
		g.Methods = methodsBut("conductance")
		g.Thinned = []string{"wavenet", "rpda"}
	}
	return g
}

// Noise returns the group of the raphe cells.
func Noise(s scale.Scale) Group {
	cells := each.Of([]string{"DRN156_5HT", "DRN158_GABA", "DRN160_5HT", "DRN164_5HT"}, rapheCell)
	return scale.Pick(s,
		cheaply(cells[:1]),
		Group{Cells: cells, Methods: methodsBut("conductance"), Seeds: 1},
		Group{Cells: cells, Methods: compare.Methods(), Seeds: 5},
	)
}

// rapheCell is fitted on 60 s of noise, and tested on ten repeats of another 10 s. Its spikes cross 0 mV.
func rapheCell(folder string) Cell {
	number, kind, _ := strings.Cut(folder, "_")
	stem := fmt.Sprintf("%s/%s_%s_", folder, number, strings.ToLower(kind))
	read := func(ctx context.Context) (compare.Problem, error) {
		train, err := readSweeps(ctx, stem+"training.abf")
		if err != nil {
			return compare.Problem{}, err
		}
		test, err := readSweeps(ctx, stem+"test.abf")
		if err != nil {
			return compare.Problem{}, err
		}
		p, err := compare.NewProblem(train, test, history)
		p.Threshold = 0
		p.ByCrossing = true
		return p, err
	}
	return Cell{ID: strings.ToLower(number), Name: number, read: read}
}

// Steps returns the groups of the Families that our recipes were developed on.
// The standard scale gives the first three families every method that can fire.
func Steps(s scale.Scale) []Group {
	seen := each.Where(Families(), func(f Family) bool { return !f.Unseen })
	cells := each.Of(seen, Family.Cell)
	firing := methodsBut("passive")
	return scale.Pick(s,
		[]Group{cheaply(cells[:1])},
		[]Group{{Cells: cells[:3], Methods: firing, Seeds: 1}, cheaply(cells[3:])},
		[]Group{{Cells: cells, Methods: firing, Seeds: 5}},
	)
}
