// Command gen writes the assembly of package kernel. Run it with go generate.
package main

import (
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

func main() {
	vecKernels()
	laneKernels()
	dotKernels()
	weightedRows()
	steps(1)
	steps(rowVectors)
	compiledKernels()
	emit.Generate()
}

// vecKernels are those of package vec.
func vecKernels() {
	for _, u := range emit.Units(emit.Float64) {
		elementwise(u.Unrolled(4), "exp", emit.Unit.Exp)
		elementwise(u.Unrolled(3), "tanh", emit.Unit.Tanh)
		distances(u.Unrolled(4))
		gaussianRow(u.Unrolled(4))
		gaussianSum(u.Unrolled(4))
		nearest(u.Unrolled(4))
		tile(u)
		eliminate(u.Unrolled(8))
	}
}

func elementwise(u emit.Unit, name string, f func(emit.Unit, emit.Vec) emit.Vec) {
	u.Func(name, "func(dst, x []float64)")
	dst, x := emit.Base("dst"), emit.Base("x")
	u.Loop(emit.Len("x"), func(u emit.Unit, i reg.Register) {
		u.Store(u.Index(dst, i), f(u, u.Load(u.Index(x, i))))
	})
	u.Return()
}
