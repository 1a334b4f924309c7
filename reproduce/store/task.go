package store

import (
	"context"
	"fmt"
	"os"
	"slices"

	"neurofit/reproduce/scale"
)

// Task is an experiment as a cluster sees it. The Items of a paper name the tasks that they need.
type Task struct {
	Experiment Batch
	After      []Task // Experiments whose results its jobs use.
	GPU        bool   // Its jobs train a network, and can use a GPU.
}

// Batch is an Experiment with Jobs, whatever its types.
type Batch interface {
	// ID returns the experiment's name.
	ID() string
	// Missing returns the indices of the jobs that have no stored result.
	Missing(scale.Scale) ([]int, error)
	// RunJob stores the result of one job.
	RunJob(ctx context.Context, s scale.Scale, index int) error
}

// ID implements Batch.
func (e Experiment[S, R]) ID() string { return e.Name }

// Missing implements Batch.
func (e Experiment[S, R]) Missing(s scale.Scale) ([]int, error) {
	paths, err := e.paths(e.Jobs(s))
	var missing []int
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	for i, places := range paths {
		if !slices.ContainsFunc(places, exists) {
			missing = append(missing, i)
		}
	}
	return missing, err
}

// RunJob implements Batch.
func (e Experiment[S, R]) RunJob(ctx context.Context, s scale.Scale, index int) error {
	jobs := e.Jobs(s)
	if index < 0 || index >= len(jobs) {
		return fmt.Errorf("experiment %s has no job %d at %s scale", e.Name, index, s)
	}
	_, err := e.One(ctx, jobs[index])
	return err
}
