// Package rmm fits recurrent mechanistic models (Burghi et al. 2025,
// doi:10.3389/fncom.2025.1515194) to one cell or a circuit of cells.
//
// Each cell obeys a current balance in steps of δ ms,
//
//	C (v⁺ − v)/δ = u − leak(v) − mlp(v, x) − Σ mlp(v, x of a presynaptic cell)
//	x⁺ = A x + B v
//
// where u is the injected current, the networks (mlp) are learned, and x is a
// fixed bank of linear filters that stands in for the unknown gating variables.
// Since the filters forget their start, measured voltage alone determines
// them, and nothing hidden has to be estimated.
//
// Read paper.go first. It holds the whole method in plain Go, with the paper's
// equation numbers, from [PaperBank] to [PaperFit]. It is for learning, and for
// testing the rest.
//
// For real work, [Fit] and [FitCircuit] train a [Model], which forecasts voltages
// and synaptic currents, runs as an observer, and gives each cell's [Membrane].
// Training runs on vectorised CPU code, or through GoMLX with package
// rmm/accel. This package does not link GoMLX.
//
// The paper's symbols are these fields of [Settings]:
//
//	δ  Step      τ  TimeConstants   s  Shot
//	γ  Gain      η  StepSize (the η of Sec. 3.3, not of Eq. 1)
//
// Times are in ms and voltages in mV. Cells count from 0 in code, and from 1 in messages.
//
// The fast losses and their gradients are in rmm/internal/fused. recipe.go has the
// paper's schedules, train.go the epochs, run.go a fitted model's step, and
// membrane.go the admittance (Eq. 11) and the bifurcations (Eq. 30).
//
// The files named addition_* are ours, for real cells: the Staged training, a
// start from the passive membrane, ensembles that drop members if a long run
// loses the cell, and a guard on free runs.
// Settings.Plain, with one of the paper's three kinds of Training, turns them off.
// [Model.Anchor], which gives a synaptic current its zero, is ours too.
package rmm
