package wavenet

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/bifurcation"
	"neurofit/lib/neuron"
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
}

// Diagrams computes bifurcation diagrams.
var Diagrams = store.Experiment[DiagramJob, Diagram]{Name: "wavenet/diagrams", Run: computeDiagram}

func computeDiagram(ctx context.Context, job DiagramJob) (Diagram, error) {
	view := map[Cell]struct{ lowVoltage, highVoltage, from, to, step float64 }{
		MorrisLecar:    {-70, 8, 0, 80, 0.05},
		FitzHughNagumo: {-0.05, 0.8, 0.05, 0.13, 0.05},
		FitzHughRinzel: {-0.05, 0.8, 0.03, 0.11, 0.05},
		Wang:           {-125, -15, -5, 120, 0.005},
	}[job.Cell]
	m := job.Cell.Model()
	branch, err := bifurcation.Follow(ctx, m, bifurcation.Voltages{From: view.lowVoltage, To: view.highVoltage})
	if err != nil {
		return Diagram{}, err
	}
	d := Diagram{From: view.from, To: view.to, Equilibria: points(branch.Equilibria), Folds: points(branch.Folds), Hopfs: points(branch.Hopfs)}

	shifted, parameters := job.Cell.perturbable()
	*parameters[1] *= 1.01
	if branch, err = bifurcation.Follow(ctx, shifted, bifurcation.Voltages{From: view.lowVoltage, To: view.highVoltage}); err != nil {
		return Diagram{}, err
	}
	d.ShiftedFolds, d.ShiftedHopfs = points(branch.Folds), points(branch.Hopfs)

	// Cycles change fastest near their bifurcations, so the currents crowd there.
	onsets := append(slices.Concat(d.Folds[:min(len(d.Folds), 1)], d.Hopfs), Point{Current: view.to})
	currents := floats.Span(make([]float64, job.Currents+2), 0, 1)[1 : job.Currents+1]
	for i, x := range currents {
		currents[i] = onsets[0].Current + x*x*(3-2*x)*(onsets[1].Current-onsets[0].Current)
	}
	d.Cycles, err = bifurcation.Cycles(ctx, m, currents, bifurcation.Integration{Step: view.step, Limit: 1e6 * view.step})
	return d, err
}

func points(equilibria []bifurcation.Equilibrium) []Point {
	all := make([]Point, len(equilibria))
	for i, e := range equilibria {
		all[i] = Point{e.Current, e.State[0], e.Stable()}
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
}

// HopfPlanes computes Hopf curves.
var HopfPlanes = store.Experiment[HopfJob, HopfPlane]{Name: "wavenet/hopf", Run: computeHopfPlane}

func computeHopfPlane(ctx context.Context, job HopfJob) (HopfPlane, error) {
	family := func(alpha float64) neuron.Model {
		m := neuron.NewFitzHughRinzel()
		m.Alpha = alpha
		return m
	}
	alphas := floats.Span(make([]float64, job.Values), job.From, job.To)
	curves, err := bifurcation.HopfCurves(ctx, family, alphas, bifurcation.Voltages{From: -0.3, To: 1.1, Points: 150})
	plane := HopfPlane{make([]HopfCurve, len(curves))}
	for i, curve := range curves {
		for _, p := range curve {
			c := &plane.Curves[i]
			c.Current, c.Alpha = append(c.Current, p.Current), append(c.Alpha, p.Parameter)
		}
	}
	return plane, err
}
