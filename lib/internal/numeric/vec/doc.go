// Package vec holds the few float64 loops that set the speed of the methods:
// matrix products, the Cholesky factorisation, exp, tanh and radial bases.
//
// Each runs as AVX-512, AVX2, NEON or plain Go, chosen at start-up; see [Level].
// Levels agree to rounding error. At one level, results are bit-identical at
// any worker count. A worker count below 1 means every core.
//
// Matrices are row-major. Of a symmetric or triangular matrix only the upper
// triangle is read or written, so the part below the diagonal is free for
// other use. Outputs must not overlap inputs unless a function says so.
// Mismatched sizes are a programming error and panic, as in gonum.
package vec
