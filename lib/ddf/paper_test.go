package ddf

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
)

// forRandomCases runs a test on several seeded cases.
func forRandomCases(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, newRandom(seed)) })
	}
}

// randomSweep returns a noisy leaky membrane under a random current. It is longer than a block of rows.
func randomSweep(random *rand.Rand) recording.Recording {
	sweep := recording.Recording{Step: 0.1, Unit: recording.Nanoampere}
	v := -60.0
	for range blockRows + 100 + random.IntN(300) {
		current := random.NormFloat64()
		v += 0.05*(-60-v) + 2*current + random.NormFloat64()
		sweep.Voltage = append(sweep.Voltage, v)
		sweep.Current = append(sweep.Current, current)
	}
	return sweep
}

// fitRandomly lets the engine fit a sweep at random settings, and returns those and its model.
func fitRandomly(t *testing.T, random *rand.Rand, sweep recording.Recording) (Plain, *Model) {
	t.Helper()
	p := Plain{
		Dimension: 1 + random.IntN(4),
		Delay:     1 + random.IntN(9),
		Basis:     Basis{Shape: 0.001 + 0.02*random.Float64()},
		Ridge:     0.1 + 10*random.Float64(),
	}
	m, _ := mustFit(t, Settings{Plain: &p, Centres: 1 + random.IntN(40), Seed: random.Uint64()}, sweep)
	return p, m
}

// asPaperMap returns the same neuron as the engine's model m.
func asPaperMap(p Plain, m *Model) PaperMap {
	return PaperMap{
		Dimension: p.Dimension,
		Delay:     p.Delay,
		Shape:     p.Basis.Shape,
		Centres:   m.Field.Centres,
		Weights:   append(slices.Clone(m.Field.Weights), m.CurrentWeight),
	}
}

// rounding is how far the engine may be from paper.go. They sum in different orders,
// and solving for the weights magnifies that by the condition number of ΦᵀΦ + βI.
const rounding = 1e-9

func TestEnginePlacesThePapersCentres(t *testing.T) {
	forRandomCases(t, func(t *testing.T, random *rand.Rand) {
		states := randomPoints(random, 200+random.IntN(300), 1+random.IntN(4))
		sortByLocality(states, func(s []float64) []float64 { return s }, groupSize)
		count, seed := 2+random.IntN(30), random.Uint64()
		start, err := seedCentres(t.Context(), states, count, newRandom(seed))
		if err != nil {
			t.Fatal(err)
		}
		got, err := kMeans(t.Context(), states, count, newRandom(seed))
		if err != nil {
			t.Fatal(err)
		}
		want := PaperKMeans(states, start, kMeansRounds)
		if gap := largestGap(slices.Concat(got...), slices.Concat(want...)); !(gap <= rounding) {
			t.Errorf("the centres differ by %g mV", gap)
		}
	})
}

// papersWeights returns the weights that paper.go finds on given centres.
func papersWeights(t *testing.T, sweep recording.Recording, p Plain, centres [][]float64) []float64 {
	t.Helper()
	voltage, current := sweep.Voltage, sweep.Current
	var rows, changes []float64
	for n := (p.Dimension - 1) * p.Delay; n+1 < len(voltage); n++ {
		state := PaperEmbed(voltage, n, p.Dimension, p.Delay)
		rows = append(rows, PaperRow(state, centres, p.Basis.Shape, (current[n]+current[n+1])/2)...)
		changes = append(changes, voltage[n+1]-voltage[n])
	}
	phi := mat.NewDense(len(changes), len(centres)+1, rows)
	weights, err := PaperRidge(phi, mat.NewVecDense(len(changes), changes), p.Ridge)
	if err != nil {
		t.Fatal(err)
	}
	return weights
}

func TestEngineFindsThePapersWeights(t *testing.T) {
	forRandomCases(t, func(t *testing.T, random *rand.Rand) {
		sweep := randomSweep(random)
		p, m := fitRandomly(t, random, sweep)
		want := papersWeights(t, sweep, p, m.Field.Centres)
		if gap := largestGap(asPaperMap(p, m).Weights, want); !(gap <= rounding) {
			t.Errorf("%+v: the weights differ by %g", p, gap)
		}
	})
}

// A single centre ends at the mean state wherever it starts, so the two whole fits must agree.
func TestFitIsPaperFit(t *testing.T) {
	forRandomCases(t, func(t *testing.T, random *rand.Rand) {
		sweep := randomSweep(random)
		s := PaperSettings{Centres: 1, Dimension: 1 + random.IntN(4), Delay: 1 + random.IntN(9), Shape: 0.01, Ridge: 2}
		want, err := PaperFit(sweep.Voltage, sweep.Current, s)
		if err != nil {
			t.Fatal(err)
		}
		p := Plain{Dimension: s.Dimension, Delay: s.Delay, Basis: Basis{Shape: s.Shape}, Ridge: s.Ridge}
		m, _ := mustFit(t, Settings{Plain: &p, Centres: s.Centres}, sweep)
		got := asPaperMap(p, m)
		gap := max(largestGap(got.Weights, want.Weights), largestGap(got.Centres[0], want.Centres[0]))
		if !(gap <= rounding) {
			t.Errorf("Fit gives %+v, and PaperFit %+v", got, want)
		}
	})
}

// The runs are short, since a map may be chaotic and magnify rounding without limit.
const historySamples, runSamples = 40, 100

func TestEngineRunsThePapersMap(t *testing.T) {
	forRandomCases(t, func(t *testing.T, random *rand.Rand) {
		p, m := fitRandomly(t, random, randomSweep(random))
		test := randomSweep(random).Slice(0, runSamples)
		history := test.Voltage[:historySamples]
		got, err := m.Forecast(t.Context(), history, test.Stimulus())
		if err != nil {
			t.Fatal(err)
		}
		want := asPaperMap(p, m).Forecast(history, test.Current)
		if gap := largestGap(got, want); !(gap <= rounding) {
			t.Errorf("%+v: the forecasts differ by %g mV", p, gap)
		}
	})
}

func TestEngineCouplesCellsAsThePaperDoes(t *testing.T) {
	forRandomCases(t, func(t *testing.T, random *rand.Rand) {
		p, m := fitRandomly(t, random, randomSweep(random))
		paper := asPaperMap(p, m)
		conductance := [2]float64{0.2 * random.Float64(), 0.2 * random.Float64()}
		var nodes []Node
		var voltages, currents [2][]float64
		for i := range voltages {
			sweep := randomSweep(random).Slice(0, runSamples)
			history := sweep.Voltage[:historySamples]
			nodes = append(nodes, Node{Model: m, History: history, Drive: sweep.Stimulus()})
			voltages[i], currents[i] = slices.Clone(history), sweep.Current
		}
		for n := historySamples - 1; n+1 < runSamples; n++ {
			var now, alone [2]float64
			for i, voltage := range voltages {
				now[i] = voltage[n]
				alone[i] = paper.Next(voltage, currents[i], n)
			}
			for i, v := range PaperGapJunction(now, alone, conductance, m.CurrentWeight) {
				voltages[i] = append(voltages[i], v)
			}
		}

		junction := neuron.GapJunction{Cells: [2]int{0, 1}, Conductance: conductance}
		got, err := ForecastNetwork(t.Context(), nodes, neuron.Wiring{Junctions: []neuron.GapJunction{junction}})
		if err != nil {
			t.Fatal(err)
		}
		const iterated = 1e-7 // mV. The engine stops iterating within 10⁻¹⁰ mV, at every step.
		for i, want := range voltages {
			if gap := largestGap(got[i], want); !(gap <= iterated) {
				t.Errorf("cell %d differs by %g mV", i, gap)
			}
		}
	})
}

// The truth is the Runge-Kutta solution of leaky, whose capacitance is 2 µF/cm².
func TestPaperFitRecoversAPassiveMembrane(t *testing.T) {
	cell := simulate(t, leaky{}, 300).Recording().Resample(0.1)
	known := cell.Samples(200)
	settings := PaperSettings{Centres: 12, Dimension: 1, Shape: 2e-4, Ridge: 1e-6}
	m, err := PaperFit(cell.Voltage[:known], cell.Current[:known], settings)
	if err != nil {
		t.Fatal(err)
	}
	if capacitance := cell.Step / m.Weights[settings.Centres]; !near(capacitance, 2, 0.05) {
		t.Errorf("capacitance = %g, want 2", capacitance)
	}
	forecast := m.Forecast(cell.Voltage[:known], cell.Current)
	swing := floats.Max(cell.Voltage) - floats.Min(cell.Voltage)
	if gap := largestGap(forecast, cell.Voltage); !(gap <= swing/100) {
		t.Errorf("the forecast is off by %g mV, and the voltage spans %g", gap, swing)
	}
}

// The truth is the Runge-Kutta solution of NaKL, of which the fit sees the first half.
func TestPaperFitForecastsSpikes(t *testing.T) {
	cell := nakl(t, 500)
	known := cell.Samples(250)
	settings := PaperSettings{Centres: 100, Dimension: 3, Delay: 25, Shape: 0.003, Ridge: 100}
	m, err := PaperFit(cell.Voltage[:known], cell.Current[:known], settings)
	if err != nil {
		t.Fatal(err)
	}
	forecast := m.Forecast(cell.Voltage[:known], cell.Current)
	got := score.Summarize(cell.Voltage[known:], forecast[known:], cell.Step, 0)
	t.Logf("%+v", got)
	if !(got.Correlation >= 0.8 && got.Coincidence2 >= 0.8 && got.TrueSpikes >= 10) {
		t.Errorf("forecast: %+v", got)
	}
}
