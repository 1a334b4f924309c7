package scheme

import (
	"math"
	"testing"

	"neurofit/lib/internal/formula"
	"neurofit/lib/neuron/compartment"
)

// run returns each lane's voltage after 20 ms, with its own current and every varied constant at its value.
func run[T formula.Float](rule formula.Stepping, values []float64) []T {
	const steps = 200
	machine := formula.NewMachine[T](rule.Program, formula.Lanes)
	for k, row := range rule.Varied {
		machine.Fill(row, values[k])
	}
	rule.SetStep(machine, 0.1)
	rule.Start(machine, -65)
	inputs, voltages := make([][formula.Lanes]T, steps), make([][formula.Lanes]T, steps)
	for i := range steps * formula.Lanes {
		inputs[i/formula.Lanes][i%formula.Lanes] = T(i%formula.Lanes) / 50
	}
	machine.Steps(formula.NewStepper[T](rule.Program, rule.Step), inputs, voltages)
	return voltages[steps-1][:]
}

// Double precision runs in plain Go. The model general has a compiled kernel, and ca1 takes the interpreter.
func TestSearchKernelsMatchPlainGo(t *testing.T) {
	for _, name := range []string{"general", "ca1"} {
		d, err := compartment.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		got, want := run[float32](Searchable(d), d.Values()), run[float64](Searchable(d), d.Values())
		for lane := range want {
			if !(math.Abs(float64(got[lane])-want[lane]) < 0.2) || want[0] == want[formula.Lanes-1] {
				t.Errorf("%s, lane %d: %g mV, want %g", name, lane, got[lane], want[lane])
			}
		}
	}
}
