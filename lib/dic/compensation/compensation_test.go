package compensation_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"neurofit/lib/dic/compensation"
	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/conductance"
)

// The files in testdata come from the dataset generator of Brandoit et al., run in float64.

func read[T any](t *testing.T, name string) (cases []T) {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err = errors.Join(err, json.Unmarshal(content, &cases)); err != nil {
		t.Fatal(err)
	}
	return cases
}

type neuron struct {
	ID, Model   string
	G           []float64
	Default     []float64 `json:"dic_default"`
	Threshold   float64   `json:"v_th"`
	AtThreshold []float64 `json:"dic_at_v_th"`
}

var families = map[string]family.Family{"stg": family.STG(), "da": family.DA()}

func neuronByID(t *testing.T, id string) neuron {
	all := read[neuron](t, "neurons.json")
	return all[slices.IndexFunc(all, func(n neuron) bool { return n.ID == id })]
}

func analyze(t *testing.T, model string, v float64) *compensation.Analysis {
	t.Helper()
	a, err := compensation.Analyze(families[model].Model, v)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func vector(d compensation.DIC) []float64 { return []float64{d.Fast, d.Slow, d.UltraSlow} }

func TestCurves(t *testing.T) {
	content, err := os.ReadFile("testdata/dic_curves.csv")
	rows, parseErr := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err = errors.Join(err, parseErr); err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		v, want := 0.0, make([]float64, 3)
		if _, err := fmt.Sscan(strings.Join(row[1:], " "), &v, &want[0], &want[1], &want[2]); err != nil {
			t.Fatal(err)
		}
		n := neuronByID(t, row[0])
		got := vector(analyze(t, n.Model, v).DIC(n.G))
		if !(floats.Distance(got, want, 2) < 1e-8*floats.Norm(want, math.Inf(1))) {
			t.Errorf("%s at %g mV: %g, want %g", n.ID, v, got, want)
		}
	}
}

func TestSensitivity(t *testing.T) {
	for _, c := range read[struct {
		ID string
		V  float64
		S  [3][]float64
	}](t, "sensitivity.json") {
		n := neuronByID(t, c.ID)
		for channel, column := range analyze(t, n.Model, c.V).Sensitivity(n.G) {
			for row, got := range vector(column) {
				if want := c.S[row][channel]; !scalar.EqualWithinAbsOrRel(got, want, 1e-12, 1e-8) {
					t.Errorf("%s: S[%d][%d] = %g, want %g", c.ID, row, channel, got, want)
				}
			}
		}
	}
}

func TestThreshold(t *testing.T) {
	for _, n := range read[neuron](t, "neurons.json") {
		f := families[n.Model]
		v, err := compensation.Threshold(f.Model, n.G)
		if err != nil || !(math.Abs(v-n.Threshold) < 1e-4) {
			t.Fatalf("%s: threshold %g (%v), want %g", n.ID, v, err, n.Threshold)
		}
		if got := vector(analyze(t, n.Model, v).DIC(n.G)); !floats.EqualApprox(got, n.AtThreshold, 1e-3) {
			t.Errorf("%s at its threshold: %g, want %g", n.ID, got, n.AtThreshold)
		}
		if got := vector(analyze(t, n.Model, f.Threshold).DIC(n.G)); !floats.EqualApprox(got, n.Default, 1e-7) {
			t.Errorf("%s at the family's threshold: %g, want %g", n.ID, got, n.Default)
		}
	}
	passive := []float64{0, 0, 0, 0, 0, 0, 0.01}
	if _, err := compensation.Threshold(conductance.DA(), passive); !errors.Is(err, compensation.ErrNoThreshold) {
		t.Errorf("a passive membrane gave %v", err)
	}
}

func TestCompensate(t *testing.T) {
	near := func(a, b float64) bool { return scalar.EqualWithinRel(a, b, 1e-7) }
	for _, c := range read[struct {
		Model      string
		In         []float64 `json:"g_in"`
		Out        []float64 `json:"g_out"`
		Solve      []string
		Target     [3]float64
		Iterations int
	}](t, "compensation.json") {
		f := families[c.Model]
		target := compensation.DIC{Fast: c.Target[0], Slow: c.Target[1], UltraSlow: c.Target[2]}
		if slices.Contains(c.Solve, "CaS") {
			c.In[f.Model.Index("CaS")], _ = f.Guess("CaS", family.Target{Slow: target.Slow})
		}
		err := analyze(t, c.Model, f.Threshold).Compensate(c.In, c.Solve, target, c.Iterations)
		if err != nil || !floats.EqualFunc(c.In, c.Out, near) {
			t.Errorf("%s %v after %d iterations: %g (%v), want %g", c.Model, c.Solve, c.Iterations, c.In, err, c.Out)
		}
	}
}

func TestCompensateRefuses(t *testing.T) {
	for message, channels := range map[string][]string{
		"solves 2 or 3":         {"A"},
		`cannot solve for "Ih"`: {"A", "Ih"},
		`"leak"`:                {"A", "leak"},
		"independently":         {"Na", "Kd"},
	} {
		err := analyze(t, "stg", -51).Compensate(neuronByID(t, "stg1").G, channels, compensation.DIC{}, 0)
		if err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want an error saying %q", err, message)
		}
	}
}

func Example() {
	analysis, err := compensation.Analyze(conductance.STG(), -51)
	if err != nil {
		log.Fatal(err)
	}
	g := []float64{6866, 100, 5, 14, 160, 367, 0.33, 0.0105} // Na, Kd, CaT, CaS, KCa, A, H, leak.
	target := compensation.DIC{Slow: -8, UltraSlow: 10}
	if err := analysis.Compensate(g, []string{"CaS", "H"}, target, 5); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("g_CaS %.1f, g_H %.2f: %.2f\n", g[3], g[6], analysis.DIC(g))
	// Output: g_CaS 43.1, g_H 0.62: {-4.57 -8.00 10.00}
}
