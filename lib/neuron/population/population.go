// Package population simulates many neurons of one conductance model.
//
// Gates and voltage take turns, half a step apart, and each moves by the exact
// solution of its equation with the other held still. That is second-order
// accurate and stable at steps that Runge-Kutta rules cannot take; an
// instantaneous gate lags half a step, so a fast one needs shorter steps. The
// rule is compiled for each model, with its kinetics tabulated, and runs 32
// neurons at a time in single precision.
package population

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/conductance"
	"neurofit/lib/progress"
)

// Protocol says how to simulate. Times are in ms from the model's start.
type Protocol struct {
	Duration  float64 // End of the simulation.
	Transient float64 // Spikes and voltage are kept from here on.

	// Accurate selects the solver for checks: double precision, a trapezoidal
	// voltage step and a default step of 0.01 ms in place of 0.05 ms.
	Accurate bool
	Step     float64 // 0 means the solver's default.

	// TraceStep, if positive, keeps the voltage at this spacing, which is
	// rounded to a whole number of steps.
	TraceStep float64
	States    bool // Keeps the other state variables with the voltage.

	Threshold *float64 // Of a spike, mV; nil means +10.

	// Currents, if not nil, holds each neuron's injected current in the model's unit,
	// sampled every CurrentStep from the end of the transient. It is
	// interpolated linearly, and zero outside its span.
	Currents    [][]float64
	CurrentStep float64

	start float64 // The model's first voltage, mV.

	Workers  int
	Progress progress.Func
}

// Response is what one neuron did after the transient.
type Response struct {
	Spikes    []float64   // Upward crossings of the threshold that a fall to 10 mV below it follows, ms.
	Voltage   []float64   // mV; nil unless Protocol.TraceStep is set.
	TraceStep float64     // Spacing of Voltage, ms.
	States    [][]float64 // The cell's states after the voltage, if Protocol.States is set. Gates lag half a step.
}

// Simulate runs one neuron per row of conductances. A neuron's response does
// not depend on the other rows or on the number of workers.
func Simulate(ctx context.Context, m *conductance.Model, conductances [][]float64, p Protocol) ([]Response, error) {
	if err := errors.Join(p.Check(), checkNeurons(m, conductances)); err != nil {
		return nil, err
	}
	p.start = m.Start
	return simulateAll(ctx, scheme.FromModel(m), conductances, p)
}

// SimulateDescribed is Simulate for any description. Each row of values sets the
// named quantities of one neuron; see compartment.Description.Quantities.
// Kinetics that differ among neurons cannot be tabulated, and take longer.
func SimulateDescribed(
	ctx context.Context, d compartment.Description, names []string, values [][]float64, p Protocol,
) ([]Response, error) {
	if err := errors.Join(p.Check(), d.Check(), d.CheckValues(names, values)); err != nil {
		return nil, err
	}
	p.start = d.StartVoltage()
	return simulateAll(ctx, scheme.FromDescription(d, names), values, p)
}

func simulateAll(ctx context.Context, q scheme.Equations, values [][]float64, p Protocol) ([]Response, error) {
	if p.Currents != nil && (len(p.Currents) != len(values) || !(p.CurrentStep > 0)) {
		return nil, errors.New("injected currents need one row per neuron and a positive CurrentStep")
	}
	if p.Step = p.step(); p.Accurate {
		return simulateGroups[float64](ctx, scheme.New(q, formula.Number(p.Step), p.Accurate), values, p)
	}
	return simulateGroups[float32](ctx, scheme.New(q, formula.Number(p.Step), p.Accurate), values, p)
}

// simulateGroups shares the neurons among the workers, in groups that fill the lanes.
func simulateGroups[T formula.Float](
	ctx context.Context, s formula.Stepping, values [][]float64, p Protocol,
) ([]Response, error) {
	stepper := formula.NewStepper[T](s.Program, s.Step)
	responses := make([]Response, len(values))
	groups := (len(values) + formula.Lanes - 1) / formula.Lanes
	var finished atomic.Int64
	err := pool.Each(ctx, p.Workers, groups, func(ctx context.Context, group int) error {
		from := group * formula.Lanes
		to := min(from+formula.Lanes, len(values))
		own := p
		if p.Currents != nil {
			own.Currents = p.Currents[from:to]
		}
		err := run(ctx, s, stepper, values[from:to], own, responses[from:to])
		done := finished.Add(int64(to - from))
		p.Progress.Report(progress.Step{Stage: "simulating", Done: int(done), Total: len(values)})
		return err
	})
	if err != nil {
		return nil, err
	}
	return responses, nil
}

// steps returns the whole number of steps nearest to a time.
func (p Protocol) steps(time float64) int { return int(math.Round(time / p.Step)) }

func (p Protocol) step() float64 {
	if p.Accurate {
		return cmp.Or(p.Step, 0.01)
	}
	return cmp.Or(p.Step, 0.05)
}

// Check reports a duration, transient or step that cannot be simulated.
func (p Protocol) Check() error {
	if !(p.Transient >= 0 && p.Duration > p.Transient) || math.IsInf(p.Duration, 0) {
		const wrongTimes = "the duration (%g ms) must exceed the transient (%g ms), which cannot be negative"
		return fmt.Errorf(wrongTimes, p.Duration, p.Transient)
	}
	if step := p.step(); !(step >= 1e-4 && step <= 0.2) {
		return fmt.Errorf("the step is %g ms; use one between 0.0001 and 0.2 ms", step)
	}
	return nil
}

func checkNeurons(m *conductance.Model, conductances [][]float64) error {
	if err := m.Check(); err != nil {
		return err
	}
	for i, g := range conductances {
		if err := m.CheckConductances(g); err != nil {
			return fmt.Errorf("neuron %d: %w", i, err)
		}
	}
	return nil
}
