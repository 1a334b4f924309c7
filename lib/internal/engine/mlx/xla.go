//go:build cgo && linux && amd64

package mlx

import (
	"strings"

	"github.com/gomlx/go-xla/pkg/pjrt"
	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/backends/xla"

	"neurofit/lib/device"
)

func init() { xla.EnableAutoInstall(false) } // Only set-up may download.

func openXLA(d device.Device) (backends.Backend, error) { return xla.NewWithOptions(options(d)) }

// options returns GoMLX's configuration of a device, and those of its client.
func options(d device.Device) (string, pjrt.NamedValuesMap) {
	if d.Kind != device.CUDA {
		return d.Plugin, nil
	}
	config := d.Plugin
	// Despite its name, tf32 asks for full precision, provided that GoMLX knows the plugin by its path.
	if path := strings.ToLower(d.Plugin); strings.Contains(path, "cuda") || strings.Contains(path, "nvidia") {
		config += ",tf32"
	}
	return config, pjrt.NamedValuesMap{"preallocate": false} // Otherwise it takes 75% of the card.
}
