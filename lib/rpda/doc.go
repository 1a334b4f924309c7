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
// [FitCurrents] turns that into charges per spike, as the paper does, and
// [FitChanges] compares a cell before and after a drug.
//
// # Reading the code
//
// Read paper.go first. It is the whole method in plain Go, with the paper's
// equation numbers, from [PaperStep] to [PaperFit].
//
// [Fit] does the same work fast, and the tests hold it to paper.go:
//
//   - Package lib/internal/engine/collocation solves Eq. 6, re-injects the
//     voltage (System.Follow), and carries exact derivatives along.
//   - problem.go turns those runs into a least-squares problem, which
//     package rpda/internal/lsq minimises.
//   - schedule.go lengthens the blocks: as the paper does if the [Schedule] is
//     [Paper], and by default fourfold.
//
// The files named addition_* are ours: the stages of the search and its default
// schedule, restarts, the length of the integration steps, the choice of data,
// the estimate of their noise, standard errors and warnings.
//
// # Symbols and units
//
//	p, and its range   compartment.Parameter, Estimate
//	x(0)               Window.State
//	M, M₀              Stage.Block, Schedule
//	u(t), or x_{L+1}   Settings.ControlPieces, Settings.Nudging
//	Q                  SpikeCurrent.Charges
//
// Times are in ms, voltages in mV, ionic currents in µA/cm², outward positive,
// and charges in nC/cm².
package rpda
