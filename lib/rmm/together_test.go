package rmm_test

import (
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
)

// Observe runs one sweep at a time, in double precision and with kernels of its own.
func TestSweepsSideBySideRunAsTheyDoAlone(t *testing.T) {
	const history, failing = 100.2, 33
	settings := tiny(rmm.TeacherForcing)
	settings.Plain, settings.Step, settings.Epochs = true, 0.2, 40
	train := recording.Circuit{passiveCell(6000, 1), passiveCell(6000, 2)}
	m, _, err := rmm.FitCircuit(t.Context(), []recording.Circuit{train}, settings)
	if err != nil {
		t.Fatal(err)
	}
	for _, count := range []int{rmm.Together + 2, rmm.Together + 9} { // The rest run in turn, or in some of the lanes.
		sweeps := make([]recording.Circuit, count)
		for k := range sweeps {
			sweeps[k] = recording.Circuit{passiveCell(200, uint64(2*k+3)), passiveCell(200, uint64(2*k+4))}
		}
		sweeps[failing][1].Current[700] = 1e6
		for _, gain := range []float64{0, 0.05, 1} {
			visited := 0
			err := m.ObserveAll(t.Context(), sweeps, history, gain, func(k int, got rmm.Prediction, diverged error) {
				visited++
				want, wantErr := m.Observe(t.Context(), sweeps[k], history, gain)
				if k == failing {
					a, _ := errors.AsType[*neuron.DivergedError](diverged)
					b, _ := errors.AsType[*neuron.DivergedError](wantErr)
					if a == nil || b == nil || a.Time != b.Time {
						t.Errorf("the runaway gave %v, and %v alone", diverged, wantErr)
					}
					return
				}
				voltages, wantVoltages := slices.Concat(got.Voltage...), slices.Concat(want.Voltage...)
				if diverged != nil || !floats.EqualApprox(voltages, wantVoltages, 1e-4) {
					t.Fatalf("gain %g: the voltages of sweep %d differ (%v)", gain, k, diverged)
				}
				for i, s := range got.Synaptic {
					const afterHistory = 501 // Samples.
					alone := want.Synaptic[i]
					same := floats.EqualApprox(s.Values[afterHistory:], alone.Values[afterHistory:], 1e-3)
					if s.Name != alone.Name || !same {
						t.Fatalf("gain %g: %s of sweep %d differs", gain, s.Name, k)
					}
				}
			})
			if err != nil || visited != count {
				t.Fatalf("%d of %d sweeps were visited (%v)", visited, count, err)
			}
		}
	}
}
