// Command cluster is `make reproduce CLUSTER=slurm`.
//
//	cluster submit [-flags ...] [-gpu-flags ...] [NOTEBOOK...]
//	cluster work EXPERIMENT INDEX
//
// The first form submits the missing jobs, each of which runs the second.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"neurofit/lib/device"
	"neurofit/lib/rmm/accel"
	"neurofit/reproduce/cluster"
	"neurofit/reproduce/compare"
	"neurofit/reproduce/ddf"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/rmm"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
	"neurofit/reproduce/wavenet"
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
	tasks := slices.Concat(ddf.Plan(), rpda.Plan(), wavenet.Plan(), rmm.Plan(accel.Choose), dic.Plan(), compare.Plan())
	switch {
	case len(args) == 3 && args[0] == "work":
		return cluster.Work(ctx, tasks, size, args[1], args[2])
	case len(args) > 0 && args[0] == "submit":
		return submit(ctx, tasks, size, args[1:])
	}
	return errors.New("run this through `make reproduce CLUSTER=slurm`")
}

func submit(ctx context.Context, tasks []store.Task, size scale.Scale, args []string) error {
	set := flag.NewFlagSet("submit", flag.ExitOnError)
	flags, gpuFlags := set.String("flags", "", "for every sbatch call"), set.String("gpu-flags", "", "added for jobs that train on a GPU")
	if err := set.Parse(args); err != nil {
		return err
	}
	chosen, err := device.ChooseForCluster("")
	if err != nil {
		return err
	}
	logs, err := filepath.Abs(filepath.Join(".cache", "slurm"))
	if err != nil {
		return err
	}
	notebooks := "bin/reproduce"
	for _, name := range set.Args() {
		notebooks += " " + cluster.Quote(name)
	}
	tasks = slices.DeleteFunc(tasks, func(task store.Task) bool {
		notebook, _, _ := strings.Cut(task.Experiment.ID(), "/")
		return set.NArg() > 0 && !slices.Contains(set.Args(), notebook)
	})
	return cluster.Run(ctx, tasks, cluster.Settings{
		Scale: size, Worker: "bin/cluster work", Notebooks: notebooks,
		Flags: strings.Fields(*flags), GPUFlags: strings.Fields(*gpuFlags), LogDir: logs, Log: os.Stderr,
	}.On(chosen))
}
