package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"neurofit/lib/device"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/training"
	"neurofit/lib/progress"
)

// dicTolerance is the share of what ten steps gain, in held-out loss, by which two devices may differ.
const dicTolerance = 0.01

// checkDIC takes the same steps in pure Go and on the device, and then times a longer run there.
func checkDIC(ctx context.Context, out io.Writer, kind device.Kind) error {
	all, err := dataset.Generate(ctx, family.STG(), dataset.Settings{Targets: 160, Seed: 1})
	if err != nil {
		return err
	}
	rows, heldOut := dataset.Split(all, 0.1)
	// train returns the held-out loss, and the trains a second since the last report but one.
	train := func(on device.Kind, steps int, rate float64) (loss, speed float64) {
		if err != nil { // An earlier run failed.
			return 0, 0
		}
		s := training.Compact()
		s.Architecture.Window = 16 // One padded length, and so one compilation.
		s.Device = on
		s.Draws = steps * s.Batch
		s.Warmup, s.Rate = 0, rate
		last, done := time.Now(), 0
		s.Progress = func(p progress.Step) {
			speed = float64(p.Done-done) / time.Since(last).Seconds()
			last, done = time.Now(), p.Done
		}
		m, failure := training.Train(ctx, family.STG(), rows, s)
		err = failure
		if err == nil {
			loss, err = training.Validate(m, heldOut)
		}
		return loss, speed
	}
	const rate = 1e-3
	before, _ := train(device.CPU, 1, 1e-30)
	want, plainSpeed := train(device.CPU, 10, rate)
	got, _ := train(kind, 10, rate)
	_, speed := train(kind, 1000, rate)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n## DIC: trains of 16 intervals; the held-out loss starts at %.5f\n\n", before)
	fmt.Fprintf(out, "| device | loss after ten steps | trains a second |\n|---|--:|--:|\n")
	fmt.Fprintf(out, "| cpu, in pure Go | %.5f | %.0f |\n| %s | %.5f | %.0f |\n", want, plainSpeed, kind, got, speed)
	if !(math.Abs(got-want) < dicTolerance*math.Abs(before-want)) {
		return fmt.Errorf("the losses differ by over %g of their change", dicTolerance)
	}
	return nil
}
