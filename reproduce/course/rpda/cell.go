// Package rpda holds the exercises, the simulated cell and the pictures of notebooks/lessons/3-rpda.ipynb,
// in which a student writes recursive piecewise data assimilation for three conductances of the NaKL neuron.
package rpda

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Field returns the rate of change of a state x, per ms, under an injected current in µA/cm².
// x[0] is the voltage, in mV.
type Field = func(x []float64, current float64) []float64

// Residuals returns the model's voltage less the measured one, in mV, at each sample, given the unknowns p.
type Residuals = func(p []float64) []float64

// Recording is what an electrode gives.
type Recording struct {
	Dt      float64   // The time between samples, ms.
	Current []float64 // µA/cm². Current[i] flows from sample i to sample i+1.
	Voltage []float64 // mV.
}

// Stage is the estimate P that a fit with blocks of M samples has reached.
type Stage struct {
	M int
	P []float64
}

// Model is the NaKL neuron with unknown conductances p = (gNa, gK, gL), in mS/cm².
// Its state is (V, m, h, n), and its capacitance is 1 µF/cm².
type Model struct {
	SodiumPower int     // The power of m in the sodium current.
	Shift       float64 // What is added to the midpoint of the gate h, mV.
}

// NaKL is the model from which the recordings come. Its sodium current is gNa m³h (V − ENa).
var NaKL = Model{SodiumPower: 3}

// The cell's conductances, and the range in which a search looks for each, in mS/cm².
var (
	Truth = []float64{120, 20, 0.3}
	Low   = []float64{20, 2, 0.02}
	High  = []float64{240, 60, 2}
)

// Rest is the state of the cell without a current, in which every recording begins.
var Rest = []float64{-64.636, 0.036096, 0.649794, 0.344704}

// The reversal potentials, in mV.
const sodiumReversal, potassiumReversal, leakReversal = 50, -77, -54.4

// Field returns the model's equations for the conductances p.
func (model Model) Field(p []float64) Field {
	gNa, gK, gL := p[0], p[1], p[2]
	inactivation := model.inactivation()
	return func(x []float64, current float64) []float64 {
		v, m, h, n := x[0], x[1], x[2], x[3]
		return []float64{
			current - model.sodium(gNa, x) - gK*n*n*n*n*(v-potassiumReversal) - gL*(v-leakReversal),
			gate{midpoint: -40, width: 15, tauBase: 0.1, tauBell: 0.4}.rate(m, v),
			inactivation.rate(h, v),
			gate{midpoint: -55, width: 30, tauBase: 1, tauBell: 5}.rate(n, v),
		}
	}
}

func (model Model) inactivation() gate {
	return gate{midpoint: -60 + model.Shift, width: -15, tauBase: 1, tauBell: 7}
}

// Run returns the voltage, in mV, and the sodium current, in µA/cm², of a free run from rest.
func (model Model) Run(p, current []float64) (voltage, sodium []float64) {
	F, x := model.Field(p), Rest
	for _, level := range current {
		voltage, sodium = append(voltage, x[0]), append(sodium, model.sodium(p[0], x))
		x = rk4Step(F, x, level, Dt)
	}
	return voltage, sodium
}

// Charge returns the charge that sodium carries into the cell during a free run from rest, in nC/cm².
func (model Model) Charge(p, current []float64) float64 {
	_, sodium := model.Run(p, current)
	return -floats.Sum(sodium) * Dt
}

// sodium returns the sodium current in the state x, in µA/cm², outward positive.
func (model Model) sodium(gNa float64, x []float64) float64 {
	v, m, open := x[0], x[1], x[2]
	for range model.SodiumPower {
		open *= m
	}
	return gNa * open * (v - sodiumReversal)
}

// gate relaxes to (1 + s)/2 with the time constant tauBase + tauBell (1 − s²), in ms,
// where s = tanh((V − midpoint)/width).
type gate struct{ midpoint, width, tauBase, tauBell float64 }

func (g gate) rate(open, voltage float64) float64 {
	s := math.Tanh((voltage - g.midpoint) / g.width)
	return ((1+s)/2 - open) / (g.tauBase + g.tauBell*(1-s*s))
}

// Dt is the time between samples in the lesson's recordings, in ms.
const Dt = 0.025

// Steps returns a current that takes each level in turn, in µA/cm², and lasts duration ms in all.
func Steps(duration float64, levels ...float64) []float64 {
	current := make([]float64, int(math.Round(duration/Dt)))
	for i := range current {
		current[i] = levels[i*len(levels)/len(current)]
	}
	return current
}

// Record simulates the cell under a current, and adds white noise with a standard deviation in mV.
func Record(current []float64, noise float64, seed uint64) Recording {
	const substeps = 4 // So that the cell does not share the error of a model's steps.
	random := rand.New(rand.NewPCG(seed, 1))
	F, x := NaKL.Field(Truth), Rest
	data := Recording{Dt: Dt, Current: slices.Clone(current)}
	for _, level := range current {
		data.Voltage = append(data.Voltage, x[0]+noise*random.NormFloat64())
		for range substeps {
			x = rk4Step(F, x, level, Dt/substeps)
		}
	}
	return data
}

// Noise is the standard deviation of the noise in the lesson's recordings, in mV.
const Noise = 0.2

// Data returns the recording that the lesson fits: 80 ms under four steps of current.
func Data() Recording { return Record(Steps(80, 30, 15, -5, 45), Noise, 3) }

// first returns the beginning of a recording, which lasts duration ms.
func (data Recording) first(duration float64) Recording {
	samples := int(math.Round(duration / data.Dt))
	return Recording{Dt: data.Dt, Current: data.Current[:samples], Voltage: data.Voltage[:samples]}
}

// Starts draws first guesses evenly between Low and High.
func Starts(count int, seed uint64) [][]float64 {
	random := rand.New(rand.NewPCG(seed, 2))
	starts := make([][]float64, count)
	for i := range starts {
		for k := range Low {
			starts[i] = append(starts[i], Low[k]+(High[k]-Low[k])*random.Float64())
		}
	}
	return starts
}
