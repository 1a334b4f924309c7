package wavenet

import (
	"context"
	"slices"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/internal/numeric/vec"
)

// system holds the normal equations GᵀG σ = Gᵀy for the wavelons that some
// row reaches. The weight of any other is zero.
type system struct {
	reached []int      // For each unknown, its index among all wavelons.
	total   int        // All wavelons.
	gram    vec.Matrix // GᵀG, in the upper triangle only.
	target  vec.Matrix // Gᵀy, one column per output.
}

// A branch holds consecutive wavelons that share their first functions.
type branch struct {
	function int      // The last shared one.
	first    int      // The unknown of its first wavelon.
	branches []branch // By the next function; none at the last input.
}

func branches(wavelons []wavelon, input, first int) []branch {
	var all []branch
	for len(wavelons) > 0 && input < len(wavelons[0]) {
		function, n := wavelons[0][input], 1
		for n < len(wavelons) && wavelons[n][input] == function {
			n++
		}
		all = append(all, branch{function, first, branches(wavelons[:n], input+1, first)})
		wavelons, first = wavelons[n:], first+n
	}
	return all
}

// assemble computes the normal equations from the moments. It reuses the
// matrix of spent, an earlier system for the same rows, unless that is nil.
func (t *Trainer) assemble(ctx context.Context, workers int, spent *system) (*system, error) {
	for _, c := range t.cells {
		t.summer.flush(c)
	}
	all := t.basis.wavelons(len(t.grids))
	s := &system{total: len(all)}
	var reached []wavelon
	for i, w := range all {
		if slices.ContainsFunc(t.cells, func(c *cell) bool { return t.basis.reaches(w, c.at) }) {
			s.reached, reached = append(s.reached, i), append(reached, w)
		}
	}
	s.gram, s.target = emptyGram(len(reached), spent), vec.NewMatrix(len(reached), t.design.Outputs)
	a := assembly{system: s, tree: branches(reached, 0, 0), pieces: t.basis.pieces()}
	a.products = pairProducts(a.pieces, t.basis.degree)

	slabs, moments := groupCells(t.cells, len(t.grids)), make([][]float64, len(t.cells))
	for output := range t.design.Outputs {
		for i, c := range t.cells {
			size := len(c.target) / t.design.Outputs
			moments[i] = c.target[output*size:][:size]
		}
		a.fillTarget(newContraction(slabs, moments, t.basis.degree+1, 2*t.basis.perUnit), 0, a.tree, output)
	}
	for i, c := range t.cells {
		moments[i] = c.gram
	}
	return s, pool.Each(ctx, workers, len(a.tree), func(ctx context.Context, i int) error {
		a.fillGram(ctx, newContraction(slabs, moments, 2*t.basis.degree+1, 2*t.basis.perUnit), 0, a.tree[i:i+1], a.tree[i:])
		return nil
	})
}

// emptyGram leaves the lower triangle untouched, so that the operating system
// never has to find memory for it.
func emptyGram(size int, spent *system) vec.Matrix {
	if spent == nil {
		return vec.NewMatrix(size, size)
	}
	for i := range size {
		clear(vec.Row(spent.gram, i)[i:])
	}
	return spent.gram
}

// reaches reports whether a wavelon is not zero in the cell at a position.
func (b *basis) reaches(w wavelon, at []int) bool {
	for input, i := range w {
		if f := &b.functions[i]; at[input] < f.from || at[input] >= f.to {
			return false
		}
	}
	return true
}

// assembly is a system being filled in.
type assembly struct {
	*system
	tree     []branch
	pieces   []piecewise
	products [][]piecewise
}

func (a *assembly) fillTarget(c *contraction, input int, rows []branch, output int) {
	for _, row := range rows {
		if row.branches == nil {
			vec.Row(a.target, row.first)[output] = c.finish(a.pieces[row.function])
		} else if c.apply(input, a.pieces[row.function]) {
			a.fillTarget(c, input+1, row.branches, output)
		}
	}
}

// fillGram computes the entries on and above the diagonal between two sets of
// branches, whose earlier inputs c has summed out.
func (a *assembly) fillGram(ctx context.Context, c *contraction, input int, rows, columns []branch) {
	for _, row := range rows {
		if input <= 1 && ctx.Err() != nil {
			return
		}
		products, entries := a.products[row.function], vec.Row(a.gram, row.first)
		for _, column := range columns {
			switch {
			case column.first < row.first:
			case row.branches == nil:
				entries[column.first] = c.finish(products[column.function])
			case c.apply(input, products[column.function]):
				a.fillGram(ctx, c, input+1, row.branches, column.branches)
			}
		}
	}
}
