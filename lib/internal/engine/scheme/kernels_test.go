package scheme

import (
	"math"
	"testing"

	"neurofit/lib/internal/engine/formula"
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

// Double precision runs in plain Go. Firing and general have compiled kernels, and ca1 takes the interpreter.
func TestSearchKernelsMatchPlainGo(t *testing.T) {
	firing := []float64{ // In the order of FiringConstants.
		0.1, 5, 0.1, -65, 0.2, -50, 0.2, -80, 0.3, -60, 50,
		0.5, -70, 100, 30, -0.3, -75,
		-80, 0.2, 0.02, 0.002, 5, 50, 500,
		-45, 5, 5, 1, 200, 0.2, -55, 10,
		-60, 0.2, 2,
	}
	rules, values := map[string]formula.Stepping{"firing": NewFiring().Stepping}, map[string][]float64{"firing": firing}
	for _, name := range []string{"general", "ca1"} {
		d, err := compartment.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		rules[name], values[name] = Searchable(d), d.Values()
	}
	for name, rule := range rules {
		got, want := run[float32](rule, values[name]), run[float64](rule, values[name])
		for lane := range want {
			if !(math.Abs(float64(got[lane])-want[lane]) < 0.2) || want[0] == want[formula.Lanes-1] {
				t.Errorf("%s, lane %d: %g mV, want %g", name, lane, got[lane], want[lane])
			}
		}
	}
}
