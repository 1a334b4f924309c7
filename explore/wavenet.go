package explore

import (
	"context"
	"fmt"

	"neurofit/lib/neuron"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
)

var wavenetControls = []Control{
	{"strongest", "strongest training current", "", stops(0.01, 0.1, 0.01), 0.08},
	{"current", "test current", "", stops(0, 0.1, 0.005), 0.06},
	{"displaced", "splines along each input", "", []float64{2, 3, 4, 5}, 5},
	{"levels", "levels of wavelets", "", []float64{0, 1}, 1},
}

const (
	wavenetStep   = 1.0 // ms.
	wavenetTested = 400 // ms.
)

// spiker is the lesson's FitzHugh–Nagumo neuron, whose slow recovery gives distinct spikes. It has no units.
var spiker = &neuron.FitzHughNagumo{A: 0.14, Gamma: 2.54, Epsilon: 0.02}

var (
	fastAxis = Axis{Label: "voltage, v", Low: -0.4, High: 1.1}
	slowAxis = Axis{Label: "recovery, w", Low: -0.3, High: 0.05}
)

// simulateSpiker holds each level of current for a time in ms, from rest, by Euler's rule as in the paper.
func simulateSpiker(ctx context.Context, levels []float64, hold float64) (neuron.Trajectory, error) {
	drive, err := stimulus.Stepwise{Levels: levels, Hold: hold, Unit: spiker.CurrentUnit()}.Stimulus(wavenetStep)
	if err != nil {
		return neuron.Trajectory{}, err
	}
	return neuron.Simulate(ctx, spiker, drive, neuron.Options{Integrator: neuron.Euler, Start: []float64{0, 0}})
}

type wavenetChoice struct {
	frame     wavenet.Frame
	strongest float64
}

type trainedWavenet struct {
	*wavenet.Network
	states [][]float64 // Of the training run: v, and w.
}

var wavenets memory[wavenetChoice, trainedWavenet]

func (c wavenetChoice) train(ctx context.Context) (trained trainedWavenet, err error) {
	run, err := simulateSpiker(ctx, stimulus.ShuffledLevels(100, 0, c.strongest, 1), 30)
	if err != nil {
		return trained, err
	}
	ranges := []wavenet.Range{{Lo: fastAxis.Low, Hi: fastAxis.High}, {Lo: slowAxis.Low, Hi: slowAxis.High}, {Hi: 0.1}}
	trainer, err := wavenet.NewTrainer(wavenet.Design{Frame: c.frame, Ranges: ranges, Outputs: 2})
	if err != nil {
		return trained, err
	}
	v, w, current := run.States[0], run.States[1], run.Stimulus.Current
	for m := range len(v) - 1 {
		if err := trainer.Add([]float64{v[m], w[m], current[m]}, []float64{v[m+1], w[m+1]}); err != nil {
			return trained, err
		}
	}
	const regulariser = 1e-12 // μ. The paper's is the size of rounding error, which would decide the picture.
	trained.states = run.States
	trained.Network, _, err = trainer.Solve(ctx, regulariser, 0)
	return trained, err
}

// nullcline returns the points of the plane at which a change is zero, seeking them along w and then along v.
func nullcline(change func(v, w float64) float64) (vs, ws []float64) {
	const side = 90
	fast, slow := fastAxis.points(side), slowAxis.points(side)
	changes := make([][side]float64, side)
	for i, v := range fast {
		for j, w := range slow {
			here := change(v, w)
			changes[i][j] = here
			crossing := func(there, v0, w0 float64) { // By linear interpolation from (v0, w0).
				if there*here < 0 {
					share := there / (there - here)
					vs, ws = append(vs, v0+share*(v-v0)), append(ws, w0+share*(w-w0))
				}
			}
			if i > 0 && j > 0 {
				crossing(changes[i][j-1], v, slow[j-1])
				crossing(changes[i-1][j], fast[i-1], w)
			}
		}
	}
	return vs, ws
}

// phasePlane sets the network's nullclines at one current over the neuron's.
func phasePlane(network trainedWavenet, current float64) Panel {
	v := fastAxis.points(100)
	var cubic, straight []float64 // The w at which dv/dt = 0, and that at which dw/dt = 0.
	for _, v := range v {
		cubic, straight = append(cubic, v*(v-1)*(v-spiker.A)-current), append(straight, -v/spiker.Gamma)
	}
	predictor, state := network.NewPredictor(), make([]float64, 3)
	learned := func(label string, colour Colour, k int) Mark {
		vs, ws := nullcline(func(v, w float64) float64 {
			state[0], state[1], state[2] = v, w, current
			before := state[k]
			predictor.Predict(state, state)
			return state[k] - before
		})
		return mark(label, Specks, colour, vs, ws)
	}
	return Panel{
		Title: "The nullclines at the test current", Height: planeHeight, X: fastAxis, Y: slowAxis,
		Marks: []Mark{
			mark("training data", Line, Faint, network.states[0], network.states[1]),
			mark("true", Dashed, Ink, v, cubic),
			mark("", Dashed, Ink, v, straight),
			learned("learned, v still", Orange, 0),
			learned("learned, w still", Blue, 1),
		},
	}
}

func drawWavenet(ctx context.Context, v Values) (p Picture, err error) {
	frame := wavenet.Frame{Spline: wavenet.Cubic, Displaced: int(v["displaced"]), Levels: int(v["levels"])}
	choice := wavenetChoice{frame, v["strongest"]}
	network, err := wavenets.get(choice, func() (trainedWavenet, error) { return choice.train(ctx) })
	if err != nil {
		return p, err
	}
	truth, err := simulateSpiker(ctx, []float64{v["current"]}, wavenetTested)
	if err != nil {
		return p, err
	}
	run, err := network.FreeRun(ctx, []float64{0, 0}, truth.Stimulus)
	if err != nil {
		return p, err
	}
	p.read("wavelons", "%.0f", frame.Wavelons(3))
	if run.Diverged {
		p.Warning = fmt.Sprintf("The network diverged after %.0f ms.", float64(len(run.Outputs[0]))*wavenetStep)
	} else {
		p.read("RMS error of v", "%.3f", score.RMSE(truth.States[0], run.Outputs[0]))
	}
	p.Panels = []Panel{phasePlane(network, v["current"]), {
		Title: "A free run from rest", Height: planeHeight,
		X: Axis{Label: "time (ms)", High: wavenetTested}, Y: fastAxis,
		Marks: []Mark{
			trace("neuron", Ink, wavenetStep, truth.States[0]),
			trace("network", Orange, wavenetStep, run.Outputs[0]),
		},
	}}
	return p, nil
}
