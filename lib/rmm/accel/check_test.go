package accel

import "testing"

// The fused engine's gradients are derived by hand and checked by finite
// differences; the device's come from GoMLX's automatic differentiation.
func TestDevicesAgreeWithTheFusedEngine(t *testing.T) {
	_, client := xlaCPU(t)
	for name, card := range map[string]bool{"the processor's graphs": false, "a card's graphs": true} {
		t.Run(name, func(t *testing.T) {
			gaps, err := compareBoth(t.Context(), client, card)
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
