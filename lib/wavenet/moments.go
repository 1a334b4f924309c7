package wavenet

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/wavenet/internal/dots"
)

// Within one cell every wavelon is a polynomial, so all that least squares
// needs from the rows in it is a fixed set of sums, the cell's moments. They
// are sums of products of tʲ(1−t)ⁿ⁻ʲ, one factor per input: unlike plain powers
// of t, these Bernstein terms describe a spline without cancellation.
type cell struct {
	at      []int     // Position along each input.
	gram    []float64 // Moments of degree 2p, for GᵀG. The first input varies slowest.
	target  []float64 // Moments of degree p, weighted by each output in turn, for Gᵀy.
	pending []float64 // Rows not yet summed: t for each input, then the outputs.
	mixed   bool      // Whether the pending rows differ in current.
}

// batch is the most rows that wait in a cell. Summing them together turns the
// work into dot products.
const batch = dots.Stride

// summer adds pending rows to moments, and owns the scratch space for that.
// Each of its matrices has one column per row of data.
type summer struct {
	inputs, outputs int
	gram            []vec.Matrix // Terms of degree 2p for each input.
	target          []vec.Matrix // The outputs, then terms of degree p for each input.
	weights         vec.Matrix   // Products of the leading factors, by factors left.
	ones, partial   []float64
}

func newSummer(degree, inputs, outputs int) *summer {
	s := &summer{inputs: inputs, outputs: outputs, target: []vec.Matrix{vec.NewMatrix(outputs, batch)}}
	for range inputs {
		s.gram = append(s.gram, vec.NewMatrix(2*degree+1, batch))
		s.target = append(s.target, vec.NewMatrix(degree+1, batch))
	}
	s.weights = vec.NewMatrix(inputs+2, batch)
	s.ones = slices.Repeat([]float64{1}, batch)
	s.partial = make([]float64, max(rowProduct(s.gram), rowProduct(s.target)))
	return s
}

func (s *summer) newCell(at []int) *cell {
	return &cell{at: at, gram: make([]float64, rowProduct(s.gram)), target: make([]float64, rowProduct(s.target))}
}

// flush moves the pending rows of c into its moments.
func (s *summer) flush(c *cell) {
	stride := s.inputs + s.outputs
	rows := len(c.pending) / stride
	if rows == 0 {
		return
	}
	for input := range s.inputs {
		count := rows
		if input == s.inputs-1 && !c.mixed {
			count = 1 // The current is the same in every row.
		}
		bernstein(s.target[1+input], s.gram[input], c.pending[input:], stride, count)
	}
	for output := range s.outputs {
		y := vec.Row(s.target[0], output)[:rows]
		for i := range y {
			y[i] = c.pending[i*stride+s.inputs+output]
		}
	}
	add := s.addSteady
	if c.mixed {
		add = s.addProducts
	}
	add(c.gram, s.ones[:rows], s.gram)
	add(c.target, s.ones[:rows], s.target)
	c.pending = c.pending[:0]
	c.mixed = false
}

// bernstein fills the first columns of low and high with tʲ(1−t)ⁿ⁻ʲ for n = p
// and 2p, taking each t from every stride-th number of ts. Row j holds term j.
// The arrays of fixed size spare the loops their bounds checks.
func bernstein(low, high vec.Matrix, ts []float64, stride, count int) {
	if low.Rows == 3 {
		l, h := (*[3 * batch]float64)(low.Data), (*[5 * batch]float64)(high.Data)
		for i := range min(count, batch) {
			t := ts[i*stride]
			a, b, c := (1-t)*(1-t), t*(1-t), t*t
			l[i], l[batch+i], l[2*batch+i] = a, b, c
			h[i], h[batch+i], h[2*batch+i], h[3*batch+i], h[4*batch+i] = a*a, a*b, b*b, b*c, c*c
		}
		return
	}
	l, h := (*[4 * batch]float64)(low.Data), (*[7 * batch]float64)(high.Data)
	for i := range min(count, batch) {
		t := ts[i*stride]
		u := 1 - t
		a, b, c, d := u*u*u, u*u*t, t*t*u, t*t*t
		l[i], l[batch+i], l[2*batch+i], l[3*batch+i] = a, b, c, d
		h[i], h[batch+i], h[2*batch+i], h[3*batch+i] = a*a, a*b, b*b, b*c
		h[4*batch+i], h[5*batch+i], h[6*batch+i] = c*c, c*d, d*d
	}
}

// addProducts adds to dst the weighted sum, over the columns, of every product
// of one row from each factor. The first factor varies slowest.
func (s *summer) addProducts(dst, weight []float64, factors []vec.Matrix) {
	if len(factors) == 1 {
		dots.Add(dst, weight, s.ones, factors[0].Data)
		return
	}
	size := len(dst) / factors[0].Rows
	for j := range factors[0].Rows {
		part := dst[j*size:][:size]
		row := vec.Row(factors[0], j)[:len(weight)]
		if len(factors) == 2 {
			dots.Add(part, weight, row, factors[1].Data)
		} else {
			weighted := vec.Row(s.weights, len(factors))[:len(weight)]
			floats.MulTo(weighted, weight, row)
			s.addProducts(part, weighted, factors[1:])
		}
	}
}

// addSteady is addProducts for a last factor, the current's, that is the same
// in every column. Stepwise currents then cost several times less.
func (s *summer) addSteady(dst, weight []float64, factors []vec.Matrix) {
	current := factors[len(factors)-1]
	partial := s.partial[:len(dst)/current.Rows]
	clear(partial)
	s.addProducts(partial, weight, factors[:len(factors)-1])
	for j := range current.Rows {
		term := vec.Row(current, j)[0]
		for i, sum := range partial {
			dst[i*current.Rows+j] += sum * term
		}
	}
}

// rowProduct returns the number of products of one row from each factor.
func rowProduct(factors []vec.Matrix) int {
	product := 1
	for _, factor := range factors {
		product *= factor.Rows
	}
	return product
}
