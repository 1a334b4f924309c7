package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"neurofit/lib/device"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/training"
)

// dicIntervals is the length of the trains that are timed.
const dicIntervals = 48

func neurons(ctx context.Context) (rows, heldOut []dataset.Row, err error) {
	all, err := dataset.Generate(ctx, family.STG(), dataset.Settings{Targets: 160, Seed: 1})
	rows, heldOut = dataset.Split(all, 0.1)
	return rows, heldOut, err
}

// compareDIC takes the same steps of the paper's network in pure Go and on the device.
func (c *checker) compareDIC(ctx context.Context) error {
	rows, heldOut, err := neurons(ctx)
	if err != nil {
		return err
	}
	lossAfter := func(on device.Kind, steps int, rate float64) (float64, error) {
		s := training.Paper()
		s.Architecture.Window = 16 // One padded length, and so one compilation.
		s.Dropout = 0              // Devices draw their own random numbers.
		s.Device, s.Draws, s.Rate, s.Cycles = on, steps*s.Batch, rate, 1
		m, err := training.Train(ctx, family.STG(), rows, s)
		if err != nil {
			return 0, err
		}
		return training.Validate(m, heldOut)
	}
	const steps, rate = 10, 1e-3
	before, beforeErr := lossAfter(device.CPU, 1, 1e-30)
	want, wantErr := lossAfter(device.CPU, steps, rate)
	got, err := lossAfter(c.device.Kind, steps, rate)
	if err := errors.Join(beforeErr, wantErr, err); err != nil {
		return err
	}
	fmt.Fprintf(c.out, "\n## DIC: the paper's network after %d steps\n\n"+
		"The held-out loss goes from %.5f to %.5f in pure Go, and to %.5f on the device.\n", steps, before, want, got)
	if !(math.Abs(got-want) < trainingTolerance*math.Abs(before-want)) {
		return fmt.Errorf("the losses differ by over %g of their change", trainingTolerance)
	}
	return nil
}

func (c *checker) timeDIC(ctx context.Context) error {
	rows, _, err := neurons(ctx)
	if err != nil {
		return err
	}
	var long []dataset.Row // They fill the window.
	for _, row := range rows {
		if len(row.Clean) > dicIntervals {
			long = append(long, row)
		}
	}
	cores, how := device.XLACPU, "XLA's CPU plugin"
	if _, err := device.Choose(cores); err != nil {
		cores, how = device.CPU, "pure Go, which is some ten times slower than XLA's CPU plugin and uses them poorly"
	}
	s := training.Paper()
	s.Architecture.Window, s.Views = dicIntervals, training.Views{Clean: 1}
	c.speeds.add("DIC", fmt.Sprintf("DIC's paper network, %d trains of %d intervals", s.Batch, dicIntervals))
	c.speeds.note("DIC is in trains a second. The cores train one network, through " + how + ".")
	for column, kind := range []device.Kind{onCores: cores, alone: c.device.Kind} {
		s.Device = kind
		timing, err := training.Time(ctx, family.STG(), long, s)
		if err != nil {
			return err
		}
		c.speeds.set("DIC", column, float64(s.Batch)/timing.Step)
	}
	return nil
}
