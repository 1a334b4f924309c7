// Command reproduce executes the notebooks or files named by its arguments, or all of
// them, at the scale in NEUROFIT_SCALE and with the draws of NEUROFIT_SEED. Run
// it through `make reproduce`, which sets up the tools that it needs.
package main

import (
	"fmt"
	"os"
	"syscall"

	"neurofit/internal/atomicfile"
	"neurofit/reproduce/papers"
	"neurofit/reproduce/runner"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "reproduce:", err)
		os.Exit(1)
	}
}

func run() error {
	ctx := atomicfile.StopOnSignal(syscall.SIGPIPE)
	size, err := scale.FromEnvironment()
	if err != nil {
		return err
	}
	draws, err := seed.FromEnvironment()
	if err != nil {
		return err
	}
	root, err := os.Getwd()
	if err != nil {
		return err
	}
	settings := runner.Settings{
		Root:   root,
		Papers: papers.All,
		Scale:  size,
		Seed:   draws,
		Only:   os.Args[1:],
		Log:    os.Stderr,
	}
	if work := os.Getenv("NEUROFIT_WORK"); work != os.Getenv("NEUROFIT_CHECKOUT") {
		settings.Work = work
	}
	return runner.Run(papers.WithDevices(ctx), settings)
}
