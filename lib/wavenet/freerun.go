package wavenet

import (
	"context"
	"fmt"

	"neurofit/lib/recording"
)

// Exit is the first moment of a free run at which an input was outside the
// range that it had in training. From then on the run is an extrapolation.
type Exit struct {
	Time    float64 // Since the first sample, ms.
	Input   string  // Such as "the current".
	Value   float64
	Trained Range
}

func (e Exit) String() string {
	return fmt.Sprintf("left the trained region %.6g ms after the start, when %s was %.4g (trained on %.4g to %.4g)",
		e.Time, e.Input, e.Value, e.Trained.Lo, e.Trained.Hi)
}

// Run is a free run: a network fed with the current and its own outputs.
type Run struct {
	Outputs [][]float64 // Outputs[k][i] is output k at sample i.
	Left    *Exit       // Nil if the run stayed in the trained region.
	// Diverged reports that an output passed the frame's reach, half a range
	// outside its own. The outputs end with the sample before that.
	Diverged bool
}

// FreeRun runs the network from the states in start, under a current that is
// sampled like the training data.
//
// At each step the outputs become the first states, and the old states move
// back to fill the rest. So with one output per state this is the paper's
// Paradigm I, and with one output and start = (vₖ, vₖ₋₁, …) its Paradigm II.
func (n *Network) FreeRun(ctx context.Context, start []float64, drive recording.Stimulus) (Run, error) {
	states, outputs := len(n.stored.Ranges)-1, n.stored.Outputs
	if len(start) != states {
		return Run{}, fmt.Errorf("the start has %d values but the network has %d states", len(start), states)
	}
	stimulus := recording.Recording{Name: "stimulus", Step: drive.Step, Current: drive.Current, Unit: drive.Unit}
	if err := stimulus.Check(); err != nil {
		return Run{}, err
	}
	run := Run{Outputs: make([][]float64, outputs)}
	for k := range run.Outputs {
		run.Outputs[k] = make([]float64, 0, len(drive.Current))
	}
	predictor := n.NewPredictor()
	inputs, next := make([]float64, states+1), make([]float64, states+1)
	copy(inputs, start)
	for i, current := range drive.Current {
		if i%65536 == 0 && ctx.Err() != nil {
			return Run{}, ctx.Err()
		}
		inputs[states] = current
		if run.Left == nil {
			run.Left = n.exit(inputs, float64(i)*drive.Step)
		}
		if run.Left != nil && !predictor.reaches(inputs[:outputs]) {
			run.Diverged = true
			break
		}
		for k, value := range inputs[:outputs] {
			run.Outputs[k] = append(run.Outputs[k], value)
		}
		predictor.Predict(next, inputs)
		copy(next[outputs:states], inputs)
		inputs, next = next, inputs
	}
	return run, nil
}

// exit describes the first of inputs that is outside its trained range, if any.
func (n *Network) exit(inputs []float64, time float64) *Exit {
	for i, trained := range n.stored.Trained {
		if trained.contains(inputs[i]) {
			continue
		}
		name := fmt.Sprintf("state %d", i)
		if i == len(inputs)-1 {
			name = "the current"
		}
		return &Exit{Time: time, Input: name, Value: inputs[i], Trained: trained}
	}
	return nil
}

// reaches reports whether the frame reaches each of the first inputs.
func (p *Predictor) reaches(inputs []float64) bool {
	for i, value := range inputs {
		if _, _, ok := p.grids[i].locate(value); !ok {
			return false
		}
	}
	return true
}
