package rmm

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
)

// chooser is the type of accel.Choose.
type chooser = func(device.Kind) (rmm.Backend, error)

type chooserKey struct{}

// WithBackends returns a context under which models train on the device of NEUROFIT_DEVICE.
// Pass accel.Choose as choose. Without it they train on the CPU.
//
// This package does not call accel.Choose itself, since every program that only
// reads results, such as a notebook's cell, would then have to link GoMLX.
func WithBackends(ctx context.Context, choose func(device.Kind) (rmm.Backend, error)) context.Context {
	return context.WithValue(ctx, chooserKey{}, choose)
}

// backendOf returns the value of rmm.Settings.Backend.
func backendOf(ctx context.Context) (rmm.Backend, error) {
	if choose, ok := ctx.Value(chooserKey{}).(chooser); ok {
		return choose("")
	}
	return nil, nil
}

// deviceName cuts from the description of a backend the reason why it was chosen.
func deviceName(description string) string {
	name, _, _ := strings.Cut(description, " (")
	return name
}

// placement is where some fits train.
type placement struct {
	fits    int
	backend string // As the largest team there describes it.
	largest int
}

// placements holds one for each device.
type placements []placement

func (all *placements) add(fits int, backend string) {
	k := slices.IndexFunc(*all, func(p placement) bool { return deviceName(p.backend) == deviceName(backend) })
	if k < 0 {
		k = len(*all)
		*all = append(*all, placement{})
	}
	p := &(*all)[k]
	p.fits += fits
	if fits > p.largest {
		p.largest, p.backend = fits, backend
	}
}

func (all placements) String() string {
	parts := each.Of(all, func(p placement) string { return fmt.Sprintf("%d fits on %s", p.fits, p.backend) })
	return "training " + strings.Join(parts, ", and ")
}
