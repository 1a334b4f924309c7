package neuron_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// leak is dV/dt = −V + I.
type leak struct{}

func (leak) States() []string                                 { return []string{"V"} }
func (leak) Initial() []float64                               { return []float64{0} }
func (leak) Derivative(dst, state []float64, current float64) { dst[0] = current - state[0] }
func (leak) CurrentUnit() recording.CurrentUnit               { return recording.Nanoampere }

func ramp(step float64, samples int) recording.Stimulus {
	drive := recording.Stimulus{Step: step, Unit: recording.Nanoampere}
	for i := range samples {
		drive.Current = append(drive.Current, float64(i)*step)
	}
	return drive
}

func TestIntegratorsHaveTheirOrder(t *testing.T) {
	// Under I = t the solution is t − 1 + exp(−t).
	for rule, order := range map[neuron.Integrator]float64{neuron.RK4: 4, neuron.Euler: 1} {
		errorAt := func(substeps int) float64 {
			options := neuron.Options{Integrator: rule, Substeps: substeps}
			run, err := neuron.Simulate(t.Context(), leak{}, ramp(0.1, 21), options)
			if err != nil {
				t.Fatal(err)
			}
			return math.Abs(run.States[0][20] - (1 + math.Exp(-2)))
		}
		if got := math.Log2(errorAt(1) / errorAt(2)); !(math.Abs(got-order) < 0.1) {
			t.Errorf("order = %.2f, want %g", got, order)
		}
	}
}

func TestSimulateReportsTooLongAStep(t *testing.T) {
	// Euler's rule is unstable here for steps over 2 ms.
	_, err := neuron.Simulate(t.Context(), leak{}, ramp(10, 1000), neuron.Options{Integrator: neuron.Euler})
	if err == nil || !strings.Contains(err.Error(), "shorter step") {
		t.Errorf("error = %v", err)
	}
}

func TestSimulateStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := neuron.Simulate(ctx, leak{}, ramp(0.1, 10_000), neuron.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}
