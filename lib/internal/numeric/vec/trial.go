package vec

import (
	"math"
	"slices"
)

// agreesWithPlain runs every kernel once and compares it with plain Go.
func (k *kernels) agreesWithPlain() bool {
	return slices.EqualFunc(k.trial(k.tile), plain.trial(k.tileByDefinition), func(got, want float64) bool {
		return math.Abs(got-want) <= 1e-12*(1+math.Abs(want))
	})
}

// trial returns the results of every kernel on fixed inputs. The tile is a
// parameter because its shape depends on the level.
func (k *kernels) trial(tile func(depth int, alpha float64, a, b, c []float64, stride int)) []float64 {
	// 75 numbers reach the unrolled, single and partial steps of every loop.
	const n, dimension, depth, stride = 75, 3, 5, 17
	x := make([]float64, dimension*n)
	for i := range x {
		x[i] = 3 * math.Sin(float64(i*i))
	}
	point := []float64{0.5, -1, 2}
	var results []float64
	next := func(size int) []float64 {
		results = append(results, x[:size]...)
		return results[len(results)-size:]
	}
	tile(depth, -0.5, x, x[n:], next(len(x)), stride)
	k.eliminate(next(n), dimension, x, stride, x, n, 1.5, 0.5)
	k.exp(next(n), x[:n])
	k.tanh(next(n), x[:n])
	k.distances(next(n), x, n, point)
	k.gaussianRow(next(n), x, n, point, 2)
	index, squared := k.nearest(n, x, n, point)
	return append(results, index, squared, k.gaussianSum(x[:n], x, n, point, 0.1))
}

// tileByDefinition is tileGo for a tile of k's shape.
func (k *kernels) tileByDefinition(depth int, alpha float64, a, b, c []float64, stride int) {
	for i := range k.tileRows {
		for j := range k.tileCols {
			for p := range depth {
				c[i*stride+j] += alpha * a[p*k.tileRows+i] * b[p*k.tileCols+j]
			}
		}
	}
}
