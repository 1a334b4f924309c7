package rmm

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// NewModel returns an untrained model for the samples, which are dt ms apart. It is a passive membrane:
// its network has random weights, but carries no current yet.
func NewModel(samples []Sample, dt float64, settings Settings) Model {
	m := Model{Parameters: passive(samples, dt), Dt: dt, Taus: settings.Taus}
	m.Low, m.High = ranges(samples)
	random := rand.New(rand.NewPCG(settings.Seed, 1))
	for range settings.Units {
		unit := Unit{Weights: make([]float64, len(m.Low)), Bias: random.NormFloat64()}
		for i := range unit.Weights {
			unit.Weights[i] = random.NormFloat64() / math.Sqrt(float64(len(m.Low)))
		}
		m.Units = append(m.Units, unit)
	}
	return m
}

// passive returns the capacitor and the leak that best predict each step, by least squares. If those are not
// positive, as under a steady current, it guesses a membrane of 10 ms from the spread of the data.
func passive(samples []Sample, dt float64) Parameters {
	voltage, current, rate := columns(samples, dt)
	vv, uu, vu := stat.Variance(voltage, nil), stat.Variance(current, nil), stat.Covariance(voltage, current, nil)
	rv, ru := stat.Covariance(rate, voltage, nil), stat.Covariance(rate, current, nil)
	// The normal equations of rate = inverseC·current − decay·voltage + a constant.
	determinant := uu*vv - vu*vu
	inverseC, decay := (ru*vv-rv*vu)/determinant, (ru*vu-rv*uu)/determinant
	if !(inverseC > 0 && decay > 0 && determinant > 1e-9*uu*vv) { // Negated so that NaN is caught.
		decay = 0.1
		inverseC = decay * math.Sqrt(vv) / cmp.Or(floats.Norm(current, math.Inf(1)), 1)
	}
	leak := decay / inverseC
	outward := stat.Mean(current, nil) - stat.Mean(rate, nil)/inverseC // On average, the currents balance.
	offset := outward - leak*(stat.Mean(voltage, nil)+50)
	return Parameters{InverseC: inverseC, Leak: leak, Offset: offset}
}

// Sizes returns a typical size for each parameter of an untrained model, in the order of Flat.
// Training measures its steps in these, so that one step size serves parameters of every unit.
// A weight that is exactly 0 stands for a connection that must not exist: its size is 0, so it never moves.
func Sizes(m Model, samples []Sample) []float64 {
	_, _, rate := columns(samples, m.Dt)
	current := stat.StdDev(rate, nil) / m.InverseC // This would move the voltage at its usual speed.
	sizes := m.Zeros()
	// The leak moves slowly, or it would take over the work of the network, and be wrong beyond the data.
	sizes.InverseC, sizes.Leak, sizes.Offset = m.InverseC, m.Leak/10, current
	for j, unit := range m.Units {
		sizes.Units[j].Bias, sizes.Units[j].Output = 1, current
		for i, weight := range unit.Weights {
			if weight != 0 {
				sizes.Units[j].Weights[i] = 1
			}
		}
	}
	return sizes.Flat()
}

// KeepPositive raises InverseC and Leak in theta to a tenth of their sizes, if they have fallen below that.
// With both positive a free run is drawn back from any voltage, since the network's current is bounded.
func KeepPositive(theta, sizes []float64) {
	for i := range 2 {
		theta[i] = max(theta[i], sizes[i]/10)
	}
}

// ranges returns the least and the greatest v, and then those of each filter.
func ranges(samples []Sample) (low, high []float64) {
	low = append([]float64{samples[0].V}, samples[0].X...)
	high = slices.Clone(low)
	for _, s := range samples {
		low[0], high[0] = min(low[0], s.V), max(high[0], s.V)
		for k, x := range s.X {
			low[k+1], high[k+1] = min(low[k+1], x), max(high[k+1], x)
		}
	}
	return low, high
}

// columns returns each sample's voltage, its current, and its voltage's rate of change in mV/ms.
func columns(samples []Sample, dt float64) (voltage, current, rate []float64) {
	for _, s := range samples {
		voltage, current, rate = append(voltage, s.V), append(current, s.U), append(rate, (s.Next-s.V)/dt)
	}
	return voltage, current, rate
}
