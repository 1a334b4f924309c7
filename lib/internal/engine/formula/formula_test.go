package formula

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats/scalar"
)

// examples use every operation. Each stands beside the same formula in Go.
var examples = map[string]func(v, ca float64) float64{
	"2 + 3 * V - V / 4 - -1":           func(v, _ float64) float64 { return 3 + 2.75*v },
	"-V^2 + 2^3^2 + (V - 70)**-2":      func(v, _ float64) float64 { return -v*v + 512 + math.Pow(v-70, -2) },
	"V * Ca * V * Ca + Ca * V * Ca":    func(v, ca float64) float64 { return v*v*ca*ca + ca*ca*v },
	"Ca + (V - Ca) * V":                func(v, ca float64) float64 { return ca + (v-ca)*v },
	"tanh(V / 20 + Ca) + cosh(v / 30)": func(v, ca float64) float64 { return math.Tanh(v/20+ca) + math.Cosh(v/30) },
	"sinh(Ca * V / 50) * exp(Ca − V / 40)": func(v, ca float64) float64 {
		return math.Sinh(ca*v/50) * math.Exp(ca-v/40)
	},
	"sqrt(Ca + V^2) + log(Ca) + Ca^1.5": func(v, ca float64) float64 {
		return math.Sqrt(ca+v*v) + math.Log(ca) + math.Pow(ca, 1.5)
	},
	"min(V, Ca) + max(V, -9) + abs(V)": func(v, ca float64) float64 {
		return min(v, ca) + max(v, -9) + math.Abs(v)
	},
	"below(-10, Ca, 3) + bridge(-50, -30, V^2)": func(v, ca float64) float64 {
		return map[bool]float64{true: ca, false: 3}[v < -10] + max(v*v, -80*v-1500)
	},
	"Ca / (1 - exp(-(V + 40) / 10)) * (V + 40)": func(v, ca float64) float64 {
		if v == -40 {
			return 10 * ca
		}
		return ca * (v + 40) / -math.Expm1(-(v+40)/10)
	},
}

func voltageOf(lane int) float64 { return -100 + 5*float64(lane) }

func TestValuesMatchGo(t *testing.T) {
	for text, want := range examples {
		for _, lanes := range []int{3, Lanes} {
			checkMachine[float32](t, text, want, lanes, 1e-4)
			checkMachine[float64](t, text, want, lanes, 1e-5) // Some parts are interpolated.
		}
		for lane := range Lanes {
			v := voltageOf(lane)
			if got := MustParse(text, nil).At(v, 0.7); !scalar.EqualWithinAbsOrRel(got, want(v, 0.7), 1e-12, 1e-12) {
				t.Errorf("%s at %g mV is %g, want %g", text, v, got, want(v, 0.7))
			}
		}
	}
}

func checkMachine[T Float](t *testing.T, text string, want func(v, ca float64) float64, lanes int, tolerance float64) {
	t.Helper()
	p := NewProgram()
	p.Tabulate = true
	p.Assign(Calcium, Input)
	p.Assign(Voltage, MustParse(text, nil))
	m, inputs, results := NewMachine[T](p, lanes), make([][Lanes]T, 1), make([][Lanes]T, 1)
	for lane := range lanes {
		m.Voltage()[lane], inputs[0][lane] = T(voltageOf(lane)), 0.7
	}
	m.Steps(NewStepper[T](p, p.Take()), inputs, results)
	for lane := range lanes {
		got, v := results[0][lane], voltageOf(lane)
		if !scalar.EqualWithinAbsOrRel(float64(got), want(v, 0.7), tolerance, tolerance) {
			t.Errorf("%s at %g mV is %T(%g), want %g", text, v, got, got, want(v, 0.7))
		}
	}
}

func TestDerivativesMatchCentralDifferences(t *testing.T) {
	for text, f := range examples {
		for _, v := range []float64{-77, -40.01, -22, 13} {
			e, central := MustParse(text, nil), &fd.Settings{Formula: fd.Central, Step: 1e-5}
			for name, want := range map[string]float64{
				"V":  fd.Derivative(func(x float64) float64 { return f(x, 0.7) }, v, central),
				"Ca": fd.Derivative(func(x float64) float64 { return f(v, x) }, 0.7, central),
			} {
				if got := e.Derivative(name).At(v, 0.7); !scalar.EqualWithinAbsOrRel(got, want, 1e-6, 1e-6) {
					t.Errorf("%s by %s at %g mV is %g, want %g", text, name, v, got, want)
				}
			}
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"0.1 (V + 3)": `an operator, such as *, should come before "("`,
		"exp(V":       "closing bracket is missing",
		"V +":         "missing at the end",
		"Vhalf":       `"Vhalf" is unknown`,
		"exp(V, 2)":   "takes 1 argument",
		"1e999":       "not a usable number",
		"V; rm":       `before ";"`,
		"":            "missing",

		"((((((V^8)^8)^8)^8)^8)^8)^8": "too involved",
	} {
		if _, err := Parse(text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range examples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if e, err := Parse(text, nil); err == nil && e.Size() > maxSize {
			t.Errorf("%q has %d nodes", text, e.Size())
		}
	})
}
