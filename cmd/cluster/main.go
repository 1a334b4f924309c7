// Command cluster is `make reproduce CLUSTER=slurm`.
//
//	cluster submit [-flags ...] [-gpu-flags ...] [NOTEBOOK...]
//	cluster work EXPERIMENT ELEMENT SIZE
//
// The first form submits job arrays, each of whose elements runs the second.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"neurofit/internal/shell"
	"neurofit/lib/device"
	"neurofit/reproduce/cluster"
	"neurofit/reproduce/papers"
	"neurofit/reproduce/runner"
	"neurofit/reproduce/scale"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "cluster:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	size, err := scale.FromEnvironment()
	if err != nil {
		return err
	}
	switch {
	case len(args) == 4 && args[0] == "work":
		return cluster.Work(papers.WithDevices(ctx), papers.All.Tasks(), size, args[1], args[2], args[3])
	case len(args) > 0 && args[0] == "submit":
		return submit(ctx, size, args[1:])
	}
	return errors.New("run this through `make reproduce CLUSTER=slurm`")
}

func submit(ctx context.Context, size scale.Scale, args []string) error {
	set := flag.NewFlagSet("submit", flag.ExitOnError)
	flags := set.String("flags", "", "for every sbatch call")
	gpuFlags := set.String("gpu-flags", "", "added for jobs that train on a GPU")
	if err := set.Parse(args); err != nil {
		return err
	}
	wanted, err := runner.Choose(".", papers.All, set.Args())
	if err != nil {
		return err
	}
	if _, err := device.Choose(""); err != nil {
		return err
	}
	logs, err := filepath.Abs(filepath.Join(".cache", "slurm"))
	if err != nil {
		return err
	}
	notebooks := shell.Join(append([]string{"bin/reproduce"}, set.Args()...)...)
	return cluster.Run(ctx, wanted.Tasks(), cluster.Settings{
		Scale: size, Worker: "bin/cluster work", Notebooks: notebooks, Device: device.Asked(""),
		Flags: strings.Fields(*flags), GPUFlags: strings.Fields(*gpuFlags), LogDir: logs, Log: os.Stderr,
	})
}
