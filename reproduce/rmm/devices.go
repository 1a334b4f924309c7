package rmm

import (
	"context"
	"fmt"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
)

// chooser is the type of accel.Choose.
type chooser = func(device.Kind) (rmm.Backend, error)

type chooserKey struct{}

// WithBackends returns a context under which models train on their study's
// device. Pass accel.Choose as choose. Without it only the CPU can train.
//
// This package does not call accel.Choose itself, since every program that only
// reads results, such as a notebook's cell, would then have to link GoMLX.
func WithBackends(ctx context.Context, choose func(device.Kind) (rmm.Backend, error)) context.Context {
	return context.WithValue(ctx, chooserKey{}, choose)
}

// backend returns the value of rmm.Settings.Backend for the job's device.
func (j Job) backend(ctx context.Context) (rmm.Backend, error) {
	if choose, ok := ctx.Value(chooserKey{}).(chooser); ok {
		return choose(j.Device)
	}
	if j.onDevice() {
		return nil, fmt.Errorf("the models have not been trained on device %s; call Study.Train first", j.Device)
	}
	return nil, nil // The CPU is the default.
}

// onDevice reports whether the job trains through GoMLX.
func (j Job) onDevice() bool { return j.Device != device.CPU }
