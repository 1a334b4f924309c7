package wavenet

import (
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
)

// Cell is one of the paper's four model neurons, by its name in Table 4.
type Cell string

// The model neurons.
const (
	MorrisLecar    Cell = "ML"
	FitzHughNagumo Cell = "FHN"
	FitzHughRinzel Cell = "FHN3D"
	Wang           Cell = "Wang"
)

// Cells lists the model neurons in the paper's order.
var Cells = []Cell{MorrisLecar, FitzHughNagumo, FitzHughRinzel, Wang}

// Protocol holds the settings of one cell's experiments.
type Protocol struct {
	Title string
	Step  float64       // Of the Euler method and the network, ms.
	Frame wavenet.Frame // Table 3.
	Lags  int           // Earlier voltages in Paradigm II; 0 if the paper has none.

	Ranges       []wavenet.Range // Of each state, then of the training current.
	Levels, Hold int             // Levels of training current, and steps at each.

	TestStart        []float64
	TestCurrent      wavenet.Range // Table 1.
	Amplitude, Noise float64       // ν and σ of Table 2.
}

// The settings that all cells share.
const (
	TestLevels = 50                          // Table 1.
	TestHold   = 100.0                       // ms.
	testLength = TestLevels * TestHold       // ms.
	Transient  = 100.0                       // Left out of the scores, ms.
	Tau        = 10.0                        // Table 2, ms.
	Period     = testLength / 30             // Of the oscillatory current, ms.
	PaperSeed  = 80085                       // Of the test currents.
	unit       = recording.MicroamperePerCm2 // Of every current.
)

func span(lo, hi float64) wavenet.Range { return wavenet.Range{Lo: lo, Hi: hi} }

// Protocol returns the cell's settings.
func (c Cell) Protocol() Protocol {
	cubic := wavenet.Frame{Spline: wavenet.Cubic, Displaced: 5, Levels: 1}
	switch c {
	case MorrisLecar:
		return Protocol{
			Title:       "Morris–Lecar",
			Step:        0.05,
			Frame:       cubic,
			Lags:        1,
			Ranges:      []wavenet.Range{span(-70, 40), span(-0.04, 0.55), span(-10, 100)},
			Levels:      10_000,
			Hold:        5000,
			TestStart:   []float64{-40, 0.25},
			TestCurrent: span(20, 60),
			Amplitude:   10,
			Noise:       9.5,
		}
	case FitzHughNagumo:
		return Protocol{
			Title:       "FitzHugh–Nagumo",
			Step:        0.05,
			Frame:       cubic,
			Lags:        1,
			Ranges:      []wavenet.Range{span(-0.16, 0.8), span(-0.26, 0.02), span(0, 0.1)},
			Levels:      10_000,
			Hold:        5000,
			TestStart:   []float64{0.3, -0.11},
			TestCurrent: span(0.07, 0.09),
			Amplitude:   0.005,
			Noise:       0.0045,
		}
	case FitzHughRinzel:
		return Protocol{
			Title:       "FitzHugh–Nagumo–Rinzel",
			Step:        0.05,
			Frame:       cubic,
			Lags:        3,
			Ranges:      []wavenet.Range{span(-0.2, 0.9), span(-0.3, 0.02), span(-1.5, -0.75), span(0, 0.1)},
			Levels:      1500,
			Hold:        5000,
			TestStart:   []float64{0.1, -0.11, -0.9},
			TestCurrent: span(0.05, 0.07),
			Amplitude:   0.005,
			Noise:       0.0045,
		}
	case Wang:
		return Protocol{
			Title:       "Wang",
			Step:        0.005,
			Frame:       wavenet.Frame{Spline: wavenet.Quadratic, Displaced: 4, Levels: 2},
			Ranges:      []wavenet.Range{span(-120, 60), span(-0.1, 1.1), span(-0.1, 1.1), span(-5, 5)},
			Levels:      11_500,
			Hold:        4000,
			TestStart:   []float64{-50, 0.8, 0.1},
			TestCurrent: span(-3, 3),
			Amplitude:   1.5,
			Noise:       2.85,
		}
	}
	return Protocol{}
}

// Model returns the cell's equations.
func (c Cell) Model() neuron.Model {
	m, _ := c.perturbable()
	return m
}

// perturbable returns the equations and the two parameters that get noise.
func (c Cell) perturbable() (neuron.Model, [2]*float64) {
	switch c {
	case MorrisLecar:
		m := neuron.NewMorrisLecar()
		return m, [2]*float64{&m.Potassium, &m.Leak}
	case FitzHughNagumo:
		m := neuron.NewFitzHughNagumo()
		return m, [2]*float64{&m.A, &m.Gamma}
	case FitzHughRinzel:
		m := neuron.NewFitzHughRinzel()
		return m, [2]*float64{&m.A, &m.Gamma}
	default:
		m := neuron.NewWang()
		return m, [2]*float64{&m.Potassium, &m.Leak}
	}
}

// HasUnits reports whether the cell's voltage is in mV and its current in µA/cm².
func (c Cell) HasUnits() bool { return c == MorrisLecar || c == Wang }

// TrainingLevels returns n levels of training current, in the authors' order.
func (p Protocol) TrainingLevels(n int) []float64 {
	current := p.Ranges[len(p.Ranges)-1]
	return stimulus.ShuffledLevels(n, current.Lo, current.Hi, 5061996, 5152017) // Their code shuffles twice.
}

// Input is a kind of test current, by its name in Table 4.
type Input string

// The test currents.
const (
	Stepwise    Input = "step"
	Oscillatory Input = "osc"
)

// Inputs lists the test currents in the paper's order.
var Inputs = []Input{Stepwise, Oscillatory}

// TestStimulus returns a test current.
func (p Protocol) TestStimulus(input Input, seed uint32) (recording.Stimulus, error) {
	if input == Stepwise {
		levels := stimulus.UniformLevels(TestLevels, p.TestCurrent.Lo, p.TestCurrent.Hi, seed)
		return stimulus.Stepwise{Levels: levels, Hold: TestHold, Unit: unit}.Stimulus(p.Step)
	}
	current := stimulus.Oscillatory{
		Mean:      (p.TestCurrent.Lo + p.TestCurrent.Hi) / 2,
		Amplitude: p.Amplitude,
		Period:    Period,
		Tau:       Tau,
		Noise:     p.Noise,
		Seed:      seed,
		Unit:      unit,
	}
	return current.Stimulus(testLength, p.Step)
}
