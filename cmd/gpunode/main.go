// Command gpunode is the one program of `make gpu-bundle`, and the one behind `make check-gpu`.
//
//	gpunode check PEERS          compare the device with the CPU, time both, and print a report
//	gpunode compute EXPERIMENT   store the results of an experiment's jobs
//
// PEERS is the folder benchmarks, or a copy of its JAX programs. The report holds no personal data.
package main

import (
	"errors"
	"fmt"
	"os"

	"neurofit/internal/atomicfile"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "gpunode:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	ctx := atomicfile.StopOnSignal()
	switch {
	case len(args) == 2 && args[0] == "check":
		return check(ctx, os.Stdout, args[1])
	case len(args) > 0 && args[0] == "compute":
		return compute(ctx, args[1:])
	}
	return errors.New("run this through `make check-gpu`, or through the bundle's run.sh")
}
