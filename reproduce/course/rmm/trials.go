package rmm

import "neurofit/reproduce/course/check"

// drawTaus returns n rising time constants, ms.
func drawTaus(t *check.Trial, n int) []float64 {
	taus := make([]float64, n)
	for k := range taus {
		taus[k] = t.Number(float64(k)+0.5, float64(k)+1.5)
	}
	return taus
}

func drawUnits(t *check.Trial, n, inputs int) []Unit {
	units := make([]Unit, n)
	for j := range units {
		units[j] = Unit{Weights: t.Numbers(inputs, -1, 1), Bias: t.Number(0.2, 0.8), Output: t.Number(1.5, 3)}
		if j%2 == 1 {
			units[j].Output *= -1
		}
	}
	return units
}

// drawModel returns a model that grows with the round, from one filter and one unit. A few of its steps stay tame.
func drawModel(t *check.Trial) Model {
	filters := 1 + (t.Round+1)/2
	m := Model{Dt: t.Number(0.1, 0.3), Taus: drawTaus(t, filters)}
	m.InverseC, m.Leak, m.Offset = t.Number(1.2, 2), t.Number(0.1, 0.4), t.Number(0.5, 2)
	m.Units = drawUnits(t, 1+t.Round, 1+filters)
	m.Low = append(t.Numbers(1, -80, -70), t.Numbers(filters, -300, -200)...)
	m.High = t.Numbers(1+filters, -20, -10)
	return m
}

func drawState(t *check.Trial, m Model) State {
	return State{V: t.Number(-70, -25), X: t.Numbers(len(m.Taus), -200, -50)}
}

// givenSamples draws and names a model and unrelated samples, as a batch holds.
func givenSamples(t *check.Trial) (Model, []Sample) {
	m, samples := drawModel(t), make([]Sample, 2+t.Round)
	for i := range samples {
		state := drawState(t, m)
		samples[i] = Sample{V: state.V, X: state.X, U: t.Number(-4, 4), Next: t.Number(state.V-5, state.V+5)}
	}
	t.Given("m", m)
	t.Given("samples", samples)
	return m, samples
}

// givenRun draws and names n samples of a recording, and a gain. The last rounds have the gains 0 and 1.
func givenRun(t *check.Trial, n int) (measured, injected []float64, gamma float64) {
	measured, injected, gamma = t.Numbers(n, -70, -25), t.Numbers(n, -4, 4), t.Number(0.1, 0.4)
	if t.Round >= 4 {
		gamma = float64(t.Round - 4)
	}
	t.Given("measured", measured)
	t.Given("injected", injected)
	t.Given("gamma", gamma)
	return measured, injected, gamma
}
