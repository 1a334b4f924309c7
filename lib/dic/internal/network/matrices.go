package network

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// NormEpsilon is added to the variance in layer normalisation.
const NormEpsilon = 1e-5

// Positions returns the sinusoidal code of each place in a window.
func (a Architecture) Positions() vec.Matrix {
	codes := vec.NewMatrix(a.Window, a.Width)
	for place := range a.Window {
		for i := range a.Width {
			angle := float64(place) / math.Pow(10000, float64(i-i%2)/float64(a.Width))
			vec.Row(codes, place)[i] = math.Sin(angle + float64(i%2)*math.Pi/2) // A cosine where i is odd.
		}
	}
	return codes
}

// matrices implements Ops on the tokens of one window. Every matrix is contiguous.
type matrices struct {
	weights   map[string]vec.Matrix
	positions vec.Matrix
}

func clone(x vec.Matrix) vec.Matrix {
	x.Data = slices.Clone(x.Data)
	return x
}

func (o matrices) Linear(name string, x vec.Matrix, outputs int) vec.Matrix {
	biases := slices.Repeat(o.weights[name+Bias].Data, x.Rows) // The product is added to them.
	y := vec.Matrix{Rows: x.Rows, Cols: outputs, Stride: outputs, Data: biases}
	vec.Mul(blas.NoTrans, blas.NoTrans, 1, x, o.weights[name+Weight], 1, y)
	return y
}

func (o matrices) Norm(name string, x vec.Matrix) vec.Matrix {
	y := clone(x)
	gain, bias := o.weights[name+Gain].Data, o.weights[name+Bias].Data
	for row := range slices.Chunk(y.Data, y.Cols) {
		floats.AddConst(-floats.Sum(row)/float64(len(row)), row)
		scale := 1 / math.Sqrt(floats.Dot(row, row)/float64(len(row))+NormEpsilon)
		for i := range row {
			row[i] = row[i]*scale*gain[i] + bias[i]
		}
	}
	return y
}

func (o matrices) Scale(name string, x vec.Matrix) vec.Matrix {
	y := clone(x)
	for row := range slices.Chunk(y.Data, y.Cols) {
		floats.Mul(row, o.weights[name+Gain].Data)
	}
	return y
}

// GELU takes the usual tanh form, which vectorises; it is within 0.001 of x·Φ(x).
// It overwrites x, since a fresh matrix cost more than the arithmetic.
func (matrices) GELU(x vec.Matrix) vec.Matrix {
	buffer := make([]float64, min(len(x.Data), 512))
	for values := range slices.Chunk(x.Data, 512) {
		squashed := buffer[:len(values)]
		for i, value := range values {
			squashed[i] = math.Sqrt2 / math.SqrtPi * (value + 0.044715*value*value*value)
		}
		vec.Tanh(squashed, squashed)
		for i, value := range values {
			values[i] = value * (1 + squashed[i]) / 2
		}
	}
	return x
}

func (matrices) Dropout(x vec.Matrix) vec.Matrix { return x }

func (matrices) Add(a, b vec.Matrix) vec.Matrix {
	sum := clone(a)
	floats.Add(sum.Data, b.Data[:len(a.Data)])
	return sum
}

// Concat repeats b's single row beside each row of a.
func (matrices) Concat(a, b vec.Matrix) vec.Matrix {
	y := vec.NewMatrix(a.Rows, a.Cols+b.Cols)
	for i := range a.Rows {
		copy(vec.Row(y, i), vec.Row(a, i))
		copy(vec.Row(y, i)[a.Cols:], b.Data)
	}
	return y
}

func (o matrices) AddPositions(tokens vec.Matrix) vec.Matrix { return o.Add(tokens, o.positions) }

func (matrices) Attend(query, key, value vec.Matrix, heads int) vec.Matrix {
	n, size := query.Rows, query.Cols/heads
	y, weights := vec.NewMatrix(n, query.Cols), vec.NewMatrix(n, n)
	for h := range heads {
		part := func(m vec.Matrix) vec.Matrix { return vec.Sub(m, 0, h*size, n, size) }
		vec.Mul(blas.NoTrans, blas.Trans, 1/math.Sqrt(float64(size)), part(query), part(key), 0, weights)
		for row := range slices.Chunk(weights.Data, n) {
			softmax(row)
		}
		vec.Mul(blas.NoTrans, blas.NoTrans, 1, weights, part(value), 0, part(y))
	}
	return y
}

func (matrices) Pool(scores, tokens vec.Matrix) vec.Matrix {
	size := tokens.Cols / scores.Cols
	y, weights := vec.NewMatrix(1, tokens.Cols), make([]float64, tokens.Rows)
	for h := range scores.Cols {
		for i := range weights {
			weights[i] = vec.Row(scores, i)[h] / math.Sqrt(float64(tokens.Cols))
		}
		softmax(weights)
		for i, weight := range weights {
			floats.AddScaled(y.Data[h*size:][:size], weight, vec.Row(tokens, i)[h*size:][:size])
		}
	}
	return y
}

func softmax(x []float64) {
	floats.AddConst(-floats.Max(x), x)
	vec.Exp(x, x)
	floats.Scale(1/floats.Sum(x), x)
}
