package mlx

import (
	"sync"
	"sync/atomic"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/shapes"
)

// Client is a back end that keeps its compiled programs and counts its traffic.
type Client struct {
	backends.Backend
	programs sync.Map // By name and shapes, a func() backends.Executable.

	compilations, calls, uploads, downloads atomic.Int64
}

// NewClient wraps a back end. Use Open, except to test with a faulty one.
func NewClient(backend backends.Backend) *Client { return &Client{Backend: backend} }

// Traffic counts what a client has been asked to do. Each item costs a round trip to a GPU, so the tests of
// training bound them. Training opens its own client, which is why every client counts.
type Traffic struct{ Compilations, Calls, Uploads, Downloads int64 }

// Measure returns the traffic while f runs.
func (c *Client) Measure(f func()) Traffic {
	before := c.traffic()
	f()
	after := c.traffic()
	return Traffic{
		Compilations: after.Compilations - before.Compilations,
		Calls:        after.Calls - before.Calls,
		Uploads:      after.Uploads - before.Uploads,
		Downloads:    after.Downloads - before.Downloads,
	}
}

func (c *Client) traffic() Traffic {
	return Traffic{
		Compilations: c.compilations.Load(),
		Calls:        c.calls.Load(),
		Uploads:      c.uploads.Load(),
		Downloads:    c.downloads.Load(),
	}
}

// BufferFromFlatData implements backends.Backend.
func (c *Client) BufferFromFlatData(device backends.DeviceNum, flat any, shape shapes.Shape) (backends.Buffer, error) {
	c.uploads.Add(1)
	return c.Backend.BufferFromFlatData(device, flat, shape)
}

// BufferToFlatData implements backends.Backend.
func (c *Client) BufferToFlatData(buffer backends.Buffer, flat any) error {
	c.downloads.Add(1)
	return c.Backend.BufferToFlatData(buffer, flat)
}

// Builder implements backends.Backend.
func (c *Client) Builder(name string) backends.Builder {
	return countingBuilder{c.Backend.Builder(name), c}
}

type countingBuilder struct {
	backends.Builder
	client *Client
}

func (b countingBuilder) Compile() (backends.Executable, error) {
	b.client.compilations.Add(1)
	executable, err := b.Builder.Compile()
	return countingExecutable{executable, b.client}, err
}

type countingExecutable struct {
	backends.Executable
	client *Client
}

func (e countingExecutable) Execute(
	inputs []backends.Buffer, donate []bool, device backends.DeviceNum,
) ([]backends.Buffer, error) {
	e.client.calls.Add(1)
	return e.Executable.Execute(inputs, donate, device)
}
