package explore

import (
	"context"
	_ "embed" // For the weights.
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
)

var rmmControls = []Control{
	{"gain", "gain, γ", "per step", []float64{0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.3, 1}, 0},
	{"unmeasured", "current that nobody measures", "nA", []float64{0, 0.1, 0.2, 0.4, 0.8}, 0.4},
	{"noise", "noise in the recording", "mV", []float64{0, 0.1, 0.3, 1, 3}, 0.1},
}

// CircuitStep is the time between the samples of the simulated circuit, in ms.
const CircuitStep = 0.2

const (
	rmmHistory  = 4000 // Of measured voltage, for the filters to warm up, ms.
	rmmObserved = 8000 // ms.
)

//go:generate go run ./train rmm.json
//go:embed rmm.json
var rmmWeights []byte

var rmmModel = sync.OnceValues(func() (*rmm.Model, error) {
	model := new(rmm.Model)
	return model, json.Unmarshal(rmmWeights, model)
})

// Circuit is a run of two simulated cells that inhibit each other.
type Circuit struct {
	Cells    recording.Circuit // The true voltages, and the injected currents.
	Synaptic [2][]float64      // Into each cell, nA.
}

// SimulateCircuit runs the paper's dynamic clamp for a time in ms. Beside the
// injected noise each cell gets a current with the standard deviation unmeasured, in nA.
func SimulateCircuit(ctx context.Context, duration, unmeasured float64, seed uint64) (c Circuit, err error) {
	const rate = 1.0 / 50 // At which the unmeasured current forgets itself, per ms.
	var injected, total [2]recording.Stimulus
	for cell, mean := range []float64{-2, -1.25} {
		stream := 4*seed + 2*uint64(cell)
		known := stimulus.OrnsteinUhlenbeck{Mean: mean, Rate: 0.04, Noise: 0.1, Seed: stream}
		hidden := stimulus.OrnsteinUhlenbeck{Rate: rate, Noise: unmeasured * math.Sqrt(2*rate), Seed: stream + 1}
		if injected[cell], err = known.Stimulus(duration, CircuitStep); err != nil {
			return c, err
		}
		if total[cell], err = hidden.Stimulus(duration, CircuitStep); err != nil {
			return c, err
		}
		floats.Add(total[cell].Current, injected[cell].Current)
	}
	c.Cells, c.Synaptic, err = neuron.NewHalfCentre().Simulate(ctx, total)
	for cell := range c.Cells {
		c.Cells[cell].Current = injected[cell].Current
	}
	return c, err
}

// Recorded returns the cells as electrodes show them, with noise of a standard deviation in mV.
func (c Circuit) Recorded(noise float64) (recorded recording.Circuit) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, cell := range c.Cells {
		voltage := make([]float64, cell.Len())
		for t, truth := range cell.Voltage {
			voltage[t] = truth + noise*random.NormFloat64()
		}
		cell.Voltage = voltage
		recorded = append(recorded, cell)
	}
	return recorded
}

var circuits memory[float64, Circuit]

func drawRMM(ctx context.Context, v Values) (p Picture, err error) {
	model, err := rmmModel()
	if err != nil {
		return p, err
	}
	truth, err := circuits.get(v["unmeasured"], func() (Circuit, error) {
		const testSeed = 0 // Training uses others.
		return SimulateCircuit(ctx, rmmHistory+rmmObserved, v["unmeasured"], testSeed)
	})
	if err != nil {
		return p, err
	}
	from := truth.Cells[0].Samples(rmmHistory)
	voltage, current := truth.Cells[0].Voltage[from:], truth.Synaptic[0][from:]
	time := Axis{Label: "time (s)", High: rmmObserved / 1000}
	const step = CircuitStep / 1000 // s.
	p.Panels = []Panel{{
		Title: "The voltage of cell 1", Height: traceHeight,
		X: time, Y: Axis{Label: "V (mV)", Low: -70, High: -15},
		Marks: []Mark{trace("cell", Ink, step, voltage)},
	}, {
		Title: "The synaptic current into it, which the model has never seen", Height: traceHeight,
		X: time, Y: Axis{Label: "I (nA)", Low: -4, High: 0.5},
		Marks: []Mark{trace("true", Ink, step, current)},
	}}

	run, err := model.Observe(ctx, truth.Recorded(v["noise"]), rmmHistory, v["gain"])
	if diverged, did := errors.AsType[*neuron.DivergedError](err); did {
		p.Warning = fmt.Sprintf("The model diverged after %.1f s.", (diverged.Time-rmmHistory)/1000)
		return p, nil
	} else if err != nil {
		return p, err
	}
	observed, inferred := run.Voltage[0][from:], run.Synaptic[0].Values[from:]
	p.read("RMS error of the voltage", "%.2f mV", score.RMSE(voltage, observed))
	p.read("RMS error of the synaptic current", "%.2f nA", score.RMSE(current, inferred))
	p.Panels[0].Marks = append(p.Panels[0].Marks, trace("model", Orange, step, observed))
	p.Panels[1].Marks = append(p.Panels[1].Marks, trace("model", Orange, step, inferred))
	return p, nil
}
