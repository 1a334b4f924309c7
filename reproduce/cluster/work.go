package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// mostElements bounds the elements of all arrays together. Slurm's indices end at 1000 by default, and sites often
// allow a user 1000 jobs, of which some are left for other work.
const mostElements = 900

// arraySize returns the largest size that keeps the arrays within mostElements, given the jobs that each has to do.
// In an array of that size, job j falls to element j mod size.
func arraySize(missing [][]int) int {
	for size := mostElements; size > 1; size-- {
		total := 0
		for _, jobs := range missing {
			total += min(len(jobs), size)
		}
		if total <= mostElements {
			return size
		}
	}
	return 1
}

// elements lists those to which some jobs fall.
func elements(jobs []int, size int) []int {
	all := each.Of(jobs, func(job int) int { return job % size })
	slices.Sort(all)
	return slices.Compact(all)
}

// Work is the other end of Settings.Worker. It runs the missing jobs of an experiment that fall to one element
// of an array of a size.
func Work(ctx context.Context, tasks []store.Task, s scale.Scale, name, element, size string) error {
	own, elementErr := strconv.Atoi(element)
	all, sizeErr := strconv.Atoi(size)
	if err := errors.Join(elementErr, sizeErr); err != nil || own < 0 || own >= all {
		return fmt.Errorf("an array of size %q has no element %q", size, element)
	}
	k := slices.IndexFunc(tasks, func(task store.Task) bool { return task.Experiment.ID() == name })
	if k < 0 {
		return fmt.Errorf("there is no experiment %q", name)
	}
	missing, err := tasks[k].Experiment.Missing(s)
	if err != nil {
		return err
	}
	return tasks[k].Experiment.RunJobs(ctx, s, each.Where(missing, func(job int) bool { return job%all == own }))
}
