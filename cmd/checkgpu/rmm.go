package main

import (
	"context"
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

func timeRMM(ctx context.Context, out io.Writer, kind device.Kind) error {
	trial, _, err := paper.Trial(ctx, 0, paper.WarmUp()+step*samples+1, 1)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n## RMM: million samples a second, in the fastest epoch of the paper's model\n\n")
	fmt.Fprintf(out, "| training | cpu, all cores | %s, 1 fit | %[1]s, 6 side by side |\n|---|--:|--:|--:|\n", kind)
	for _, c := range []struct {
		name     string
		settings rmm.Settings
	}{
		{"teacher forcing, batches of 30,000", rmm.Settings{Training: rmm.TeacherForcing, Batches: 10}},
		{"shooting, 1,000 shots of 30", rmm.Settings{Training: rmm.MultipleShooting, Batches: 10, Shot: 30}},
		{"shooting, 64 shots of 20", rmm.Settings{Training: rmm.MultipleShooting, Batches: samples / (64 * 20), Shot: 20}},
	} {
		fmt.Fprintf(out, "| %s |", c.name)
		for column, on := range []device.Kind{device.CPU, kind, kind} {
			speed, err := rate(ctx, trial, c.settings, on, []int{1, 1, 6}[column])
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
func rate(ctx context.Context, trial recording.Circuit, s rmm.Settings, kind device.Kind, fits int) (rate float64, err error) {
	if s.Backend, err = accel.Choose(kind); err != nil {
		return 0, err
	}
	s.Plain, s.Epochs, s.Snapshots, s.Validation = true, 3, 1, []recording.Circuit{trial}
	problems := make([]rmm.Problem, fits)
	for k := range problems {
		s.Seed = uint64(k)
		problems[k] = rmm.Problem{Sweeps: []recording.Circuit{trial}, Settings: s}
	}
	var last time.Time
	fastest := math.Inf(1)
	problems[0].Settings.Progress = func(progress.Step) {
		fastest, last = min(fastest, time.Since(last).Seconds()), time.Now()
	}
	_, err = rmm.FitAll(ctx, problems)
	return float64(fits) * samples / 1e6 / fastest, err
}
