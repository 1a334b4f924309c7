// Package rpda estimates the parameters and the ionic currents of a conductance
// model from a current-clamp recording, by the recursive piecewise data
// assimilation of Wells, Taylor, Morris and Nogaret (PRX Life 2, 023007, 2024).
//
// A model that runs freely misplaces a spike at the slightest error, so its
// misfit to a long trace is full of false minima. RPDA puts the measured voltage
// back into the model every M samples, which leaves one broad valley. It fits,
// lengthens the blocks, and fits again until the model needs no help.
//
// The model is any [compartment.Description]. [Fit] returns it completed, as a
// [Model] that forecasts the voltage and each ionic current. [FitWindows] and
// [FitStarts] return an [Ensemble], whose spread shows what the data determine.
//
// The paper's symbols map to Go as follows.
//
//	p, and its range   compartment.Parameter, Estimate
//	x(0)               Window.State
//	M, M₀              Stage.Block, Schedule
//	u(t), or x_{L+1}   Settings.ControlPieces, Settings.Nudging
//	Q                  SpikeCurrent.Charges
//
// Times are in ms, voltages in mV, ionic currents in µA/cm², outward positive,
// and charges in nC/cm².
//
// Beside the paper, read problem.go, search.go and schedule.go.
// The files named addition_* are ours, for real cells, and build on package training.
package rpda
