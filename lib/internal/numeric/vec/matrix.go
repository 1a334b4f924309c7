package vec

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

// Matrix is a row-major matrix: element (i, j) is Data[i*Stride+j].
// It is the type that gonum's (*mat.Dense).RawMatrix returns.
type Matrix = blas64.General

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
}

// Row returns row i of m, sharing its storage.
func Row(m Matrix, i int) []float64 {
	return m.Data[i*m.Stride:][:m.Cols:m.Cols]
}

// Sub returns the rows×cols block of m that starts at (i, j), sharing its storage.
func Sub(m Matrix, i, j, rows, cols int) Matrix {
	require(min(i, j, rows, cols) >= 0 && i+rows <= m.Rows && j+cols <= m.Cols, "block lies outside the matrix")
	block := Matrix{Rows: rows, Cols: cols, Stride: m.Stride}
	if rows > 0 && cols > 0 {
		block.Data = m.Data[i*m.Stride+j:][:(rows-1)*m.Stride+cols]
	}
	return block
}

// view is a matrix that may be read transposed.
type view struct {
	data             []float64
	rows, cols       int
	rowStep, colStep int
}

func viewOf(t blas.Transpose, m Matrix) view {
	requireStorage(&m)
	v := view{data: m.Data, rows: m.Rows, cols: m.Cols, rowStep: m.Stride, colStep: 1}
	if t == blas.NoTrans {
		return v
	}
	return v.transposed()
}

func (v view) transposed() view {
	return view{data: v.data, rows: v.cols, cols: v.rows, rowStep: v.colStep, colStep: v.rowStep}
}

// block returns the non-empty rows×cols block that starts at (i, j).
func (v view) block(i, j, rows, cols int) view {
	v.data, v.rows, v.cols = v.data[i*v.rowStep+j*v.colStep:], rows, cols
	return v
}

// requireStorage guards the assembly, which checks no bounds.
func requireStorage(m *Matrix) {
	empty := m.Rows == 0 || m.Cols == 0
	require(empty || m.Rows > 0 && m.Cols > 0 && m.Stride >= m.Cols && len(m.Data) >= (m.Rows-1)*m.Stride+m.Cols,
		"matrix does not fit its storage")
}

func require(ok bool, problem string) {
	if !ok {
		panic("vec: " + problem)
	}
}
