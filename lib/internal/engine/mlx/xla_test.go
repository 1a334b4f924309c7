//go:build cgo && linux && amd64

package mlx

import (
	"testing"

	"neurofit/lib/device"
)

// The names are those of GoMLX's backends/xla and of XLA's GPU client.
func TestCUDAIsAskedForFullPrecisionAndNoPreallocation(t *testing.T) {
	config, client := options(device.Device{Kind: device.CUDA, Plugin: "/opt/xla_cuda_plugin.so"})
	if config != "/opt/xla_cuda_plugin.so,tf32" || client["preallocate"] != false {
		t.Errorf("%s, %v", config, client)
	}
	// On any other plugin the same option would lower the precision.
	if config, _ := options(device.Device{Kind: device.XLACPU, Plugin: "/cuda/cpu.so"}); config != "/cuda/cpu.so" {
		t.Error(config)
	}
}
