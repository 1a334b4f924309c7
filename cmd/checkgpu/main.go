// Command checkgpu is `make check-gpu`. It compares a device's gradients with
// the CPU's, times both, and prints a report that holds no personal data.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strings"

	"neurofit/internal/machine"
	"neurofit/lib/device"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "check-gpu:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer) error {
	chosen, err := device.Choose("")
	if err != nil {
		return err
	}
	if !chosen.UsesXLA() {
		return fmt.Errorf("training would run on %s, so there is no GPU to check; "+
			"`make check-gpu DEVICE=xla-cpu` tries the same graphs on the processor", chosen)
	}
	fmt.Fprintf(out, "# neurofit: check of device %s\n\n- processor: %s\n- card: %s\n- code: %s, %s\n",
		chosen, machine.Describe(), card(ctx, chosen), machine.Commit(), runtime.Version())
	var failures []error
	for _, section := range []func(context.Context, io.Writer, device.Kind) error{compareRMM, timeRMM, checkDIC} {
		err := section(ctx, out, chosen.Kind)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			fmt.Fprintf(out, "\nFAILED: %v\n", err)
			failures = append(failures, err)
		}
	}
	if len(failures) > 0 {
		return errors.New("the device failed; train with DEVICE=cpu, and please send us the report")
	}
	fmt.Fprintln(out, "\nThe device agrees with the CPU. Please send us this report.")
	return nil
}

func card(ctx context.Context, d device.Device) string {
	if d.Kind != device.CUDA {
		return "none; the graphs ran on the processor"
	}
	const query = "--query-gpu=name,memory.total,driver_version"
	list, err := exec.CommandContext(ctx, "nvidia-smi", query, "--format=csv,noheader").Output()
	if err != nil {
		return "unknown"
	}
	return strings.ReplaceAll(strings.TrimSpace(string(list)), "\n", "; ")
}
