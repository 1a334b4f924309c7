package collocation

import (
	"neurofit/lib/internal/numeric/kernel"
	"neurofit/lib/internal/numeric/simd"
)

// term is one row in a weighted sum of rows.
type term = struct {
	Offset int
	Weight float64
}

// Rows are too short to gain from AVX-512.
var useVector = simd.Allowed() >= simd.Vector

// combine is combinePlain, in vector code where the processor allows.
func combine(dst, rows []float64, terms []term) {
	if useVector {
		kernel.WeightedRowsVector(dst, rows, terms)
		return
	}
	combinePlain(dst, rows, terms)
}

// combinePlain sets dst to the weighted sum of the rows that terms name. dst
// may be one of those rows, and its length is a multiple of 8.
func combinePlain(dst, rows []float64, terms []term) {
	for j := 0; j < len(dst); j += 4 {
		var a, b, c, d float64
		for _, t := range terms {
			row := rows[t.Offset+j : t.Offset+j+4]
			a, b, c, d = a+t.Weight*row[0], b+t.Weight*row[1], c+t.Weight*row[2], d+t.Weight*row[3]
		}
		dst[j], dst[j+1], dst[j+2], dst[j+3] = a, b, c, d
	}
}
