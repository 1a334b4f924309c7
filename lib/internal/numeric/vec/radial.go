package vec

// The functions here take centres with one coordinate per row and one centre
// per column, so that a vector register holds several centres.

// GaussianCutoff is the value of sharpness·r² above which a Gaussian counts
// as zero. There it has fallen to 4e-18 of its peak, below rounding error.
const GaussianCutoff = 40

// SquaredDistances sets dst[q] to r², the squared distance from point to centre q.
func SquaredDistances(dst []float64, centres Matrix, point []float64) {
	requireRadial(len(dst), &centres, point)
	active.distances(dst, centres.Data, centres.Stride, point)
}

// GaussianRow sets dst[q] = exp(-sharpness·r²) for sharpness ≥ 0, and exactly
// zero beyond GaussianCutoff.
func GaussianRow(dst []float64, centres Matrix, point []float64, sharpness float64) {
	requireRadial(len(dst), &centres, point)
	active.gaussianRow(dst, centres.Data, centres.Stride, point, sharpness)
}

// GaussianSum returns the dot product of finite weights with the GaussianRow
// of point, without storing the row. A NaN in point gives NaN.
func GaussianSum(weights []float64, centres Matrix, point []float64, sharpness float64) float64 {
	requireRadial(len(weights), &centres, point)
	return active.gaussianSum(weights, centres.Data, centres.Stride, point, sharpness)
}

// Nearest returns the centre closest to point and its squared distance.
// The first of several equally close centres wins. If no distance is finite
// it returns 0 and +Inf.
func Nearest(centres Matrix, point []float64) (index int, squared float64) {
	requireRadial(centres.Cols, &centres, point)
	winner, squared := active.nearest(centres.Cols, centres.Data, centres.Stride, point)
	return int(winner), squared
}

func requireRadial(count int, centres *Matrix, point []float64) {
	requireStorage(centres)
	require(count == centres.Cols, "need one value per centre")
	require(len(point) == centres.Rows && len(point) > 0, "need one coordinate per row of centres")
}
