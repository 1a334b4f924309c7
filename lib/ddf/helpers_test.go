package ddf

import (
	"math"
	"math/rand/v2"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
)

// simulate runs m under the default Lorenz current.
func simulate(t *testing.T, m neuron.Model, duration float64) neuron.Trajectory {
	t.Helper()
	drive, err := stimulus.Lorenz{}.Stimulus(duration, 0.02)
	if err != nil {
		t.Fatal(err)
	}
	run, err := neuron.Simulate(t.Context(), m, drive, neuron.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func nakl(t *testing.T, duration float64) recording.Recording {
	t.Helper()
	return simulate(t, neuron.NaKL{}, duration).Recording()
}

// leaky is the passive membrane 2 dV/dt = I − 0.5 (V + 70).
type leaky struct{}

func (leaky) States() []string                   { return []string{"V"} }
func (leaky) Initial() []float64                 { return []float64{-70} }
func (leaky) CurrentUnit() recording.CurrentUnit { return recording.MicroamperePerCm2 }
func (leaky) Derivative(dst, state []float64, current float64) {
	dst[0] = (current - 0.5*(state[0]+70)) / 2
}

// fixed returns settings of the paper's form that suit the NaKL neuron.
func fixed(centres int) Settings {
	return Settings{Centres: centres, Plain: &Plain{Dimension: 3, Delay: 25, Basis: Basis{Shape: 0.003}, Ridge: 100}}
}

// linear returns settings whose field is a straight line in V, as a passive membrane's is.
func linear() Settings {
	return Settings{Plain: &Plain{Dimension: 1, Delay: 1, Basis: Basis{Radial: Polynomial, Degree: 1}, Ridge: 1e-9}}
}

func mustFit(t *testing.T, s Settings, sweeps ...recording.Recording) (*Model, Report) {
	t.Helper()
	m, report, err := Fit(t.Context(), sweeps, s)
	if err != nil {
		t.Fatal(err)
	}
	return m, report
}

// scoreAfter scores the free run of m over cell from a time in ms.
func scoreAfter(t *testing.T, m *Model, cell recording.Recording, from float64) score.Summary {
	t.Helper()
	known := cell.Samples(from)
	voltage, err := m.Forecast(t.Context(), cell.Voltage[:known], cell.Stimulus())
	if err != nil {
		t.Fatal(err)
	}
	return score.Summarize(cell.Voltage[known:], voltage[known:], cell.Step, 0)
}

func randomPoints(random *rand.Rand, count, dimension int) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		for range dimension {
			points[i] = append(points[i], -60+30*random.NormFloat64())
		}
	}
	return points
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// largestGap is infinite for unequal lengths, and NaN if any value is.
func largestGap(a, b []float64) float64 {
	if len(a) != len(b) {
		return math.Inf(1)
	}
	gap := 0.0
	for i := range a {
		gap = max(gap, math.Abs(a[i]-b[i]))
	}
	return gap
}
