package hh

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

func near(got, want []float64, tolerance float64) bool {
	return len(got) == len(want) && !floats.HasNaN(got) && floats.Distance(got, want, math.Inf(1)) <= tolerance
}

// The expected states and spikes are the library's, which has its own equations, stepper and detector.
func TestNeuronIsTheLibrarys(t *testing.T) {
	drive := recording.Stimulus{Step: 0.02, Current: Pulse(10, 5, 45, 60, 0.02), Unit: recording.MicroamperePerCm2}
	options := neuron.Options{Integrator: neuron.Euler, Start: Rest()}
	want, err := neuron.Simulate(t.Context(), neuron.NaKL{}, drive, options)
	if err != nil {
		t.Fatal(err)
	}
	states := simulate(NaKL().field, Rest(), drive.Current, drive.Step)
	for i, name := range want.Names {
		if !near(Column(states, i), want.States[i], 1e-7) {
			t.Errorf("%s is not the library's", name)
		}
	}
	times, wantTimes := spikeTimes(Column(states, 0), drive.Step, 0), spike.Crossings(want.States[0], drive.Step, 0)
	if len(times) != 3 || !near(times, wantTimes, 1e-7) {
		t.Errorf("spikes at %v ms, want three at %v", times, wantTimes)
	}
}

func TestNothingMovesAtRest(t *testing.T) {
	if rates := NaKL().field(Rest(), 0); !near(rates, make([]float64, 4), 1e-9) {
		t.Errorf("rates at rest = %v, want 0", rates)
	}
}

// The lesson's key says that the cell is of class 2, as Hodgkin and Huxley's is: it cannot fire slowly.
func TestSteadyFiringBeginsAbove50Hz(t *testing.T) {
	const dt, duration, settling = 0.02, 500, 15_000 // ms, ms, samples.
	for amplitude := 9.5; amplitude <= 10; amplitude += 0.02 {
		states := simulate(NaKL().field, Rest(), Pulse(amplitude, 0, duration, duration, dt), dt)
		rate := spike.MeanRate(spikeTimes(Column(states, 0)[settling:], dt, 0))
		if !(rate == 0 || rate > 50) {
			t.Errorf("%.2f µA/cm² give %.1f Hz", amplitude, rate)
		}
	}
}

// A central difference of the closed form must satisfy the membrane's equation.
func TestPassiveVoltageSolvesItsEquation(t *testing.T) {
	const current, c, gL, eL, h = 3, 1.5, 0.2, -62, 1e-4
	v := func(time float64) float64 { return passiveVoltage(time, current, c, gL, eL) }
	got := []float64{v(-1), v(0), c * (v(2+h) - v(2-h)) / (2 * h)}
	if want := []float64{eL, eL, gL*(eL-v(2)) + current}; !near(got, want, 1e-7) {
		t.Errorf("V(−1), V(0) and C dV/dt = %v, want %v", got, want)
	}
}

// The expected values are those that made the data. The lesson says that the fit comes within 2% of each.
func TestFitFindsTheMysteryCell(t *testing.T) {
	truth := Mystery()
	for seed := range uint64(3) {
		blocked, spiking := Blocked(seed), Spiking(10+seed)
		membrane, err := fitPassive(blocked.Voltage, blocked.Current, blocked.Dt)
		if err != nil {
			t.Fatal(err)
		}
		cell, best, least := NaKL(), 0.0, math.Inf(1)
		cell.C, cell.GL, cell.EL = membrane.C, membrane.GL, membrane.EL
		for cell.GNa = 70; cell.GNa <= 105; cell.GNa++ {
			voltage := Column(simulate(cell.field, Rest(), spiking.Current, spiking.Dt), 0)
			if distance := floats.Distance(voltage, spiking.Voltage, 2); distance < least {
				best, least = cell.GNa, distance
			}
		}
		ratios := []float64{cell.C / truth.C, cell.GL / truth.GL, cell.EL / truth.EL, best / truth.GNa}
		if !near(ratios, []float64{1, 1, 1, 1}, 0.02) {
			t.Errorf("seed %d: C, GL, EL and GNa over the truth = %.3f", seed, ratios)
		}
	}
}
