// Package device chooses where a network is trained. It links no machine
// learning framework and never downloads anything.
//
// Three environment variables, which the Makefile sets, steer the choice:
//
//	NEUROFIT_DEVICE       auto (the default), cpu, xla-cpu or cuda
//	NEUROFIT_XLA_PLUGIN   the path of XLA's CPU plugin
//	NEUROFIT_CUDA_PLUGIN  the path of XLA's CUDA plugin
package device

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"neurofit/lib/internal/numeric/vec"
)

// Kind names a device.
type Kind string

// The kinds of device.
const (
	Auto   Kind = "auto"    // CUDA when it is usable, else CPU.
	CPU    Kind = "cpu"     // Go code; needs no plugin.
	XLACPU Kind = "xla-cpu" // The graphs of CUDA, compiled for the processor.
	CUDA   Kind = "cuda"    // An NVIDIA GPU.
)

const (
	kindVariable = "NEUROFIT_DEVICE"
	xlaVariable  = "NEUROFIT_XLA_PLUGIN"
	cudaVariable = "NEUROFIT_CUDA_PLUGIN"
)

// Device is the outcome of Choose. The zero value is the CPU.
type Device struct {
	Kind   Kind   // Never Auto.
	Plugin string // Absolute path of XLA's plugin; empty for CPU.
	Note   string // Why Auto passed over a GPU; usually empty.
}

// UsesXLA reports whether the device runs through an XLA plugin.
func (d Device) UsesXLA() bool { return d.Plugin != "" }

// String describes the device for a progress message.
func (d Device) String() string {
	switch {
	case d.UsesXLA():
		return fmt.Sprintf("%s (GoMLX with %s)", d.Kind, filepath.Base(d.Plugin))
	case d.Note != "":
		return fmt.Sprintf("%s (%s)", CPU, d.Note)
	}
	return string(CPU)
}

// Kernels names the processor's vector code in use: "avx512", "avx2", "neon", or "go" for none.
func Kernels() string { return vec.Level().String() }

// Choose returns the device of the given kind, or says why it cannot be used.
// An empty kind means that of NEUROFIT_DEVICE, and failing that Auto.
func Choose(kind Kind) (Device, error) { return choose(kind, hasGPU) }

// ChooseForCluster is Choose for jobs that will run on other machines, which
// share this one's files. So CUDA, if asked for by name, needs only its plugin.
func ChooseForCluster(kind Kind) (Device, error) { return choose(kind, func() bool { return true }) }

// Environment returns the variables, as NAME=value, under which another machine
// makes this choice: it takes a GPU if and only if this device is one.
func (d Device) Environment() []string {
	if d.Kind == CUDA {
		return []string{kindVariable + "=" + string(CUDA), cudaVariable + "=" + d.Plugin}
	}
	return []string{cudaVariable + "="}
}

func choose(kind Kind, granted func() bool) (Device, error) {
	if kind == "" {
		kind = Kind(os.Getenv(kindVariable))
	}
	switch Kind(strings.ToLower(strings.TrimSpace(string(kind)))) {
	case "", Auto:
		return automatic(), nil
	case CPU:
		return Device{Kind: CPU}, nil
	case XLACPU:
		return withPlugin(XLACPU, xlaVariable)
	case CUDA:
		if !granted() {
			return Device{}, errors.New("device cuda was asked for, but nvidia-smi lists no NVIDIA GPU; " +
				"check the driver, or choose device cpu")
		}
		return withPlugin(CUDA, cudaVariable)
	}
	return Device{}, fmt.Errorf("unknown device %q; choose auto, cpu, xla-cpu or cuda", kind)
}

func automatic() Device {
	if !hasGPU() {
		return Device{Kind: CPU}
	}
	gpu, err := withPlugin(CUDA, cudaVariable)
	if err != nil {
		return Device{Kind: CPU, Note: "the GPU is not used: " + err.Error()}
	}
	return gpu
}

func withPlugin(kind Kind, variable string) (Device, error) {
	if !loadsPlugins {
		const noCgo = "device %s needs a program built with cgo on x86-64 Linux; rebuild it, or choose device cpu"
		return Device{}, fmt.Errorf(noCgo, kind)
	}
	remedy := fmt.Sprintf("`make setup DEVICE=%s` installs it", kind)
	path := os.Getenv(variable)
	if path == "" {
		return Device{}, fmt.Errorf("device %s needs the path of its plugin in %s; %s", kind, variable, remedy)
	}
	// GoMLX takes a relative path for the name of a plugin to search for.
	path, err := filepath.Abs(path)
	if err != nil {
		return Device{}, fmt.Errorf("%s: %w", variable, err)
	}
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		return Device{}, fmt.Errorf("%s names %s, which is not a plugin file; %s", variable, path, remedy)
	}
	return Device{Kind: kind, Plugin: path}, nil
}

// hasGPU asks the driver's own tool, since a driver can be present without a card.
func hasGPU() bool {
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	list, err := exec.CommandContext(ctx, "nvidia-smi", "-L").Output()
	return err == nil && strings.Contains(string(list), "GPU 0")
}
