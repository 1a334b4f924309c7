package mlx

import (
	"fmt"
	"sync"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/shapes"
)

// Array lies on a device, outside Go's heap, until it is freed.
type Array struct {
	client *Client
	buffer backends.Buffer
	shape  shapes.Shape
}

// Upload copies values to a device.
func Upload[T float32 | int32](c *Client, values []T, dimensions ...int) Array {
	shape := shapes.Make(dtypes.FromGenericsType[T](), dimensions...)
	return Array{c, must(c.BufferFromFlatData(0, values, shape)), shape}
}

// Size returns the number of values.
func (a Array) Size() int { return a.shape.Size() }

// Read downloads the array. It waits for the call that makes it, and reports that call's failure.
func (a Array) Read(values []float32) {
	if err := a.client.BufferToFlatData(a.buffer, values); err != nil {
		panic(err)
	}
}

// Free releases arrays, and passes over those that were never made.
func Free(arrays ...Array) {
	for _, a := range arrays {
		if a.buffer != nil {
			_ = a.client.BufferFinalize(a.buffer) // Nothing can be done about a failure.
		}
	}
}

// Run calls the program that build describes, which may use Repeat. It is
// compiled once for a name and the shapes of its inputs, so the name must tell
// apart all else that build depends on. The inputs stay as they are.
func (c *Client) Run(name string, inputs []Array, build func(inputs []Node) []Node) []Array {
	buffers, signature := make([]backends.Buffer, len(inputs)), make([]shapes.Shape, len(inputs))
	for i, input := range inputs {
		buffers[i], signature[i] = input.buffer, input.shape
	}
	compile := sync.OnceValue(func() backends.Executable {
		builder := c.Builder("main")
		trace(c, builder, builder.Main(), signature, build)
		return must(builder.Compile())
	})
	kept, _ := c.programs.LoadOrStore(fmt.Sprint(name, signature), compile)
	executable := kept.(func() backends.Executable)()
	var results []Array
	for i, buffer := range must(executable.Execute(buffers, nil, 0)) {
		results = append(results, Array{c, buffer, executable.Outputs()[i]})
	}
	return results
}
