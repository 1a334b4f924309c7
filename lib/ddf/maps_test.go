package ddf

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
)

// The truth is the Runge-Kutta solution of NaKL, whose capacitance is 1 µF/cm².
func TestStateMapForecastsEveryState(t *testing.T) {
	run := simulate(t, neuron.NaKL{}, 300)
	m, err := FitStates(t.Context(), run, FieldSettings{Centres: 300, Basis: Basis{Shape: 0.001}, Ridge: 1e-8})
	if err != nil {
		t.Fatal(err)
	}
	forecast, err := m.Forecast(t.Context(), neuron.NaKL{}.Initial(), run.Stimulus)
	if err != nil {
		t.Fatal(err)
	}
	for k, name := range run.Names {
		if r := score.Correlation(run.States[k], forecast.States[k]); !(r > 0.98) {
			t.Errorf("%s has r = %g with the integration", name, r)
		}
	}
	if !near(m.Capacitance(), 1, 0.5) {
		t.Errorf("capacitance = %g, want about 1", m.Capacitance())
	}
}

func TestCalciumMapSolvesALinearPool(t *testing.T) {
	// Δ = 2 + sin t solves dΔ/dt = V − Δ/5 when V = cos t + Δ/5.
	const step, samples = 0.01, 3000
	level, voltage := make([]float64, samples), make([]float64, samples)
	for n := range level {
		sin, cos := math.Sincos(float64(n) * step)
		level[n] = 2 + sin
		voltage[n] = cos + level[n]/5
	}
	settings := FieldSettings{Basis: Basis{Radial: Polynomial, Degree: 1}, Ridge: 1e-12}
	for name, form := range map[string]Calcium{
		"voltage": {Voltage: &Embedding{Delays: []int{50}}},
		"level":   {Level: &Embedding{Delays: []int{50}}, Scale: 10},
		"both":    {Voltage: &Embedding{}, Level: &Embedding{}, Scale: 10},
	} {
		form.Step, form.Decay = step, 5
		m, err := FitCalcium(t.Context(), level[:1000], voltage[:1000], form, settings)
		if err != nil {
			t.Fatal(err)
		}
		got, err := m.Forecast(t.Context(), level[:1000], voltage, samples)
		if err != nil || !floats.EqualApprox(got, level, 1e-5) {
			t.Errorf("from %s: the forecast is wrong (error %v)", name, err)
		}
	}
}

// The map of a passive membrane is all but exact, so a network of them must
// follow the Runge-Kutta integration of the same network.
func TestNetworkFollowsTheDifferentialEquations(t *testing.T) {
	excitatory := neuron.Receptor{Tau: 0.1, Ratio: 3, Half: -70, Width: 10}
	inhibitory := neuron.Receptor{Reversal: -80, Tau: 2, Ratio: 1.5, Half: -55, Width: 5}
	wiring := neuron.Wiring{
		Junctions: []neuron.GapJunction{
			{Cells: [2]int{0, 1}, Conductance: [2]float64{1, 0.5}},
			{Cells: [2]int{1, 2}, Conductance: [2]float64{0.2, 2}},
		},
		Synapses: []neuron.Synapse{
			{From: 0, To: 3, Conductance: 0.5, Receptor: excitatory},
			{From: 3, To: 0, Conductance: 1, Receptor: inhibitory},
		},
	}
	network, err := neuron.NewNetwork(slices.Repeat([]neuron.Model{leaky{}}, 4), wiring)
	if err != nil {
		t.Fatal(err)
	}
	run := simulate(t, network, 150)
	cell, _ := mustFit(t, linear(), simulate(t, leaky{}, 100).Recording())
	var nodes []Node
	for _, voltage := range network.Voltages(run) {
		nodes = append(nodes, Node{Model: cell, History: voltage[:2000]})
	}
	nodes[0].Drive = run.Stimulus
	got, err := ForecastNetwork(t.Context(), nodes, wiring)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range network.Voltages(run) {
		worst := largestGap(got[i], want)
		swing := slices.Max(want) - slices.Min(want)
		if !(worst < 0.02 && swing > 10) {
			t.Errorf("cell %d swings by %g mV and is off by up to %g mV", i, swing, worst)
		}
	}
	nodes[2].History = nodes[2].History[1:]
	if _, err := ForecastNetwork(t.Context(), nodes, wiring); err == nil {
		t.Error("histories of unequal length were accepted")
	}
}

func TestALoneNodeIsAnOrdinaryForecast(t *testing.T) {
	cell := nakl(t, 60)
	m, _ := mustFit(t, Settings{Centres: 12, Step: 0.1}, cell)
	want, err := m.Forecast(t.Context(), cell.Voltage[:503], cell.Stimulus())
	if err != nil {
		t.Fatal(err)
	}
	lone := Node{Model: m, History: cell.Voltage[:503], Drive: cell.Stimulus()}
	got, err := ForecastNetwork(t.Context(), []Node{lone}, neuron.Wiring{})
	if err != nil || !floats.EqualApprox(got[0], want, 1e-6) || !slices.Equal(want[:503], cell.Voltage[:503]) {
		t.Errorf("the forecasts differ (error %v)", err)
	}
	otherUnit := recording.Stimulus{Step: 0.1, Current: cell.Current, Unit: recording.Nanoampere}
	if _, err := m.Forecast(t.Context(), cell.Voltage[:1], otherUnit); err == nil {
		t.Error("a current in another unit was accepted")
	}
}

func TestMutualInformationOfKnownSignals(t *testing.T) {
	random := newRandom(1)
	held := make([]float64, 200_000) // Each uniform value is held for two samples.
	for n := 0; n < len(held); n += 2 {
		held[n] = random.Float64()
		held[n+1] = held[n]
	}
	// 32 equally likely bins hold 5 bits. One sample on, the bin is the same
	// with the chance 33/64 and any other with 1/64. Two on, it is independent.
	want := []float64{5, 5 + 33.0/64*math.Log2(33.0/64) - 31.0/64*6, 0}
	if got := MutualInformation(held, 2); !floats.EqualApprox(got, want, 0.02) {
		t.Errorf("information = %v, want %v", got, want)
	}
	if at, found := FirstMinimum([]float64{3, 2, 1, 2, 0, 1}); at != 2 || !found {
		t.Errorf("first minimum at %d, want 2", at)
	}
}

func TestFalseNeighboursUnfoldASineInTwoDimensions(t *testing.T) {
	sine := make([]float64, 10_000)
	for n := range sine {
		sine[n] = math.Sin(float64(n) / 17)
	}
	// On a line, rising and falling values overlap; in the plane they form a ring.
	if got := FalseNeighbours(sine, 27, 3); len(got) != 3 || !(got[0] >= 0.1) || got[1] != 0 || got[2] != 0 {
		t.Errorf("false neighbours = %v, want many, none, none", got)
	}
}
