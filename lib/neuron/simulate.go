package neuron

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// Integrator selects a fixed-step integration rule.
type Integrator int

// The integration rules.
const (
	RK4   Integrator = iota // Classical Runge-Kutta, with the current linear between samples.
	Euler                   // Forward Euler, with the current at the start of each step.
)

// Options tunes Simulate. The zero value takes one RK4 step per sample from
// the model's initial state.
type Options struct {
	Integrator Integrator
	Substeps   int       // Integration steps per sample; 0 means 1.
	Start      []float64 // State at the first sample; nil means the model's.
}

// Trajectory holds every state of a model at every sample of its stimulus.
type Trajectory struct {
	Stimulus recording.Stimulus
	Names    []string
	States   [][]float64 // States[k][i] is state k at sample i.
}

// Recording returns what an electrode would see: the current and the voltage.
func (t Trajectory) Recording() recording.Recording {
	return recording.Recording{
		Name: "simulation", Step: t.Stimulus.Step,
		Voltage: t.States[0], Current: t.Stimulus.Current, Unit: t.Stimulus.Unit,
	}
}

// Simulate integrates m under drive. It fails if the voltage stops being
// finite, which means that the step is too long for the model.
func Simulate(ctx context.Context, m Model, drive recording.Stimulus, opts Options) (Trajectory, error) {
	err := recording.Recording{Name: "stimulus", Step: drive.Step, Current: drive.Current, Unit: drive.Unit}.Check()
	if err != nil {
		return Trajectory{}, err
	}
	if drive.Unit != m.CurrentUnit() {
		given, taken := drive.Unit.Symbol(), m.CurrentUnit().Symbol()
		return Trajectory{}, fmt.Errorf("the stimulus is in %s but the model takes %s", given, taken)
	}
	state := m.Initial()
	if opts.Start != nil && len(opts.Start) != len(state) {
		err := fmt.Errorf("the start has %d values but the model has %d states", len(opts.Start), len(state))
		return Trajectory{}, err
	}
	copy(state, opts.Start)

	out := Trajectory{Stimulus: drive, Names: m.States(), States: make([][]float64, len(state))}
	for k, value := range state {
		out.States[k] = make([]float64, len(drive.Current))
		out.States[k][0] = value
	}
	stepper, substeps := NewStepper(m, opts.Integrator), max(opts.Substeps, 1)
	h := drive.Step / float64(substeps)
	for i := 1; i < len(drive.Current); i++ {
		if i%4096 == 0 && ctx.Err() != nil {
			return Trajectory{}, ctx.Err()
		}
		base := drive.Current[i-1]
		rise := (drive.Current[i] - base) / float64(substeps)
		for s := range substeps {
			stepper.Step(state, h, base+float64(s)*rise, base+float64(s+1)*rise)
		}
		if !num.Finite(state[0]) {
			const remedy = "use a shorter step or a weaker current"
			time := float64(i) * drive.Step
			err := fmt.Errorf("the simulation blew up at %.6g ms with steps of %g ms; %s", time, h, remedy)
			return Trajectory{}, err
		}
		for k, value := range state {
			out.States[k][i] = value
		}
	}
	return out, nil
}

// Stepper advances a model one step at a time without allocating, for runs
// too long to keep in memory. It is not safe for concurrent use.
type Stepper struct {
	model                 Model
	integrator            Integrator
	k1, k2, k3, k4, probe []float64
}

// NewStepper returns a Stepper for m.
func NewStepper(m Model, integrator Integrator) *Stepper {
	buffer := func() []float64 { return make([]float64, len(m.States())) }
	return &Stepper{m, integrator, buffer(), buffer(), buffer(), buffer(), buffer()}
}

// Step advances state by h ms, during which the current goes from from to to.
func (s *Stepper) Step(state []float64, h, from, to float64) {
	s.model.Derivative(s.k1, state, from)
	if s.integrator == Euler {
		for k, slope := range s.k1 {
			state[k] += h * slope
		}
		return
	}
	middle := (from + to) / 2
	s.model.Derivative(s.k2, floats.AddScaledTo(s.probe, state, h/2, s.k1), middle)
	s.model.Derivative(s.k3, floats.AddScaledTo(s.probe, state, h/2, s.k2), middle)
	s.model.Derivative(s.k4, floats.AddScaledTo(s.probe, state, h, s.k3), to)
	for k := range state {
		state[k] += h / 6 * (s.k1[k] + 2*(s.k2[k]+s.k3[k]) + s.k4[k])
	}
}
