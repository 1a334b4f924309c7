package compartment_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/stimulus"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func named(name string) *compartment.Cell {
	return must(compartment.New(must(compartment.Named(name))))
}

func TestRVLMMatchesSciPy(t *testing.T) {
	want := must(recfile.Load("testdata/rvlm_scipy.csv", recfile.Options{}))[0] // DOP853, sampled every 0.5 ms.
	drive := must(stimulus.IrregularSteps{}.Stimulus(100, 0.02))
	got := must(neuron.Simulate(t.Context(), named("rvlm"), drive, neuron.Options{Substeps: 4})).Recording()
	for i, voltage := range want.Voltage {
		gotVoltage, gotCurrent := got.Voltage[25*i], got.Current[25*i]
		current := want.Current[i]
		if !(math.Abs(gotVoltage-voltage) < 1e-3 && math.Abs(gotCurrent-current) < 1e-9) {
			t.Fatalf("sample %d: %g mV under %g nA, want %g under %g", i, gotVoltage, gotCurrent, voltage, current)
		}
	}
}

func TestDescribedNaKLMatchesTheWrittenOne(t *testing.T) {
	cell := named("nakl")
	property.Check(t, func(t *rapid.T) {
		gates := rapid.SliceOfN(rapid.Float64Range(0, 1), 3, 3).Draw(t, "gates")
		state := append([]float64{rapid.Float64Range(-150, 60).Draw(t, "voltage")}, gates...)
		got, want := make([]float64, 4), make([]float64, 4)
		cell.Derivative(got, state, 7)
		neuron.NaKL{}.Derivative(want, state, 7)
		if !floats.EqualApprox(got, want, 1e-10) {
			t.Fatalf("derivative = %v, want %v", got, want)
		}
	})
}

func TestBuiltInSizes(t *testing.T) {
	// Wells et al.: RVLM has 7 states and 40 parameters, CA1 has 69 parameters,
	// and two of its 14 variables are instantaneous. The A current adds 2 and 11.
	sizes := map[string][2]int{
		"rvlm": {7, 40}, "errm1": {7, 40}, "errm2": {7, 40}, "errm3": {9, 51}, "ErrM4": {9, 51}, "ca1": {12, 69},
	}
	for name, want := range sizes {
		if got := [2]int{len(named(name).States()), len(must(compartment.Named(name)).Parameters())}; got != want {
			t.Errorf("%s has %v states and parameters, want %v", name, got, want)
		}
	}
}

func TestParametersAreInTheOrderOfTableI(t *testing.T) {
	want := []float64{
		0.29, 0.465, -65, 69, 41, -39.92, 10, 23.39, 0.143, 1.099, -65.37, -17.65, 27.22, 0.701, 12.9,
		6.9, -100, -34.58, 22.17, 23.58, 1.291, 4.314, 0.15, -43, -76, -5.5, 20.27, 6.31, 55.05,
		0.1034, -65.5, 12.4, 27, 0.719, 13.05, -86, -8.06, 16.71, 28.17, 288.7,
	}
	if got := must(compartment.Named("rvlm")).Values(); !slices.Equal(got, want) {
		t.Errorf("values = %v, want %v", got, want)
	}
}

func TestGHK(t *testing.T) {
	flux := compartment.GHK{Valence: 2, Inside: 2.4e-4, Outside: 2, Temperature: 298}
	nernst := 1000 * 8.314 * 298 / (2 * 96500) * math.Log(2/2.4e-4)
	if got, _ := flux.At(nernst); !(math.Abs(got) < 1e-12) {
		t.Errorf("flux at the Nernst potential = %g, want 0", got)
	}
	for _, voltage := range []float64{-120, -0.1284, 0, 1e-9, 0.1284, 40} { // The series takes over at ±0.1284 mV.
		above, _ := flux.At(voltage + 1e-3)
		below, _ := flux.At(voltage - 1e-3)
		if _, slope := flux.At(voltage); !(math.Abs(slope-(above-below)/2e-3) < 1e-6) {
			t.Errorf("slope at %g mV = %g, but differences give %g", voltage, slope, (above-below)/2e-3)
		}
	}
}

func TestCalciumEquations(t *testing.T) {
	// Eqs. B4, B5 and B6 by hand, with s = r = ½, d = 0 and Ca = 0.2 µM at −30 mV.
	cell := named("ca1")
	state, rates := make([]float64, 12), make([]float64, 12)
	at := func(name string) int { return slices.Index(cell.States(), name) }
	state[0], state[at("s")], state[at("r")], state[at("Ca")] = -30, 0.5, 0.5, 0.2
	cell.Derivative(rates, state, 0)
	shift := 130*(1+math.Tanh(1)) - 250
	byHand := map[string]float64{
		"Ca": (0.02-0.2)/10 + 0.1*0.125*150/4,
		"d":  (1 + math.Tanh(shift/-20)) / 2 / 10,
	}
	for name, want := range byHand {
		if got := rates[at(name)]; !(math.Abs(got-want) < 1e-12) {
			t.Errorf("d%s/dt = %g, want %g", name, got, want)
		}
	}
}

func TestWithValuesLeavesTheOriginal(t *testing.T) {
	original := must(compartment.Named("ca1"))
	before, lowest := original.Values(), []float64{}
	for _, p := range original.Parameters() {
		lowest = append(lowest, p.Min)
	}
	changed := must(original.WithValues(lowest))
	if !slices.Equal(changed.Values(), lowest) || !slices.Equal(original.Values(), before) {
		t.Errorf("the copy has %v and the original %v", changed.Values(), original.Values())
	}
}

const smallModel = `name = "small"
[[channel]]
name = "K"
conductance = { value = 5, min = 0, max = 20 }
reversal = { value = -90 }
[[channel.gate]]
name = "n"
midpoint = { value = -40 }
width = { value = 15, min = 5, max = 30 }
tau_base = { value = 2 }
`

func TestLoadAcceptsWindowsText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "small.toml")
	if err := os.WriteFile(path, []byte("\ufeff"+strings.ReplaceAll(smallModel, "\n", "\r\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := must(compartment.Load(path)).Values(); !slices.Equal(got, []float64{5, 15}) {
		t.Errorf("values = %v, want 5 and 15", got)
	}
}

func TestParseNamesTheMistake(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"tau_base", "tau_bass", `unknown key "channel.gate.tau_bass`},
		{"tau_base", "tau_bell", "gate n: tau_bell needs tau_base"},
		{"min = 5", "min = -5", "dV_n: a width cannot be zero"},
		{"value = 5,", "value = 50,", "gK: its value 50 is outside 0 to 20"},
		{", max = 30", "", "dV_n: min 5 is above max 0"},
		{"value = 2 ", "value = nan ", "t_n: its value, min and max must be finite"},
		{"value = 2 ", "value = 0 ", "t_n: it must be positive"},
		{"{ value = -90 }", "'-90'", "line 5"},
		{"{ value = -90 }", "{ value = -90,5 }", "line 5"},
		{"reversal = { value = -90 }", "", "channel K: give its reversal"},
		{`name = "n"`, "name = \"n\"\ninput = \"calcium\"", "needs a [calcium] pool"},
		{`name = "K"`, `name = "=SUM(1)"`, "channel 1 is named"},
		{"small", "s\x00m", "UTF-8"},
		{smallModel, "", "give it a name"},
		{smallModel, strings.Repeat("#", 1<<20), "at most 256 kB"},
	} {
		_, err := compartment.Parse([]byte(strings.Replace(smallModel, c.old, c.replacement, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %.30q: error = %v, want it to say %q", c.replacement, err, c.want)
		}
	}
}
