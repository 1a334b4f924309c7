package population

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/internal/engine/collocation"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

// NeuronRun integrates a conductance model so closely that the result belongs to the model and not to the rule,
// and another simulator can repeat it. The rule is implicit and of fourth order, since fitted gates can be very fast.
type NeuronRun struct {
	Description compartment.Description
	// Start is ordered as in compartment.Cell. Without it the run starts settled at the history's first
	// voltage, or without a history at the description's start.
	Start       []float64
	History     []float64 // The voltage is clamped to it while it lasts, mV.
	LongestStep float64   // ms; 0 means 0.025.
}

// Voltage returns the voltage at each sample of drive.
func (r NeuronRun) Voltage(ctx context.Context, drive recording.Stimulus) ([]float64, error) {
	voltage := make([]float64, len(drive.Current))
	if err := r.Visit(ctx, drive, func(i int, state []float64) { voltage[i] = state[0] }); err != nil {
		return nil, err
	}
	copy(voltage, r.History)
	return voltage, nil
}

// Visit gives visit the state at each sample of drive. It must not keep the slice.
func (r NeuronRun) Visit(ctx context.Context, drive recording.Stimulus, visit func(i int, state []float64)) error {
	const longestSample = 100 // ms.
	substeps := math.Ceil(drive.Step / cmp.Or(r.LongestStep, 0.025) * (1 - 1e-6))
	if drive.Step > longestSample {
		return fmt.Errorf("the current has a sample every %g ms; check its time unit", drive.Step)
	}
	cell, err := compartment.New(r.Description)
	if err != nil {
		return err
	}
	state := slices.Clone(r.Start)
	switch {
	case state == nil && len(r.History) > 0:
		state = cell.Steady(r.History[0])
	case state == nil:
		state = cell.Initial()
	case len(state) != len(cell.States()):
		return fmt.Errorf("the start has %d values but the model has %d states", len(state), len(cell.States()))
	}
	var rule integrator = newExplicitRule(cell)
	if collocation.Check(r.Description) == nil {
		rule = collocation.New(r.Description, 0)
	}
	rule.SetState(state)
	visit(0, state)
	for i := 1; i < len(drive.Current); i++ {
		if i%256 == 1 && ctx.Err() != nil {
			return ctx.Err()
		}
		step, input := rule.Free, drive.Current
		if i < len(r.History) {
			step, input = rule.Clamp, r.History
		}
		rise, solved := (input[i]-input[i-1])/substeps, true
		for k := 0.0; k < substeps && solved; k++ {
			solved = step(drive.Step/substeps, input[i-1]+k*rise, input[i-1]+(k+1)*rise)
		}
		if rule.State(state); !solved || neuron.Diverged(state[0]) {
			return &neuron.DivergedError{Time: float64(i) * drive.Step, Voltage: state[0]}
		}
		visit(i, state)
	}
	return nil
}

// integrator takes steps of some ms. Over each, the current (Free) or the voltage (Clamp)
// goes linearly from one value to another.
type integrator interface {
	SetState(state []float64)
	State(dst []float64)
	Free(duration, from, to float64) (solved bool)
	Clamp(duration, from, to float64) (solved bool)
}

// explicitRule serves gates of three states, which the implicit rule lacks.
// It halves a Runge-Kutta step until that changes nothing.
type explicitRule struct {
	*compartment.Cell
	stepper       *neuron.Stepper
	state         []float64
	whole, halved []float64
	clampSlope    float64 // mV/ms; NaN when the voltage is free.
}

func newExplicitRule(cell *compartment.Cell) *explicitRule {
	r := &explicitRule{Cell: cell}
	r.stepper = neuron.NewStepper(r, neuron.RK4)
	return r
}

func (r *explicitRule) Derivative(dst, state []float64, current float64) {
	if r.Cell.Derivative(dst, state, current); !math.IsNaN(r.clampSlope) {
		dst[0] = r.clampSlope
	}
}

func (r *explicitRule) SetState(state []float64) { r.state = slices.Clone(state) }

func (r *explicitRule) State(dst []float64) { copy(dst, r.state) }

const mostHalvings = 14

func (r *explicitRule) Free(duration, from, to float64) bool {
	r.clampSlope = math.NaN()
	return r.advance(duration, from, to, mostHalvings)
}

func (r *explicitRule) Clamp(duration, from, to float64) bool {
	r.clampSlope = (to - from) / duration
	return r.advance(duration, 0, 0, mostHalvings)
}

func (r *explicitRule) advance(duration, from, to float64, halvings int) bool {
	const tolerance = 1e-6
	middle := (from + to) / 2
	r.whole, r.halved = append(r.whole[:0], r.state...), append(r.halved[:0], r.state...)
	r.stepper.Step(r.whole, duration, from, to)
	r.stepper.Step(r.halved, duration/2, from, middle)
	r.stepper.Step(r.halved, duration/2, middle, to)
	agree := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*(1+math.Abs(b)) }
	if slices.EqualFunc(r.whole, r.halved, agree) {
		copy(r.state, r.halved)
		return true
	}
	if halvings == 0 {
		return false
	}
	return r.advance(duration/2, from, middle, halvings-1) && r.advance(duration/2, middle, to, halvings-1)
}
