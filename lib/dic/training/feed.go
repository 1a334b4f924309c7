package training

import (
	"errors"
	"slices"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/tensors"
	mlcontext "github.com/gomlx/gomlx/pkg/ml/context"
)

// blockValues is about how many numbers are uploaded at once: 8 MB.
const blockValues = 1 << 21

// feed puts the batches of many steps on the device at once, and sums their
// losses there. So a step is one call, which transfers nothing.
type feed struct {
	steps, stepSize     int // The most in a block, and the most values in a batch.
	block, cursor, sums *tensors.Tensor
}

func newFeed(steps, stepSize int) *feed {
	return &feed{steps: min(steps, stepsPerCheckpoint, max(blockValues/stepSize, 1)), stepSize: stepSize}
}

// load takes the batches of a block, end to end. A step has so many losses.
func (f *feed) load(batches []float32, losses int) {
	f.close()
	padded := make([]float32, f.steps*f.stepSize) // Another size would compile again.
	copy(padded, batches)
	f.block = tensors.FromFlatDataAndDimensions(padded, len(padded))
	f.cursor = tensors.FromScalar(int32(0))
	f.sums = tensors.FromFlatDataAndDimensions(make([]float32, losses), losses)
}

// reader returns the next values of a block, in a shape.
type reader = func(dimensions ...int) node

// stepGraph builds the graph of one step. It reads its batch, may use other inputs, and returns its losses.
type stepGraph = func(context *mlcontext.Context, read reader, others []node) node

// newStep compiles a step for feed.take.
func newStep(backend backends.Backend, context *mlcontext.Context, build stepGraph) *mlcontext.Exec {
	return mlcontext.MustNewExec(backend, context, func(context *mlcontext.Context, inputs []node) []node {
		block, cursor, sums := inputs[0], inputs[1], inputs[2]
		read := func(dimensions ...int) node {
			size := 1
			for _, n := range dimensions {
				size *= n
			}
			values := graph.GatherSlices(block, []int{0}, graph.Reshape(cursor, 1), []int{size}, true)
			cursor = graph.AddScalar(cursor, size)
			return graph.Reshape(values, dimensions...)
		}
		losses := build(context, read, inputs[3:])
		return []node{cursor, graph.Add(sums, losses)}
	})
}

// take takes a step on the block's next batch.
func (f *feed) take(step *mlcontext.Exec, others ...*tensors.Tensor) {
	results := step.MustExec(slices.Concat([]*tensors.Tensor{f.block, f.cursor, f.sums}, others))
	must(errors.Join(f.cursor.FinalizeAll(), f.sums.FinalizeAll())) // Their memory is outside Go's heap.
	f.cursor, f.sums = results[0], results[1]
}

// losses downloads the sums over the block's steps so far.
func (f *feed) losses() []float32 { return tensors.MustCopyFlatData[float32](f.sums) }

func (f *feed) close() {
	if f.block != nil {
		must(errors.Join(f.block.FinalizeAll(), f.cursor.FinalizeAll(), f.sums.FinalizeAll()))
	}
}
