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
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"neurofit/lib/internal/numeric/vec"
)

// Kind names a device.
type Kind string

// The kinds of device.
const (
	Auto   Kind = "auto"    // CUDA where it works and is faster than all the cores, else CPU.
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
	Card   string // The GPU's name, where nvidia-smi tells it.
	Note   string // Why Auto chose this device; empty where there is no GPU.

	// Untried marks a GPU that Auto has found. Race settles whether some work should go to it.
	Untried bool
}

// UsesXLA reports whether the device runs through an XLA plugin.
func (d Device) UsesXLA() bool { return d.Plugin != "" }

// Name returns the kind, and the GPU's own name after it.
func (d Device) Name() string {
	if d.Card != "" {
		return fmt.Sprintf("%s, %s", d.Kind, d.Card)
	}
	return string(cmp.Or(d.Kind, CPU))
}

// String is Name, with any reason or detail after it in brackets.
func (d Device) String() string {
	switch {
	case d.Untried:
		return "cpu or cuda, whichever is faster"
	case d.Note != "":
		return fmt.Sprintf("%s (%s)", d.Name(), d.Note)
	case d.Kind == XLACPU:
		return fmt.Sprintf("%s (GoMLX with %s)", d.Name(), filepath.Base(d.Plugin))
	}
	return d.Name()
}

// Kernels names the processor's vector code in use: "avx512", "avx2", "neon", or "go" for none.
func Kernels() string { return vec.Level().String() }

// Asked returns the kind in its plain spelling. An empty one means that of NEUROFIT_DEVICE, and failing that Auto.
func Asked(kind Kind) Kind {
	name := cmp.Or(string(kind), os.Getenv(kindVariable))
	return cmp.Or(Kind(strings.ToLower(strings.TrimSpace(name))), Auto)
}

// Choose returns the device that is Asked for, or says why it cannot be had. It loads no plugin, so
// whether a GPU works shows only when it is opened. A cluster's login node can thus choose CUDA without a card.
func Choose(kind Kind) (Device, error) {
	switch kind = Asked(kind); kind {
	case Auto:
		return automatic(), nil
	case CPU:
		return Device{Kind: CPU}, nil
	case XLACPU:
		return withPlugin(XLACPU, xlaVariable)
	case CUDA:
		gpu, err := withPlugin(CUDA, cudaVariable)
		gpu.Card = listedCard()
		return gpu, err
	}
	return Device{}, fmt.Errorf("unknown device %q; choose auto, cpu, xla-cpu or cuda", kind)
}

func automatic() Device {
	card := listedCard()
	if card == "" {
		return Device{Kind: CPU}
	}
	if os.Getenv(cudaVariable) == "" {
		return passOver("%s names no plugin; `make setup DEVICE=cuda` installs one", cudaVariable)
	}
	gpu, err := withPlugin(CUDA, cudaVariable)
	if err != nil {
		return passOver("%v", err)
	}
	gpu.Card, gpu.Untried = card, true
	return gpu
}

// passOver returns the CPU, with the reason on one line.
func passOver(format string, values ...any) Device {
	reason := strings.Join(strings.Fields(fmt.Sprintf(format, values...)), " ")
	return Device{Kind: CPU, Note: "the GPU is not used: " + reason}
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

var firstCard = regexp.MustCompile(`GPU 0: ([^(\n]+)`)

// listedCard returns the first GPU's name, or "". It asks the driver's own tool, since a driver can be there
// without a card.
func listedCard() string {
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	list, err := exec.CommandContext(ctx, "nvidia-smi", "-L").Output()
	if found := firstCard.FindSubmatch(list); err == nil && found != nil {
		return strings.TrimSpace(string(found[1]))
	}
	return ""
}
