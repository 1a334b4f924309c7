package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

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

// trainingTolerance is the share of what a little training changes by which two devices may differ.
const trainingTolerance = 0.01

func (c *checker) compareGradients(ctx context.Context) error {
	gaps, err := accel.Compare(ctx, c.device.Kind)
	if err != nil {
		return err
	}
	fmt.Fprintf(c.out, "\n## RMM: relative gaps from the CPU, which must be under %g\n\n", accel.Tolerance)
	fmt.Fprintf(c.out, "| training | quantity | gap |\n|---|---|--:|\n")
	for _, gap := range gaps {
		fmt.Fprintf(c.out, "| %s | %s | %.1e |\n", gap.Training, gap.Quantity, gap.Size)
		if !(gap.Size <= accel.Tolerance) {
			err = errors.New("a gap is too large")
		}
	}
	return err
}

// newProblem returns a fit of the paper's model to an epoch of so many samples.
func newProblem(ctx context.Context, samples int, s rmm.Settings) (rmm.Problem, error) {
	trial, _, err := paper.Trial(ctx, 0, paper.WarmUp()+step*float64(samples)+1, 1)
	if err != nil {
		return rmm.Problem{}, err
	}
	validation, _, err := paper.Trial(ctx, 0, paper.WarmUp()+1001, 2)
	s.Plain, s.Snapshots, s.Validation = true, 1, []recording.Circuit{validation}
	return rmm.Problem{Sweeps: []recording.Circuit{trial}, Settings: s}, err
}

// compareForecasts takes the same steps on both, and lets each model forecast. A free run would amplify any
// rounding, so the forecast is an observer's.
func (c *checker) compareForecasts(ctx context.Context) error {
	const rate, gain = 1e-3, 0.05
	p, err := newProblem(ctx, 20_000, rmm.Settings{Training: rmm.GeneralisedForcing, Epochs: 2, Batches: 10})
	if err != nil {
		return err
	}
	forecast := func(kind device.Kind, stepSize float64) (voltages []float64, err error) {
		s := p.Settings
		s.StepSize = stepSize
		if s.Backend, err = accel.Choose(kind); err != nil {
			return nil, err
		}
		m, _, err := rmm.FitCircuit(ctx, p.Sweeps, s)
		if err != nil {
			return nil, err
		}
		run, err := m.Observe(ctx, s.Validation[0], paper.WarmUp(), gain)
		for _, voltage := range run.Voltage {
			voltages = append(voltages, voltage[s.Validation[0][0].Samples(paper.WarmUp()):]...)
		}
		return voltages, err
	}
	untrained, untrainedErr := forecast(device.CPU, 1e-30)
	want, wantErr := forecast(device.CPU, rate)
	got, err := forecast(c.device.Kind, rate)
	if err := errors.Join(untrainedErr, wantErr, err); err != nil {
		return err
	}
	rms := func(a, b []float64) float64 { return floats.Distance(a, b, 2) / math.Sqrt(float64(len(a))) }
	moved, gap := rms(untrained, want), rms(got, want)
	fmt.Fprintf(c.out, "\n## RMM: forecasts after 20 steps of GTF\n\n"+
		"Training moves the forecast by %.3g mV (RMS). The device's model differs from the CPU's by %.2g mV.\n",
		moved, gap)
	if !(gap < trainingTolerance*moved) {
		return fmt.Errorf("the forecasts differ by over %g of their change", trainingTolerance)
	}
	return nil
}

func (c *checker) timeRMM(ctx context.Context) error {
	c.speeds.note("RMM is in million samples a second, in a middle epoch. " +
		"Each core has a fit of its own, as in a reproduction.")
	for _, row := range []struct {
		key, title    string
		training      rmm.Training
		batches, shot int
	}{
		{"TF", "RMM's TF, batches of 30,000", rmm.TeacherForcing, 10, 0},
		{"MS", "RMM's MS, 1,000 shots of 30", rmm.MultipleShooting, 10, 30},
		{"GTF", "RMM's GTF, 1,500 shots of 20", rmm.GeneralisedForcing, 10, 20},
		{"SmallMS", "RMM's MS, 100 shots of 20, as at the standard scale", rmm.MultipleShooting, 150, 20},
	} {
		c.speeds.add(row.key, row.title)
		p, err := newProblem(ctx, samples, rmm.Settings{Training: row.training, Batches: row.batches, Shot: row.shot})
		if err != nil {
			return err
		}
		for column, team := range []struct {
			on   device.Kind
			fits int
		}{
			onCores: {device.CPU, runtime.GOMAXPROCS(0)},
			alone:   {c.device.Kind, 1},
			inTeam:  {c.device.Kind, teamSize},
		} {
			speed, err := rate(ctx, p, team.on, team.fits)
			if err != nil {
				return err
			}
			c.speeds.set(row.key, column, speed)
		}
	}
	return nil
}

// rate returns the millions of samples that some fits together train on in a second.
func rate(ctx context.Context, p rmm.Problem, kind device.Kind, fits int) (_ float64, err error) {
	if p.Settings.Backend, err = accel.Choose(kind); err != nil {
		return 0, err
	}
	p.Settings.Epochs = 3 // The first includes compiling, and the last a snapshot.
	if kind == device.CPU {
		p.Settings.Epochs = 9 // So that the middle ones have every core at work.
	}
	problems := slices.Repeat([]rmm.Problem{p}, fits)
	for k := range problems {
		problems[k].Settings.Seed = uint64(k)
	}
	var ends []time.Time
	problems[0].Settings.Progress = func(progress.Step) { ends = append(ends, time.Now()) }
	if _, err := rmm.FitAll(ctx, problems); err != nil {
		return 0, err
	}
	middle := len(ends) / 2
	return float64(fits) * samples / 1e6 / ends[middle].Sub(ends[middle-1]).Seconds(), nil
}
