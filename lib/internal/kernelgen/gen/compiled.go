package main

import (
	"log"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/internal/kernelgen/emit"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/conductance"
)

// compiledKernels serve the models that most time is spent on.
func compiledKernels() {
	compiledSteps("StepsSTG", scheme.New(scheme.FromModel(conductance.STG()), formula.Number(0.05), false))
	compiledSteps("StepsDA", scheme.New(scheme.FromModel(conductance.DA()), formula.Number(0.05), false))
	compiledSteps("StepsFiring", scheme.NewFiring().Stepping)
	general, err := compartment.Named("general")
	if err != nil {
		log.Fatal(err)
	}
	compiledSteps("StepsGeneral", scheme.Searchable(general))
}

// compiledSteps is steps for the code of one model alone.
// It is written out, so that what lasts only a step stays in registers.
func compiledSteps(name string, s formula.Stepping) {
	build.TEXT(name+"Signature", build.NOSPLIT, "func() uint64")
	signature := build.GP64()
	build.MOVQ(operand.U64(s.Program.Signature(s.Step)), signature)
	build.Store(signature, build.ReturnIndex(0))
	build.RET()

	stepLoop(u, name, func(rows reg.Register) {
		own, vectors := build.GP64(), emit.Int("lanes")
		build.MOVQ(rows, own)
		build.ADDQ(operand.U8(7), vectors)
		build.SHRQ(operand.U8(3), vectors)
		emit.Repeat(vectors, func() {
			writeOut(s.Step, s.Program.Columns(), own)
			advance(own, vectorBytes)
		})
	})
}

func writeOut(code formula.Code, columns []int32, rows reg.Register) {
	var reader emit.TableReader
	if len(columns) > 0 {
		reader = newReader(u, at(rows, rowBytes))
	}
	held := map[formula.Row]emit.Vec{}
	stored := map[formula.Row]bool{} // A row that is read before it is written lives in memory.
	value := func(row formula.Row) emit.Vec {
		if column := slices.Index(columns, int32(row)); column >= 0 && held[row] == nil {
			first := column &^ 3
			for k, values := range reader.Read(nil, first)[:min(4, len(columns)-first)] {
				held[formula.Row(columns[first+k])] = emit.Vec{values}
			}
		}
		if stored[row] = stored[row] || held[row] == nil; held[row] != nil {
			return held[row]
		}
		return u.At(at(rows, 4*int(row)))
	}
	stored[formula.Lanes] = true // The voltage.
	for _, next := range code {
		held[next.Dst] = operations[next.Op](u, func(k int) emit.Vec { return value(next.Args[k]) })
		if stored[next.Dst] {
			u.Store(at(rows, 4*int(next.Dst)), held[next.Dst])
		}
	}
}
