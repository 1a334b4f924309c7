// Package mlxtest makes faulty devices for tests.
package mlxtest

import (
	"errors"

	"github.com/gomlx/gomlx/backends"

	"neurofit/lib/internal/engine/mlx"
)

// Cramped returns a client whose next calls run out of memory.
// Each call lowers *failures, and fails if that was positive.
func Cramped(backend backends.Backend, failures *int) *mlx.Client {
	return mlx.NewClient(cramped{backend, failures})
}

type cramped struct {
	backends.Backend
	failures *int
}

type crampedBuilder struct {
	backends.Builder
	failures *int
}

type crampedExecutable struct {
	backends.Executable
	failures *int
}

func (c cramped) Builder(name string) backends.Builder {
	return crampedBuilder{c.Backend.Builder(name), c.failures}
}

func (c crampedBuilder) Compile() (backends.Executable, error) {
	executable, err := c.Builder.Compile()
	return crampedExecutable{executable, c.failures}, err
}

func (c crampedExecutable) Execute(
	inputs []backends.Buffer, donate []bool, d backends.DeviceNum,
) ([]backends.Buffer, error) {
	*c.failures--
	if *c.failures >= 0 {
		return nil, errors.New("PJRT error (code=8): Out of memory while trying to allocate 8589934592 bytes")
	}
	return c.Executable.Execute(inputs, donate, d)
}

// ErrNoCompiler is what a device of WithoutCompiler says.
var ErrNoCompiler = errors.New("ptxas was not found")

// WithoutCompiler returns a client that can compile nothing.
func WithoutCompiler(backend backends.Backend) *mlx.Client { return mlx.NewClient(mute{backend}) }

type (
	mute        struct{ backends.Backend }
	muteBuilder struct{ backends.Builder }
)

func (d mute) Builder(name string) backends.Builder { return muteBuilder{d.Backend.Builder(name)} }

func (muteBuilder) Compile() (backends.Executable, error) { return nil, ErrNoCompiler }
