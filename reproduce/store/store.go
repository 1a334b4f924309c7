// Package store runs experiments as independent jobs and keeps their results.
//
// A result is a one-row Parquet file, written atomically and named by a hash
// of the job's settings, of the run's SEED and of the source code that the job
// can reach. So a killed run resumes, a changed method recomputes, and notebook
// cells, which are separate programs, share their work. A job must therefore
// depend on nothing else: put the checksum of any input file in its settings.
package store

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/singleflight"

	"neurofit/reproduce/internal/checkout"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// Variable is the environment variable that moves the store from its default
// place, .cache/results in the checkout.
const Variable = "NEUROFIT_STORE"

// Experiment is a list of independent jobs with settings S and results R.
//
// S is hashed as JSON. R is a struct that parquet-go can write: tag a slice of
// slices `parquet:",list"`, and a model or an array `parquet:",json"`. Neither
// may have unexported fields, which would be lost.
type Experiment[S, R any] struct {
	Name string // As in "ddf/centres"; also the folder in the store.

	// Jobs lists the settings to run at a scale. It may be nil for an
	// experiment that is only reached through One and Each.
	Jobs func(scale.Scale) []S

	// Run computes one result. It must be a top-level function, or a literal in
	// a top-level declaration, and may use other experiments' results.
	Run func(context.Context, S) (R, error)

	// Serial runs one job at a time, for jobs that use every core or time themselves.
	Serial bool
}

// Results returns the result of every job at a scale, in the order of Jobs.
func (e Experiment[S, R]) Results(ctx context.Context, s scale.Scale) ([]R, error) {
	return e.Each(ctx, e.Jobs(s))
}

// One returns the result of a single job.
func (e Experiment[S, R]) One(ctx context.Context, settings S) (R, error) {
	results, err := e.Each(ctx, []S{settings})
	if err != nil {
		return *new(R), err
	}
	return results[0], nil
}

// Each returns a result for each of jobs, computing those that are not stored.
func (e Experiment[S, R]) Each(ctx context.Context, jobs []S) ([]R, error) {
	paths, err := e.paths(jobs)
	if err != nil {
		return nil, fmt.Errorf("experiment %s: %w", e.Name, err)
	}
	defer accountOf(ctx).wait()()
	results, missing := stored[R](ctx, paths)
	if len(missing) == 0 {
		return results, nil
	}

	ctx, count := track(ctx, e.Name, len(jobs)-len(missing), len(jobs))
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(e.atOnce())
	for _, i := range missing {
		group.Go(func() (err error) {
			if err = e.compute(running, jobs[i], paths[i][0]); err == nil {
				// Reading it back makes a fresh run and a resumed one identical.
				results[i], err = use[R](ctx, paths[i][0], false)
			}
			if err != nil {
				return fmt.Errorf("experiment %s, job %d of %d: %w", e.Name, i+1, len(jobs), err)
			}
			count()
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return results, nil
}

func (e Experiment[S, R]) atOnce() int {
	if e.Serial {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// stored reads the results that exist, and lists the others. A damaged file
// counts as missing, and so is replaced.
func stored[R any](ctx context.Context, paths [][]string) (results []R, missing []int) {
	results, errs := make([]R, len(paths)), make([]error, len(paths))
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for i, places := range paths {
		readers.Go(func() error {
			for _, path := range places {
				if results[i], errs[i] = use[R](ctx, path, true); errs[i] == nil {
					break
				}
			}
			return nil
		})
	}
	_ = readers.Wait() // Each reader keeps its own error.
	for i, err := range errs {
		if err != nil {
			missing = append(missing, i)
		}
	}
	return results, missing
}

// paths returns where each job's file may be: first in this user's store, then in a shared one.
func (e Experiment[S, R]) paths(jobs []S) ([][]string, error) {
	if err := checkTypes[S, R](); err != nil {
		return nil, err
	}
	dirs, err := checkout.Folders(Variable, filepath.Join(".cache", "results"))
	if err != nil {
		return nil, err
	}
	code, err := fingerprint(e.Run)
	if err != nil {
		return nil, err
	}
	draws, err := seed.FromEnvironment()
	if err != nil {
		return nil, err
	}
	paths := make([][]string, len(jobs))
	for i, settings := range jobs {
		text, err := json.Marshal(settings)
		if err != nil {
			return nil, err
		}
		key := sha256.Sum256(fmt.Appendf(nil, "%s %s %s", code, draws, text))
		for _, dir := range dirs {
			paths[i] = append(paths[i], filepath.Join(dir, e.Name, fmt.Sprintf("%x.parquet", key[:16])))
		}
	}
	return paths, nil
}

// inFlight lets jobs that need the same result wait for one computation of it.
var inFlight singleflight.Group

func (e Experiment[S, R]) compute(ctx context.Context, settings S, path string) error {
	_, err, _ := inFlight.Do(path, func() (any, error) {
		if _, _, err := read[R](path); err == nil || ctx.Err() != nil {
			return nil, ctx.Err()
		}
		accounted, bill := openAccount(ctx)
		result, err := e.Run(accounted, settings)
		spent := bill.close(filepath.Base(path))
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, ctx.Err() // The result may be partial.
		}
		return nil, write(path, settings, result, spent)
	})
	return err
}

// use reads a result and tells the runner so.
func use[R any](ctx context.Context, path string, reused bool) (R, error) {
	result, spent, err := read[R](path)
	if err != nil {
		return result, err
	}
	accountOf(ctx).include(spent)
	used := journal.Event{Job: filepath.Base(path), Reused: reused, Seconds: spent.seconds, Costs: spent.shares}
	return result, journal.Record(used)
}
