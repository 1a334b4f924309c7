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

// branches groups wavelons, the first of which is the unknown first, by their function of an input and of later ones.
func branches(wavelons []wavelon, input, first int) []branch {
	var all []branch
	for len(wavelons) > 0 && input < len(wavelons[0]) {
		function := wavelons[0][input]
		n := 1
		for n < len(wavelons) && wavelons[n][input] == function {
			n++
		}
		all = append(all, branch{function: function, first: first, branches: branches(wavelons[:n], input+1, first)})
		wavelons = wavelons[n:]
		first += n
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
			s.reached = append(s.reached, i)
			reached = append(reached, w)
		}
	}
	s.gram = emptyGram(len(reached), spent)
	s.target = vec.NewMatrix(len(reached), t.design.Outputs)
	degree, cellsPerInput := t.basis.degree, 2*t.basis.perUnit
	a := assembly{system: s, tree: branches(reached, 0, 0), pieces: t.basis.pieces()}
	a.products = pairProducts(a.pieces, degree)

	slabs := groupCells(t.cells, len(t.grids))
	moments := make([][]float64, len(t.cells))
	for output := range t.design.Outputs {
		for i, c := range t.cells {
			size := len(c.target) / t.design.Outputs
			moments[i] = c.target[output*size:][:size]
		}
		sums := newContraction(slabs, moments, degree+1, cellsPerInput)
		a.fillTarget(sums, 0, a.tree, output)
	}
	for i, c := range t.cells {
		moments[i] = c.gram
	}
	// Each job fills the rows of one branch, from the diagonal rightwards.
	return s, pool.Each(ctx, workers, len(a.tree), func(ctx context.Context, i int) error {
		sums := newContraction(slabs, moments, 2*degree+1, cellsPerInput)
		a.fillGram(ctx, sums, 0, a.tree[i:i+1], a.tree[i:])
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
	pieces   []piecewise   // Each function of the basis.
	products [][]piecewise // Each product of two.
}

// fillTarget computes the entries of Gᵀy for some branches, whose earlier inputs c has summed out.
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
		products := a.products[row.function]
		entries := vec.Row(a.gram, row.first)
		for _, column := range columns {
			switch {
			case column.first < row.first: // Below the diagonal.
			case row.branches == nil:
				entries[column.first] = c.finish(products[column.function])
			case c.apply(input, products[column.function]):
				a.fillGram(ctx, c, input+1, row.branches, column.branches)
			}
		}
	}
}
