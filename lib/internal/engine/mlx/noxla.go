//go:build !(cgo && linux && amd64)

package mlx

import (
	"errors"

	"github.com/gomlx/gomlx/backends"

	"neurofit/lib/device"
)

func openXLA(device.Device) (backends.Backend, error) {
	return nil, errors.New("XLA needs a program built with cgo on x86-64 Linux")
}
