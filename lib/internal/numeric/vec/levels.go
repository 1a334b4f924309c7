package vec

import (
	"neurofit/lib/internal/numeric/kernel"
	"neurofit/lib/internal/numeric/simd"
)

// assembly lists the generated kernels, fastest first.
var assembly = []*kernels{
	{
		level: simd.AVX512, tileRows: 12, tileCols: 16,
		tile:        kernel.TileAVX512,
		eliminate:   kernel.EliminateAVX512,
		exp:         kernel.ExpAVX512,
		tanh:        kernel.TanhAVX512,
		distances:   kernel.DistancesAVX512,
		gaussianRow: kernel.GaussianRowAVX512,
		gaussianSum: kernel.GaussianSumAVX512,
		nearest:     kernel.NearestAVX512,
	},
	{
		level: simd.Vector, tileRows: 6, tileCols: 8,
		tile:        kernel.TileVector,
		eliminate:   kernel.EliminateVector,
		exp:         kernel.ExpVector,
		tanh:        kernel.TanhVector,
		distances:   kernel.DistancesVector,
		gaussianRow: kernel.GaussianRowVector,
		gaussianSum: kernel.GaussianSumVector,
		nearest:     kernel.NearestVector,
	},
}
