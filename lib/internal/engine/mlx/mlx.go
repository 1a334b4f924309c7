// Package mlx holds what the methods share of GoMLX: one client for each device,
// programs with loops, and a matrix product whose gradient is fast. Importing it
// links GoMLX. As there, errors are panics, which Try catches.
package mlx

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/backends/simplego"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/support/exceptions"

	"neurofit/lib/device"
)

// Node is a value in a graph that is being built.
type Node = *graph.Node

// clients holds one for each plugin, since a client takes seconds to start and keeps its share of a card.
var clients = struct {
	sync.Mutex
	byPlugin map[string]*Client
}{byPlugin: map[string]*Client{}}

// Open returns the client of a device, which lasts as long as the process. The
// CPU gets GoMLX's pure Go back end, which is about ten times slower than XLA.
func Open(d device.Device) (*Client, error) {
	remedy := "choose device cpu to do without it"
	if d.Untried {
		remedy = "device cuda shows more"
	}
	clients.Lock()
	defer clients.Unlock()
	if client, open := clients.byPlugin[d.Plugin]; open {
		return client, nil
	}
	backend, err := start(d)
	if err != nil {
		return nil, fmt.Errorf("device %s: loading %s: %w; %s", d.Kind, d.Plugin, err, remedy)
	}
	client := NewClient(backend)
	if d.UsesXLA() {
		if err := checkGradient(client); err != nil {
			backend.Finalize()
			return nil, fmt.Errorf("device %s failed a test gradient: %w; %s", d.Kind, err, remedy)
		}
	}
	clients.byPlugin[d.Plugin] = client
	return client, nil
}

func start(d device.Device) (backends.Backend, error) {
	if d.UsesXLA() {
		return openXLA(d)
	}
	return simplego.New("ops_sequential") // Its parallel scheduler can stall.
}

// Try runs f and returns as an error any panic by which GoMLX reports one.
func Try(f func()) error { return exceptions.TryCatch[error](f) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// OutOfMemory reports whether an error is XLA's for a device that is full.
func OutOfMemory(err error) bool {
	if err == nil {
		return false
	}
	text := strings.ToLower(strings.ReplaceAll(err.Error(), "_", " "))
	return strings.Contains(text, "out of memory") || strings.Contains(text, "resource exhausted")
}

// checkGradient compares d/dw Σ tanh(x·w) with its closed form. The matrices
// are large enough for a GPU's tensor cores, and x = 1 + 2⁻¹², which their
// TF32 format would round to 1.
func checkGradient(client *Client) error {
	const (
		size      = 128
		x         = 1 + 1.0/(1<<12)
		w         = 1.0 / 512
		tolerance = 2e-5
	)
	got := make([]float32, size*size)
	err := Try(func() {
		fill := func(value float32) Array {
			return Upload(client, slices.Repeat([]float32{value}, len(got)), size, size)
		}
		inputs := []Array{fill(x), fill(w)}
		defer Free(inputs...)
		gradient := client.Run("test gradient", inputs, func(in []Node) []Node {
			y := graph.Tanh(MatMul(in[0], in[1]))
			return graph.Gradient(graph.ReduceAllSum(y), in[1])
		})
		defer Free(gradient...)
		gradient[0].Read(got)
	})
	y := math.Tanh(size * x * w)
	want := size * x * (1 - y*y)
	wrong := slices.IndexFunc(got, func(g float32) bool { return !(math.Abs(float64(g)/want-1) < tolerance) })
	if err == nil && wrong >= 0 {
		return fmt.Errorf("it gave %.7g for %.7g, so its products are wrong or not in full single precision",
			got[wrong], want)
	}
	return err
}
