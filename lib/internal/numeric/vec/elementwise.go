package vec

// Exp sets dst[i] = exp(x[i]), within 3 ulp. Results below 3.2e-308 become
// zero, since subnormal numbers slow later arithmetic. dst may be x.
func Exp(dst, x []float64) {
	require(len(dst) == len(x), "lengths differ")
	active.exp(dst, x)
}

// Tanh sets dst[i] = tanh(x[i]), within 4 ulp. dst may be x.
func Tanh(dst, x []float64) {
	require(len(dst) == len(x), "lengths differ")
	active.tanh(dst, x)
}
