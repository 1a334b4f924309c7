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

// Traffic counts what a client has been asked to do.
type Traffic struct{ Compilations, Calls, Uploads, Downloads int64 }

// Measure returns the traffic while f runs.
func (c *Client) Measure(f func()) Traffic {
	compilations, calls, uploads, downloads := c.compilations.Load(), c.calls.Load(), c.uploads.Load(), c.downloads.Load()
	f()
	return Traffic{
		Compilations: c.compilations.Load() - compilations,
		Calls:        c.calls.Load() - calls,
		Uploads:      c.uploads.Load() - uploads,
		Downloads:    c.downloads.Load() - downloads,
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

func (e countingExecutable) Execute(inputs []backends.Buffer, donate []bool, device backends.DeviceNum) ([]backends.Buffer, error) {
	e.client.calls.Add(1)
	return e.Executable.Execute(inputs, donate, device)
}
