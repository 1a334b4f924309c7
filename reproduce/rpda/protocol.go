// Package rpda holds the experiments of Wells et al. (2024): fits of right and
// wrong models to a simulated RVLM neuron, and of the CA1 model to a real cell.
package rpda

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// The protocol of the paper's Fig. 2, in ms.
const (
	step           = 0.02
	protocolLength = 1000
	WindowLength   = 200
	WideShift      = 40                                    // Between windows w1 … w11.
	NarrowShift    = 2                                     // Between windows ω1 … ω41.
	narrowSpan     = (NarrowWindowCount - 1) * NarrowShift // From the start of ω1 to that of ω41.
)

// The paper's numbers of windows.
const (
	WideWindowCount   = 11 // w.
	NarrowWindowCount = 41 // ω.
	RealWindowCount   = 71 // Of its real cell.
)

const (
	// spikeThreshold is the voltage that times a spike, mV.
	spikeThreshold = -10
	noiseLevel     = 0.1 // mV RMS, as in Sec. III B 3.
	tonicCurrent   = 2   // nA, at which RVLM fires steadily in either form.
)

// Form is a reading of the paper's Eq. A3, the equation of a gate.
type Form string

// The forms.
const (
	// AsPrinted has no temperature factor.
	AsPrinted Form = "as printed"
	// Warmed has the factors φ of pyDSI, the program that the paper used, as the
	// built-in rvlm does. The paper is judged on it.
	Warmed Form = "with φ"
)

// Forms lists both, the judged one first.
var Forms = []Form{Warmed, AsPrinted}

// Describe returns a built-in model in the form.
func (f Form) Describe(model string) (compartment.Description, error) {
	d, err := compartment.Named(model)
	if f == AsPrinted {
		for _, channel := range d.Channels {
			for i := range channel.Gates {
				channel.Gates[i].Speed = 1
			}
		}
	}
	return d, err
}

// Source names a way to record the RVLM neuron of Table I.
type Source string

// The sources.
const (
	Clean   Source = "clean"   // Under steps of current.
	Noisy   Source = "noisy"   // The same with white noise on the voltage.
	Rounded Source = "rounded" // The same with the voltage to four decimals.
	Tonic   Source = "tonic"   // Under a constant current.
)

// Load returns the lesson's 1000 ms: the built-in rvlm, under busy steps that no
// SEED changes. Its samples must not be changed.
func (s Source) Load() (recording.Recording, error) { return Cell{Source: s, Form: Warmed}.Load() }

// Cell names one simulated recording.
type Cell struct {
	Source Source
	Form   Form
	Seed   uint64  // Of its sparse steps and its noise; 0 stands for the lesson's steps.
	Noise  float64 // On the voltage, mV RMS. 0 means none, or for Noisy the paper's level.
}

// Exact returns the same cell before any noise or rounding.
func (c Cell) Exact() Cell {
	if c.Source != Tonic {
		c.Source = Clean
	}
	c.Noise = 0
	return c
}

// Stimuli returns under how many independent stimuli the experiments are
// repeated. The first has the most fits, and is the one that is shown.
func Stimuli(s scale.Scale) int { return scale.Pick(s, 1, 11, 11) }

// fewStimuli is Stimuli for the experiments that are costly, and whose outcome is clear or judges no result.
func fewStimuli(s scale.Scale) int { return scale.Pick(s, 1, 5, 11) }

// Drawn returns the clean recording of the cell with φ in one repeat.
func Drawn(repeat int) Cell {
	return Cell{Source: Clean, Form: Warmed, Seed: seed.For("rpda/sparse stimulus", repeat)}
}

// simulations holds a func() (recording.Recording, error) by Cell, since
// hundreds of jobs share each.
var simulations sync.Map

// Load returns the cell's 1000 ms. Its samples must not be changed.
func (c Cell) Load() (recording.Recording, error) {
	exact := c.Exact()
	record, _ := simulations.LoadOrStore(exact, sync.OnceValues(exact.record))
	data, err := record.(func() (recording.Recording, error))()
	if c == exact {
		return data, err
	}
	data.Voltage = slices.Clone(data.Voltage)
	if c.Source == Rounded {
		round(data.Voltage, 4)
		return data, err
	}
	random := rand.New(rand.NewPCG(1, c.Seed))
	level := cmp.Or(c.Noise, noiseLevel)
	for i := range data.Voltage {
		data.Voltage[i] += level * random.NormFloat64()
	}
	return data, err
}

func (c Cell) record() (recording.Recording, error) {
	drive, err := c.steps()
	if err != nil {
		return recording.Recording{}, err
	}
	if c.Source == Tonic {
		drive.Current = slices.Repeat([]float64{tonicCurrent}, len(drive.Current))
	}
	return c.Form.record(context.Background(), drive)
}

func (c Cell) steps() (recording.Stimulus, error) {
	if c.Seed == 0 {
		return stimulus.IrregularSteps{}.Stimulus(protocolLength, step)
	}
	return informativeSteps(c.Seed)
}

// record simulates the true cell in the form.
func (f Form) record(ctx context.Context, drive recording.Stimulus) (recording.Recording, error) {
	truth, err := f.Describe("rvlm")
	if err != nil {
		return recording.Recording{}, err
	}
	run, err := simulate(ctx, truth, drive)
	if err != nil {
		return recording.Recording{}, err
	}
	return run.Recording(), nil
}

func round(values []float64, decimals int) {
	scale := math.Pow10(decimals)
	for i, value := range values {
		values[i] = math.Round(value*scale) / scale
	}
}

// simulate integrates with Runge-Kutta steps of a quarter of a sample, a method
// that shares nothing with the fit's.
func simulate(ctx context.Context, d compartment.Description, drive recording.Stimulus) (neuron.Trajectory, error) {
	cell, err := compartment.New(d)
	if err != nil {
		return neuron.Trajectory{}, err
	}
	return neuron.Simulate(ctx, cell, drive, neuron.Options{Substeps: 4})
}
