package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"neurofit/internal/machine"
	"neurofit/lib/device"
	"neurofit/lib/rmm/accel"
)

// timeLimit lets the check fit a short allocation.
const timeLimit = 8*time.Minute + 30*time.Second

// checker writes the report on one device.
type checker struct {
	out    io.Writer
	device device.Device
	peers  string // The folder of the JAX programs.
	speeds speeds
}

// section is a part of the check. If it is vital, its failure means that the device should not be used.
type section struct {
	name  string
	run   func(context.Context) error
	vital bool
}

func check(ctx context.Context, out io.Writer, peers string) error {
	kind := device.Asked("")
	if kind == device.Auto {
		kind = device.CUDA
	}
	chosen, err := device.Choose(kind)
	if err == nil && !chosen.UsesXLA() {
		err = errors.New("device cpu is what the others are checked against")
	}
	if err == nil {
		_, err = accel.Choose(kind) // Opens a card.
	}
	if err != nil {
		return fmt.Errorf("%w. Without a GPU, DEVICE=xla-cpu rehearses the check on the processor", err)
	}
	fmt.Fprintf(out, "# neurofit: check of device %s\n\n- processor: %s\n- card: %s\n- code: %s, %s\n",
		chosen, machine.Describe(), card(ctx, chosen), machine.Commit(), runtime.Version())

	began := time.Now()
	c := &checker{out: out, device: chosen, peers: peers}
	limited, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	trusted := c.runAll(limited)
	c.speeds.write(out, chosen)
	fmt.Fprintf(out, "\nThe check took %s.", time.Since(began).Round(time.Second))
	if !trusted {
		fmt.Fprintln(out, " **The device did not pass.**")
		return errors.New("the device did not pass; train with DEVICE=cpu, and please send us the report")
	}
	fmt.Fprintln(out, " The device agrees with the CPU. Please send us this report.")
	return nil
}

// runAll reports whether every vital section passed.
func (c *checker) runAll(ctx context.Context) (trusted bool) {
	trusted = true
	for _, s := range []section{
		{"RMM's gradients", c.compareGradients, true},
		{"RMM's forecasts", c.compareForecasts, true},
		{"DIC's training", c.compareDIC, true},
		{"the timing of RMM", c.timeRMM, false},
		{"the timing of DIC", c.timeDIC, false},
		{"the timing of JAX", c.timeJAX, false},
	} {
		if err := within(ctx, s.run); err != nil {
			fmt.Fprintf(c.out, "\nNOT COMPLETED, %s: %v\n", s.name, err)
			trusted = trusted && !s.vital
		}
	}
	return trusted
}

// within returns when the context ends, even if XLA is compiling, which cannot be interrupted.
func within(ctx context.Context, run func(context.Context) error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	ended := make(chan error, 1)
	go func() { ended <- run(ctx) }()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func card(ctx context.Context, d device.Device) string {
	if d.Kind != device.CUDA {
		return "none; this is a rehearsal on the processor"
	}
	const query = "--query-gpu=name,memory.total,driver_version"
	list, err := exec.CommandContext(ctx, "nvidia-smi", query, "--format=csv,noheader").Output()
	if err != nil {
		return "unknown"
	}
	return strings.ReplaceAll(strings.TrimSpace(string(list)), "\n", "; ")
}
