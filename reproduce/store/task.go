package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"golang.org/x/sync/errgroup"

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
	// RunJobs stores the results of some jobs that Missing listed.
	RunJobs(ctx context.Context, s scale.Scale, indices []int) error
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

// RunJobs implements Batch. Unlike Each, it holds no result in memory, and a job that fails does not stop the others.
func (e Experiment[S, R]) RunJobs(ctx context.Context, s scale.Scale, indices []int) error {
	jobs, failures := e.Jobs(s), make([]error, len(indices))
	ctx, count := track(ctx, e.Name, 0, len(indices))
	var group errgroup.Group
	group.SetLimit(e.atOnce())
	for k, index := range indices {
		group.Go(func() error {
			if _, err := e.One(ctx, jobs[index]); err != nil && ctx.Err() == nil {
				failures[k] = fmt.Errorf("job %d: %w", index, err)
			}
			count()
			return nil
		})
	}
	return errors.Join(group.Wait(), errors.Join(failures...), ctx.Err())
}
