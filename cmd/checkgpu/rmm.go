package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"neurofit/lib/device"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
	paper "neurofit/reproduce/rmm"
)

const (
	samples = 300_000 // In an epoch: ten of the paper's batches.
	step    = 0.1     // ms.
)

func compareRMM(ctx context.Context, out io.Writer, kind device.Kind) error {
	fmt.Fprintf(out, "\n## RMM: relative gaps from the CPU, which must be under %g\n\n", accel.Tolerance)
	fmt.Fprintf(out, "| training | quantity | gap |\n|---|---|--:|\n")
	gaps, err := accel.Compare(ctx, kind)
	for _, gap := range gaps {
		fmt.Fprintf(out, "| %s | %s | %.1e |\n", gap.Training, gap.Quantity, gap.Size)
		if !(gap.Size <= accel.Tolerance) {
			err = errors.New("a gap is too large")
		}
	}
	return err
}

func timeRMM(ctx context.Context, out io.Writer, kind device.Kind) error {
	trial, _, err := paper.Trial(ctx, 0, paper.WarmUp()+step*samples+1, 1)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n## RMM: million samples a second, in the fastest epoch of the paper's model\n\n")
	fmt.Fprintf(out, "| training | cpu, all cores | %s, 1 fit | %[1]s, 6 side by side |\n|---|--:|--:|--:|\n", kind)
	rows := []struct {
		name          string
		training      rmm.Training
		batches, shot int
	}{
		{"teacher forcing, batches of 30,000", rmm.TeacherForcing, 10, 0},
		{"shooting, 1,000 shots of 30", rmm.MultipleShooting, 10, 30},
		{"shooting, 64 shots of 20", rmm.MultipleShooting, samples / (64 * 20), 20},
	}
	columns := []struct {
		on   device.Kind
		fits int
	}{{device.CPU, 1}, {kind, 1}, {kind, 6}}
	for _, row := range rows {
		fmt.Fprintf(out, "| %s |", row.name)
		settings := rmm.Settings{Training: row.training, Batches: row.batches, Shot: row.shot}
		for _, column := range columns {
			speed, err := rate(ctx, trial, settings, column.on, column.fits)
			if err != nil {
				return err
			}
			fmt.Fprintf(out, " %.2f |", speed)
		}
		fmt.Fprintln(out)
	}
	return nil
}

// rate returns the millions of samples that some fits together train on in a second.
func rate(ctx context.Context, trial recording.Circuit, s rmm.Settings, kind device.Kind, fits int) (float64, error) {
	backend, err := accel.Choose(kind)
	if err != nil {
		return 0, err
	}
	s.Backend = backend
	s.Plain = true
	s.Epochs, s.Snapshots = 3, 1
	s.Validation = []recording.Circuit{trial}
	problems := make([]rmm.Problem, fits)
	for k := range problems {
		s.Seed = uint64(k)
		problems[k] = rmm.Problem{Sweeps: []recording.Circuit{trial}, Settings: s}
	}
	var last time.Time
	fastest := math.Inf(1)
	problems[0].Settings.Progress = func(progress.Step) {
		fastest = min(fastest, time.Since(last).Seconds())
		last = time.Now()
	}
	_, err = rmm.FitAll(ctx, problems)
	return float64(fits) * samples / 1e6 / fastest, err
}
