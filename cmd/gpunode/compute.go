package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"neurofit/lib/progress"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/papers"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// compute runs the missing jobs of some experiments, after those that they need.
func compute(ctx context.Context, names []string) error {
	size, err := scale.FromEnvironment()
	if err != nil {
		return err
	}
	tasks, err := tasksNamed(names)
	if err != nil {
		return err
	}
	display := progress.NewDisplay(os.Stderr)
	defer display.Clear()
	ctx = store.WithProgress(papers.WithDevices(ctx), display.Report)
	for _, task := range tasks {
		missing, err := task.Experiment.Missing(size)
		if err == nil {
			err = task.Experiment.RunJobs(ctx, size, missing)
		}
		if err != nil {
			return err
		}
		display.Clear()
		fmt.Printf("%s: %d jobs were missing at the %s scale, and are now stored\n",
			task.Experiment.ID(), len(missing), size)
	}
	return nil
}

func tasksNamed(names []string) ([]store.Task, error) {
	var wanted []store.Task
	var training, others []string
	for _, task := range papers.All.Tasks() {
		id := task.Experiment.ID()
		if slices.Contains(names, id) {
			wanted = append(wanted, task)
		}
		if task.GPU {
			training = append(training, id)
		} else {
			others = append(others, id)
		}
	}
	unknown := func(name string) bool { return !slices.Contains(slices.Concat(training, others), name) }
	if len(names) == 0 || slices.ContainsFunc(names, unknown) {
		return nil, fmt.Errorf("name the experiments.\nThese train on the device: %s\nThese use the cores: %s",
			strings.Join(training, ", "), strings.Join(others, ", "))
	}
	return catalog.Items{{Needs: wanted}}.Tasks(), nil
}
