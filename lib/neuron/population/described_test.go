package population

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/internal/numeric/kernel"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/conductance"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// Each neuron is set beside Runge-Kutta steps on its own description.
func TestDescribedNeuronsMatchRungeKutta(t *testing.T) {
	for _, c := range []struct {
		model, varied string
		current       float64
	}{
		{"nakl", "Vt_n", 12}, {"nakl", "C", 12}, {"rvlm", "A", 3}, {"rvlm", "pCaT", 3}, {"ca1", "tau_Ca", 1},
		{"wang", "gK", 1}, {"morris-lecar", "V3", 50}, {"da", "gNa", 2}, {"stg", "gCaS", 2},
	} {
		d, _ := compartment.Named(c.model)
		at := slices.IndexFunc(d.Parameters(), func(p compartment.Parameter) bool { return p.Name == c.varied })
		const duration, fine = 100, 0.002 // ms.
		constant := slices.Repeat([]float64{c.current}, duration/fine+2)
		drive := recording.Stimulus{Step: fine, Unit: d.CurrentUnit(), Current: constant}
		values := d.Values()
		values[at] *= 0.95
		changed, _ := d.WithValues(values)
		cell, _ := compartment.New(changed)
		exact, err := neuron.Simulate(t.Context(), cell, drive, neuron.Options{Substeps: 2})
		if err != nil {
			t.Fatal(err)
		}
		want := spike.Crossings(exact.States[0], fine, -5)
		for _, accurate := range []bool{false, true} {
			p := Protocol{
				Duration:    duration,
				Step:        fine,
				Accurate:    accurate,
				TraceStep:   1,
				States:      true,
				Threshold:   new(-5.0),
				CurrentStep: fine,
				Currents:    [][]float64{drive.Current},
			}
			responses, err := SimulateDescribed(t.Context(), d, []string{c.varied}, [][]float64{{values[at]}}, p)
			if err != nil {
				t.Fatal(err)
			}
			got := responses[0]
			tolerance := 0.05 // ms.
			if slices.Contains([]string{"wang", "morris-lecar", "ca1"}, c.model) {
				tolerance = 0.6
			}
			isNear := func(a, b float64) bool { return math.Abs(a-b) < tolerance }
			if len(want) == 0 || !slices.EqualFunc(got.Spikes, want, isNear) {
				t.Errorf("%v: spikes at %.3f, want %.3f", c, got.Spikes, want)
			}
			for k, state := range got.States {
				want := exact.States[k+1][int(1/fine)]
				if !(math.Abs(state[1]-want) < 0.01) || len(got.States) != len(exact.States)-1 {
					t.Errorf("%v: %s is %g after 1 ms, want %g", c, exact.Names[k+1], state[1], want)
				}
			}
		}
	}
}

func TestCompiledKernelsAreCurrent(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("this processor has no kernels")
	}
	bySignature := map[uint64]*conductance.Model{
		kernel.StepsSTGSignature(): conductance.STG(),
		kernel.StepsDASignature():  conductance.DA(),
	}
	for want, m := range bySignature {
		if s := scheme.New(scheme.FromModel(m), formula.Number(0.025), false); s.Program.Signature(s.Step) != want {
			t.Errorf("the kernel for %s is out of date; run go generate ./lib/internal/numeric/kernel", m.Name)
		}
	}
}
