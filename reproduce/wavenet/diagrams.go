package wavenet

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/bifurcation"
	"neurofit/lib/neuron"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/store"
)

// Diagram is a cell's bifurcation diagram in its current (Figs. 20 to 23).
type Diagram struct {
	From, To     float64 // The currents shown.
	Equilibria   []Point
	Folds, Hopfs []Point
	Cycles       []bifurcation.Cycle
	// The same points with one parameter 1% larger, as a control.
	ShiftedFolds, ShiftedHopfs []Point
}

// Point is an equilibrium.
type Point struct {
	Current, Voltage float64
	Stable           bool
}

// DiagramJob asks for a cell's diagram, with cycles at so many currents.
type DiagramJob struct {
	Cell     Cell
	Currents int
	Changes  Changes
}

// Changes holds a relative change of each of the two parameters that get noise: gK and gL, or a and γ.
type Changes [2]float64

// apply changes a cell's two parameters.
func (c Changes) apply(parameters [2]*float64) {
	for k, parameter := range parameters {
		*parameter *= 1 + c[k]
	}
}

// Diagrams computes bifurcation diagrams.
var Diagrams = store.Experiment[DiagramJob, Diagram]{Name: "wavenet/diagrams", Run: computeDiagram}

// view is the part of a cell's diagram that is computed.
type view struct {
	voltages bifurcation.Voltages
	from, to float64 // Currents.
}

var views = map[Cell]view{
	MorrisLecar:    {voltages: bifurcation.Voltages{From: -70, To: 8}, from: 0, to: 80},
	FitzHughNagumo: {voltages: bifurcation.Voltages{From: -0.05, To: 0.8}, from: 0.05, to: 0.13},
	FitzHughRinzel: {voltages: bifurcation.Voltages{From: -0.05, To: 0.8}, from: 0.03, to: 0.11},
	Wang:           {voltages: bifurcation.Voltages{From: -125, To: -15}, from: -5, to: 120},
}

func computeDiagram(ctx context.Context, job DiagramJob) (Diagram, error) {
	view := views[job.Cell]
	m, parameters := job.Cell.perturbable()
	job.Changes.apply(parameters)
	branch, err := bifurcation.Follow(ctx, m, view.voltages)
	if err != nil {
		return Diagram{}, err
	}
	shifted, parameters := job.Cell.perturbable()
	job.Changes.apply(parameters)
	*parameters[1] *= 1.01
	control, err := bifurcation.Follow(ctx, shifted, view.voltages)
	if err != nil {
		return Diagram{}, err
	}
	d := Diagram{
		From:         view.from,
		To:           view.to,
		Equilibria:   points(branch.Equilibria),
		Folds:        points(branch.Folds),
		Hopfs:        points(branch.Hopfs),
		ShiftedFolds: points(control.Folds),
		ShiftedHopfs: points(control.Hopfs),
	}
	step := job.Cell.Protocol().Step
	integration := bifurcation.Integration{Step: step, Limit: 1e6 * step}
	d.Cycles, err = bifurcation.Cycles(ctx, m, d.firingCurrents(job.Currents), integration)
	return d, err
}

// firingCurrents returns n currents from the bifurcation at which the cell starts to fire, up to the
// next or to the diagram's end. Cycles change fastest near the bifurcations, so the currents crowd there.
func (d Diagram) firingCurrents(n int) []float64 {
	firstFold := d.Folds[:min(len(d.Folds), 1)]
	bounds := slices.Concat(firstFold, d.Hopfs, []Point{{Current: d.To}})
	from, to := bounds[0].Current, bounds[1].Current
	even := floats.Span(make([]float64, n+2), 0, 1)[1 : n+1] // Without 0 and 1.
	return each.Of(even, func(x float64) float64 {
		crowded := x * x * (3 - 2*x) // It rises from 0 to 1, and is flat at both.
		return from + crowded*(to-from)
	})
}

func points(equilibria []bifurcation.Equilibrium) []Point {
	all := make([]Point, len(equilibria))
	for i, e := range equilibria {
		all[i] = Point{Current: e.Current, Voltage: e.State[0], Stable: e.Stable()}
	}
	return all
}

// HopfPlane holds the Hopf curves of the FitzHugh–Nagumo–Rinzel model in the
// plane of the current and α (Fig. 22c and d).
type HopfPlane struct{ Curves []HopfCurve }

// HopfCurve is one curve of a HopfPlane.
type HopfCurve struct{ Current, Alpha []float64 }

// HopfJob asks for the curves at evenly spaced values of α.
type HopfJob struct {
	From, To float64
	Values   int
	Changes  Changes
}

// HopfPlanes computes Hopf curves.
var HopfPlanes = store.Experiment[HopfJob, HopfPlane]{Name: "wavenet/hopf", Run: computeHopfPlane}

func computeHopfPlane(ctx context.Context, job HopfJob) (HopfPlane, error) {
	family := func(alpha float64) neuron.Model {
		m := neuron.NewFitzHughRinzel()
		m.Alpha = alpha
		job.Changes.apply([2]*float64{&m.A, &m.Gamma})
		return m
	}
	alphas := floats.Span(make([]float64, job.Values), job.From, job.To)
	curves, err := bifurcation.HopfCurves(ctx, family, alphas, bifurcation.Voltages{From: -0.3, To: 1.1, Points: 150})
	plane := HopfPlane{make([]HopfCurve, len(curves))}
	for i, curve := range curves {
		for _, p := range curve {
			c := &plane.Curves[i]
			c.Current = append(c.Current, p.Current)
			c.Alpha = append(c.Alpha, p.Parameter)
		}
	}
	return plane, err
}
