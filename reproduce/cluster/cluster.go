// Package cluster fills the result store through Slurm.
//
// Each experiment becomes one job array, whose elements share out the jobs that have no stored
// result. It waits for the arrays that it needs. A last job runs the
// notebooks. The checkout and the store must be on a shared file system.
package cluster

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"neurofit/internal/shell"
	"neurofit/lib/device"
	"neurofit/lib/progress"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

const pollInterval = 5 * time.Second

// Settings says what to submit. Partition, account and time limit come from
// Flags, or from Slurm's own SBATCH_ variables.
type Settings struct {
	Scale     scale.Scale
	Worker    string      // Shell command that runs some jobs, given the arguments of Work.
	Notebooks string      // Shell command to run once every job is stored; may be empty.
	Flags     []string    // For every sbatch call.
	GPUFlags  []string    // Added for the tasks that train, if Device is CUDA, as in --gres=gpu:1.
	Device    device.Kind // As it was asked for.
	LogDir    string      // Receives the jobs' output.
	Log       io.Writer
}

// placing returns the start of a job's command, and its further flags. Only a job that trains gets a GPU, and
// only if CUDA is asked for by name. Any other job is kept from a card that it has not been granted.
func (s Settings) placing(trains bool) (prefix string, flags []string) {
	switch {
	case s.Device != device.CUDA:
		return "env NEUROFIT_CUDA_PLUGIN= ", nil
	case trains:
		return "env NEUROFIT_DEVICE=cuda ", s.GPUFlags
	}
	return "env NEUROFIT_CUDA_PLUGIN= NEUROFIT_DEVICE=auto ", nil
}

// Run submits what is missing and waits for it. If it is interrupted the jobs
// go on, and the next call waits for them before it submits anything.
func Run(ctx context.Context, tasks []store.Task, s Settings) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; run this on a Slurm login node, or leave out CLUSTER")
	}
	if err := os.MkdirAll(s.LogDir, 0o777); err != nil {
		return err
	}
	if err := s.wait(ctx, "waiting for earlier jobs"); err != nil {
		return err
	}
	finished := filepath.Join(s.LogDir, "notebooks.finished")
	if err := os.RemoveAll(finished); err != nil {
		return err
	}
	if err := s.submitAll(ctx, tasks, finished); err != nil {
		return err
	}
	if err := s.wait(ctx, "Slurm jobs"); err != nil {
		return err
	}
	var failures []error
	for _, task := range tasks {
		missing, err := task.Experiment.Missing(s.Scale)
		if err == nil && len(missing) > 0 {
			err = fmt.Errorf("%s lacks jobs %s", task.Experiment.ID(), join(missing))
		}
		failures = append(failures, err)
	}
	if err := errors.Join(failures...); err != nil {
		return fmt.Errorf("%w\nsee the logs in %s; running this again submits only what is missing", err, s.LogDir)
	}
	if _, err := os.Stat(finished); err != nil && s.Notebooks != "" {
		return fmt.Errorf("the notebooks failed; see %s", filepath.Join(s.LogDir, "notebooks.log"))
	}
	return nil
}

func (s Settings) submitAll(ctx context.Context, tasks []store.Task, finished string) error {
	arrays := map[string]string{} // From an experiment's name to its Slurm job.
	var all []string
	missing := make([][]int, len(tasks))
	for k, task := range tasks {
		var err error
		if missing[k], err = task.Experiment.Missing(s.Scale); err != nil {
			return err
		}
	}
	size := arraySize(missing)
	for k, task := range tasks {
		if len(missing[k]) == 0 {
			continue
		}
		name := task.Experiment.ID()
		var after []string
		for _, needed := range task.After {
			if id, queued := arrays[needed.Experiment.ID()]; queued {
				after = append(after, id)
			}
		}
		prefix, gpuFlags := s.placing(task.GPU)
		flags := append([]string{"--array=" + join(elements(missing[k], size))}, gpuFlags...)
		command := fmt.Sprintf(`exec %s%s %s "$SLURM_ARRAY_TASK_ID" %d`, prefix, s.Worker, shell.Join(name), size)
		log := strings.ReplaceAll(name, "/", "-") + "-%a.log" // Slurm puts the element's index for %a.
		id, err := s.submit(ctx, command, log, after, flags)
		if err != nil {
			return err
		}
		arrays[name], all = id, append(all, id)
		fmt.Fprintf(s.Log, "%s: submitted jobs %s as array %s\n", name, join(missing[k]), id)
	}
	if s.Notebooks == "" {
		return nil
	}
	prefix, _ := s.placing(false)
	_, err := s.submit(ctx, prefix+s.Notebooks+" && touch "+shell.Join(finished), "notebooks.log", all, nil)
	return err
}

// submit returns the new job's number.
func (s Settings) submit(ctx context.Context, command, log string, after, flags []string) (string, error) {
	output := filepath.Join(s.LogDir, log)
	args := []string{"--parsable", "--job-name=" + s.jobName(), "--output=" + output, "--wrap=" + command}
	if len(after) > 0 {
		args = append(args, "--dependency=afterok:"+strings.Join(after, ":"), "--kill-on-invalid-dep=yes")
	}
	out, err := slurm(ctx, "sbatch", append(append(args, s.Flags...), flags...)...)
	id, _, _ := strings.Cut(strings.TrimSpace(out), ";")
	return id, err
}

// wait returns when none of this checkout's jobs is queued or running.
func (s Settings) wait(ctx context.Context, stage string) error {
	display, total := progress.NewDisplay(s.Log), 0
	defer display.Clear()
	for {
		out, err := slurm(ctx, "squeue", "--noheader", "--array", "--format=%i", "--name="+s.jobName())
		left := len(strings.Fields(out))
		if err != nil || left == 0 {
			return err
		}
		total = max(total, left)
		display.Report(progress.Step{Stage: stage, Done: total - left, Total: total})
		select {
		case <-ctx.Done():
			return fmt.Errorf("the jobs go on; stop them with `scancel --name=%s`: %w", s.jobName(), ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}

// jobName tells this checkout's jobs from all others in the queue.
func (s Settings) jobName() string {
	sum := sha256.Sum256([]byte(s.LogDir))
	return fmt.Sprintf("neurofit-%x", sum[:4])
}

func slurm(ctx context.Context, command string, args ...string) (string, error) {
	out, err := exec.CommandContext(ctx, command, args...).Output()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		return "", fmt.Errorf("%s: %s (%w)", command, strings.TrimSpace(string(exit.Stderr)), err)
	}
	return string(out), err
}

// join writes rising indices in Slurm's notation, as in "0-3,7".
func join(indices []int) string {
	var runs []string
	for i := 0; i < len(indices); i++ {
		first := i
		for i+1 < len(indices) && indices[i+1] == indices[i]+1 {
			i++
		}
		run := strconv.Itoa(indices[first])
		if i > first {
			run += "-" + strconv.Itoa(indices[i])
		}
		runs = append(runs, run)
	}
	return strings.Join(runs, ",")
}
