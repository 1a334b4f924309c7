package accel

import (
	"testing"

	"neurofit/lib/device"
)

// The fused engine's gradients are derived by hand and checked by finite
// differences; the device's come from GoMLX's automatic differentiation.
func TestDevicesAgreeWithTheFusedEngine(t *testing.T) {
	for _, kind := range []device.Kind{device.XLACPU, device.CUDA} {
		t.Run(string(kind), func(t *testing.T) {
			if _, err := device.Choose(kind); err != nil {
				t.Skip(err)
			}
			gaps, err := Compare(t.Context(), kind)
			if err != nil || len(gaps) != 8 {
				t.Fatalf("%d quantities were compared: %v", len(gaps), err)
			}
			for _, gap := range gaps {
				t.Log(gap)
				if !(gap.Size <= Tolerance) {
					t.Errorf("%+v", gap)
				}
			}
		})
	}
}
