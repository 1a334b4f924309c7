package conductance_test

import (
	"encoding/json"
	"errors"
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
	"neurofit/lib/neuron/conductance"
)

// The expected values come from the dataset generator of Brandoit et al., run in float64.
func TestDerivativeMatchesTheAuthorsCode(t *testing.T) {
	var cases []struct {
		Model            string
		Initial          bool
		G, State, DState []float64
	}
	content, err := os.ReadFile("testdata/rhs.json")
	if err = errors.Join(err, json.Unmarshal(content, &cases)); err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, 1e-12, 1e-9) }
	models := map[string]*conductance.Model{"stg": conductance.STG(), "da": conductance.DA()}
	for _, c := range cases {
		var cell neuron.Model = conductance.Neuron{Model: models[c.Model], Conductances: c.G}
		got := make([]float64, len(cell.States()))
		cell.Derivative(got, c.State, 0)
		if !floats.EqualFunc(got, c.DState, near) {
			t.Errorf("%s at %g mV: derivative %g, want %g", c.Model, c.State[0], got, c.DState)
		}
		if c.Initial && !floats.EqualFunc(cell.Initial(), c.State, near) {
			t.Errorf("%s starts at %g, want %g", c.Model, cell.Initial(), c.State)
		}
	}
}

// The expected values come from package compartment, which runs the same description by other code.
func TestKineticsMatchTheDescription(t *testing.T) {
	near := func(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, 1e-9, 1e-9) }
	for _, viewed := range []conductance.Neuron{
		{Model: conductance.STG(), Conductances: []float64{5618, 76.3, 4.5, 33.8, 128.7, 281.4, 0.519, 0.00877}},
		{Model: conductance.DA(), Conductances: []float64{33.3, 8.52, 0.0635, 0.0152, 0.148, 0.0113, 0.0121}},
	} {
		name := viewed.Model.Name
		d, err := compartment.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		described, err := compartment.New(d)
		if err != nil {
			t.Fatal(err)
		}
		state := viewed.Initial()
		if !floats.EqualFunc(state, described.Initial(), near) {
			t.Errorf("%s starts at %g, want %g", name, state, described.Initial())
		}
		random := rand.New(rand.NewPCG(1, 0))
		got, want := slices.Clone(state), slices.Clone(state)
		for v := -100.0; v <= 60; v++ { // Whole numbers hit every 0/0.
			for k := range state {
				state[k] = random.Float64()
			}
			state[0] = v
			viewed.Derivative(got, state, 2)
			described.Derivative(want, state, 2)
			if !floats.EqualFunc(got, want, near) {
				t.Fatalf("%s at %g mV: %g, want %g", name, v, got, want)
			}
		}
	}
}

func TestDASodiumTimeConstantHasNoPole(t *testing.T) {
	tau := conductance.DA().Fast
	for v := -39.0; v < -38.5; v += 1e-4 {
		if ratio := tau(v) / tau(-39); !(ratio > 0.95 && ratio < 1.05) {
			t.Fatalf("τ(%g mV) = %g ms, against %g ms at -39 mV", v, tau(v), tau(-39))
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	for message, damage := range map[string]func(*conductance.Model){
		"must be a leak":   func(m *conductance.Model) { m.Channels = m.Channels[:3] },
		"positive power":   func(m *conductance.Model) { m.Channels[0].Gates[0].Power = 0 },
		"senses calcium":   func(m *conductance.Model) { m.Pool = nil },
		"must come before": func(m *conductance.Model) { m.Channels[2], m.Channels[5] = m.Channels[5], m.Channels[2] },
	} {
		m := conductance.STG()
		damage(m)
		if err := m.Check(); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want an error saying %q", err, message)
		}
	}
}

func Example() {
	model := conductance.DA()
	fmt.Println(model.Names())
	activation := model.Channels[model.Index("Kd")].Gates[0]
	fmt.Printf("at -25 mV, %s settles at %.1f\n", activation.Name, activation.SteadyState(-25))
	// Output:
	// [Na Kd CaL CaN ERG NMDA leak]
	// at -25 mV, n settles at 0.5
}
