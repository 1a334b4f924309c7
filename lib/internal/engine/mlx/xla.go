//go:build cgo && linux && amd64

package mlx

import (
	"os"
	"strings"

	"github.com/gomlx/go-xla/pkg/pjrt"
	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/backends/xla"

	"neurofit/lib/device"
)

func init() { xla.EnableAutoInstall(false) } // Only set-up may download.

// deterministic holds XLA's flags under which equal seeds give equal fits on a GPU. The first forbids sums in an
// order that varies, and choosing kernels by timing them. Newer plugins then have no kernel from their compiler
// Triton for a product, so the second leaves all products to cuBLAS.
const deterministic = "--xla_gpu_exclude_nondeterministic_ops=true --xla_gpu_enable_triton_gemm=false"

func openXLA(d device.Device) (backends.Backend, error) {
	if d.Kind == device.CUDA {
		if err := prepareCUDA(d); err != nil {
			return nil, err
		}
	}
	return xla.NewWithOptions(options(d))
}

// prepareCUDA sets the variables that the plugin reads as it is loaded.
func prepareCUDA(d device.Device) error {
	variables := map[string]string{
		"XLA_FLAGS": deterministic + " " + os.Getenv("XLA_FLAGS"), // The user's come later, and so win.
		// go-xla would warn unless NVIDIA's libraries lie where it expects. The plugin finds them itself.
		"GOPJRT_CUDA_CHECKS": "0",
	}
	// GoMLX silences even XLA's errors. They say why a GPU fails, which someone who asked for it needs to know.
	const level, silent, errorsOnly = "TF_CPP_MIN_LOG_LEVEL", "3", "2"
	if !d.Untried && os.Getenv(level) == silent {
		variables[level] = errorsOnly
	}
	for name, value := range variables {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return nil
}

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
