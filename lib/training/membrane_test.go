package training

import (
	"math"
	"testing"

	"neurofit/lib/recording"
)

// Under I = sin(ωt), a membrane of 100 MΩ and 20 ms has V = E + R·sin(ωt − atan ωτ)/√(1 + ω²τ²).
// A second sine tells R from τ and the electrode.
func TestFitMembraneRecoversAClosedForm(t *testing.T) {
	const rest, resistance, tau = -70, 100, 20
	for _, electrode := range []float64{0, 5} { // MΩ.
		sweep := recording.Recording{Step: 0.02}
		for i := range 30_000 {
			v, current, time := float64(rest), 0.0, sweep.Time(i)
			for _, omega := range []float64{0.05, 0.4} {
				current += 0.1 * math.Sin(omega*time)
				v += 0.1 * resistance * math.Sin(omega*time-math.Atan(omega*tau)) / math.Hypot(1, omega*tau)
			}
			if i%5000 > 4950 { // A spike, which must be left out.
				v = 30
			}
			sweep.Voltage, sweep.Current = append(sweep.Voltage, v+electrode*current), append(sweep.Current, current)
		}
		m := FitMembrane([]recording.Recording{sweep}, Regression{Before: 1, After: 1, Electrode: electrode > 0})
		got := [...]float64{m.Drift / m.Rate, m.Elastance / m.Rate, 1 / m.Rate, m.Electrode + 1}
		for k, want := range [...]float64{rest, resistance + electrode, tau, electrode + 1} {
			if !(math.Abs(got[k]/want-1) < 0.01) {
				t.Errorf("rest, resistance, τ and electrode + 1 are %.4g; number %d should be %g", got, k, want)
			}
		}
	}
}

func TestAConstantCurrentGetsNoWeight(t *testing.T) {
	sweep := recording.Recording{Step: 0.1}
	for i := range 500 {
		sweep.Voltage = append(sweep.Voltage, -70+10*math.Exp(-sweep.Time(i)/20))
		sweep.Current = append(sweep.Current, 0.3)
	}
	m := FitMembrane([]recording.Recording{sweep}, Regression{Electrode: true})
	if !(math.Abs(m.Elastance) < 1e-9 && math.Abs(20*m.Rate-1) < 0.01) {
		t.Errorf("got %+v", m)
	}
}
