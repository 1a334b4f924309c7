package compartment_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
)

// The models written in Go are tested against their papers' code.
func TestDescriptionsMatchTheModelsInGo(t *testing.T) {
	for name, fast := range map[string]neuron.Model{
		"nakl": neuron.NaKL{}, "wang": neuron.NewWang(), "morris-lecar": neuron.NewMorrisLecar(),
	} {
		d, err := compartment.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		cell, _ := compartment.New(d)
		near := func(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, 1e-9, 1e-9) }
		if name != "nakl" && !floats.EqualFunc(cell.Initial(), fast.Initial(), near) { // NaKL's file starts at rest.
			t.Errorf("%s starts at %g, want %g", name, cell.Initial(), fast.Initial())
		}
		random, state := rand.New(rand.NewPCG(1, 0)), fast.Initial()
		for v := -100.0; v <= 60; v++ { // Whole numbers hit every 0/0.
			for k := range state {
				state[k] = random.Float64()
			}
			got, want := slices.Clone(state), slices.Clone(state)
			state[0] = v
			cell.Derivative(got, state, 2)
			if fast.Derivative(want, state, 2); !floats.EqualFunc(got, want, near) {
				t.Fatalf("%s at %g mV: %g, want %g", name, v, got, want)
			}
		}
	}
}

func TestAMistakeIsNamedWithItsLine(t *testing.T) {
	const gateH = "[[channel.gate]]\nname = \"h\"\nspeed = 4\n"
	for _, c := range []struct{ model, right, wrong, message string }{
		{"wang", `beta = "4 * exp(-(V + 58) / 12)"`, `beta = "4 exp(-(V + 58) / 12)"`, "an operator"},
		{"wang", `beta = "4 * exp(-(V + 58) / 12)"`, `beta = "-4 * exp(-(V + 58) / 12)"`, "check its signs"},
		{"wang", `beta = "4 * exp(-(V + 58) / 12)"`, `beta = "Ca"`, "[calcium] pool"},
		{"wang", `alpha = "0.07 * exp(-(V + 50) / 10)"`, `alpha = 0.07 * exp(V)`, "stand in quotes"},
		{"wang", `power = 3`, `powre = 3`, "unknown key"},
		{"wang", `power = 3`, `power = "three"`, "incompatible types"},
		{"wang", `power = 4`, `power = 40`, "its power is 40"},
		{"wang", `name = "n"`, `name = "m"`, "two gates"},
		{"wang", `value = 45, min = 10, max = 150`, `value = 450, min = 10, max = 150`, "outside"},
		{"wang", `value = 45, min = 10, max = 150`, `value = 45, mx = 150`, `unknown key "mx"`},
		{"wang", `{ value = 0.1, min = 0.01, max = 1 }`, `"0.1 mS"`, "without quotes or unit"},
		{"wang", gateH + "alpha", gateH + "#alpha", "give both alpha and beta"},
		{"morris-lecar", `V2 = { value = 18, min = 8, max = 40 }`, "V7 = 1\nV2 = 18", "no formula uses it"},
		{"da", `steady = "1 / (1 + 0.14 * exp(-0.08 * V))"`, "steady = \"\"\"1 /\n(1 + Mg)\"\"\"", `"Mg" is unknown`},
		{"rvlm", `width = { value = -5.5, min = -40, max = -1 }`, `width = 0`, "cannot be zero"},
	} {
		content, _ := os.ReadFile("models/" + c.model + ".toml")
		before, after, _ := strings.Cut(string(content), c.right)
		line := fmt.Sprintf("line %d: ", strings.Count(before, "\n")+1)
		plain := before + c.wrong + after
		fromWindows := "\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n")
		for _, text := range []string{plain, fromWindows} {
			_, err := compartment.Parse([]byte(text))
			if err == nil || !strings.HasPrefix(err.Error(), line) || !strings.Contains(err.Error(), c.message) {
				t.Errorf("%s gave %v, want %s%s", c.wrong, err, line, c.message)
			}
		}
	}
}
