package population

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/conductance"
	"neurofit/lib/spike"
)

// reference is a neuron run by the right-hand side of Brandoit et al.'s
// generator under SciPy's LSODA at a relative tolerance of 1e-9.
type reference struct {
	ID, Model string
	G         []float64
	Converged struct {
		Label          string
		Rate           float64 `json:"f_spk"`
		Intra          float64 `json:"f_intra"`
		Inter          float64 `json:"f_inter"`
		Duration       float64
		SpikesPerBurst float64 `json:"spikes_per_burst"`
		Spikes         []float64
	}
}

func references(t *testing.T) []reference {
	t.Helper()
	var all []reference
	content, err := os.ReadFile("testdata/neurons.json")
	if err = errors.Join(err, json.Unmarshal(content, &all)); err != nil {
		t.Fatal(err)
	}
	return all
}

func (r reference) setup() (*conductance.Model, Protocol) {
	if r.Model == "da" {
		return conductance.DA(), Protocol{Duration: 12000, Transient: 3000}
	}
	return conductance.STG(), Protocol{Duration: 6000, Transient: 3000}
}

func simulate(t *testing.T, m *conductance.Model, neurons [][]float64, p Protocol) []Response {
	t.Helper()
	responses, err := Simulate(t.Context(), m, neurons, p)
	if err != nil {
		t.Fatal(err)
	}
	return responses
}

func (r reference) checkFiring(t *testing.T, spikes []float64, tolerance float64) {
	t.Helper()
	got, c := spike.Describe(spikes), r.Converged
	if got.Class.String() != c.Label {
		t.Fatalf("%s is %v, want %s", r.ID, got.Class, c.Label)
	}
	for d, want := range []float64{c.Rate, c.Intra, c.Inter, c.Duration, c.SpikesPerBurst} {
		if !(math.Abs(got.Values[d]-want) <= tolerance*want) {
			t.Errorf("%s: %v = %g, want %g within %g%%", r.ID, spike.Descriptor(d), got.Values[d], want, 100*tolerance)
		}
	}
}

func TestFastSolverMatchesLSODA(t *testing.T) {
	for _, r := range references(t) {
		m, p := r.setup()
		spikes := simulate(t, m, [][]float64{r.G}, p)[0].Spikes
		r.checkFiring(t, spikes, 0.02)
		if extra := len(spikes) - len(r.Converged.Spikes); extra < -1 || extra > 1 {
			t.Errorf("%s has %d spikes, want %d", r.ID, len(spikes), len(r.Converged.Spikes))
		}
	}
}

func TestAccurateSolverMatchesLSODA(t *testing.T) {
	for _, r := range references(t) {
		m, p := r.setup()
		p.Accurate = true
		spikes := simulate(t, m, [][]float64{r.G}, p)[0].Spikes
		r.checkFiring(t, spikes, 0.001)
		if !slices.EqualFunc(spikes, r.Converged.Spikes, func(a, b float64) bool { return math.Abs(a-b) < 3 }) {
			t.Errorf("%s: spikes %.1f, want within 3 ms of %.1f", r.ID, spikes, r.Converged.Spikes)
		}
	}
}

// Double precision always runs in plain Go.
func TestKernelsMatchPlainGo(t *testing.T) {
	for _, r := range references(t) {
		m, _ := r.setup()
		p := Protocol{Duration: 120, Step: 0.05, CurrentStep: 40, Currents: [][]float64{{0, 3, 1, 2}}}
		p.start = m.Start
		vector := simulate(t, m, [][]float64{r.G}, p)
		rule := scheme.New(scheme.FromModel(m), formula.Number(p.Step), p.Accurate)
		plain, err := simulateGroups[float64](t.Context(), rule, [][]float64{r.G}, p)
		if err != nil {
			t.Fatal(err)
		}
		isNear := func(a, b float64) bool { return math.Abs(a-b) < 0.05 }
		same := slices.EqualFunc(vector[0].Spikes, plain[0].Spikes, isNear)
		if !same || len(plain[0].Spikes) == 0 {
			t.Errorf("%s: the kernel fires at %.2f, plain Go at %.2f", r.ID, vector[0].Spikes, plain[0].Spikes)
		}
	}
}

func TestPassiveMembraneFollowsItsClosedForm(t *testing.T) {
	// From rest, a current I that starts at t0 gives V = E + I/g·(1 − exp(−g·(t − t0))).
	m := &conductance.Model{Start: -50, Channels: []conductance.Channel{{Name: "leak", Reversal: -50}}}
	p := Protocol{Transient: 7, Duration: 37, TraceStep: 0.5, CurrentStep: 50, Currents: [][]float64{{2, 2}}}
	voltage := simulate(t, m, [][]float64{{0.1}}, p)[0].Voltage
	if len(voltage) != 61 {
		t.Fatalf("got %d samples, want 61", len(voltage))
	}
	for i, v := range voltage {
		if want := -50 + 20*(1-math.Exp(-0.1*0.5*float64(i))); !(math.Abs(v-want) < 1e-4) {
			t.Fatalf("sample %d = %g, want %g", i, v, want)
		}
	}
}

func TestResponseIgnoresNeighboursAndWorkers(t *testing.T) {
	var neurons [][]float64
	for _, r := range references(t)[:6] {
		neurons = append(neurons, r.G)
	}
	m, p := conductance.STG(), Protocol{Duration: 60, TraceStep: 1}
	alone := simulate(t, m, neurons, p)
	property.Check(t, func(rt *rapid.T) {
		order := rapid.SliceOfN(rapid.IntRange(0, 5), 1, 70).Draw(rt, "order")
		p.Workers = rapid.IntRange(1, 3).Draw(rt, "workers")
		mixed := make([][]float64, len(order))
		for i, k := range order {
			mixed[i] = neurons[k]
		}
		for i, response := range simulate(t, m, mixed, p) {
			if !reflect.DeepEqual(response, alone[order[i]]) {
				rt.Fatalf("neuron %d changed in place %d", order[i], i)
			}
		}
	})
}

func TestSimulateRefuses(t *testing.T) {
	good := references(t)[0].G
	for message, c := range map[string]struct {
		g []float64
		p Protocol
	}{
		"must exceed the transient": {good, Protocol{Duration: 10, Transient: 10}},
		"the step is":               {good, Protocol{Duration: 10, Step: 1}},
		"has 8 channels":            {good[:7], Protocol{Duration: 10}},
		"g_Na is -1":                {append([]float64{-1}, good[1:]...), Protocol{Duration: 10}},
		"one row per neuron":        {good, Protocol{Duration: 10, Currents: [][]float64{}}},

		"voltage became": {good, Protocol{Duration: 10, CurrentStep: 5, Currents: [][]float64{{0, math.NaN()}}}},
	} {
		_, err := Simulate(t.Context(), conductance.STG(), [][]float64{c.g}, c.p)
		if err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want an error saying %q", err, message)
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	_, err := Simulate(stopped, conductance.STG(), [][]float64{good}, Protocol{Duration: 1e9})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

// BenchmarkSteps takes 10 steps of 32 neurons, with a compiled kernel and with the interpreter.
func BenchmarkSteps(b *testing.B) {
	nakl, err := compartment.Named("nakl")
	if err != nil {
		b.Fatal(err)
	}
	models := map[string]scheme.Equations{
		"STG":       scheme.FromModel(conductance.STG()),
		"Described": scheme.FromDescription(nakl, nil),
	}
	for name, equations := range models {
		b.Run(name, func(b *testing.B) {
			rule := scheme.New(equations, formula.Number(0.05), false)
			machine := formula.NewMachine[float32](rule.Program, formula.Lanes)
			stepper := formula.NewStepper[float32](rule.Program, rule.Step)
			rows := make([][formula.Lanes]float32, 20)
			rule.Start(machine, -65)
			for b.Loop() {
				machine.Steps(stepper, rows[:10], rows[10:])
			}
		})
	}
}
