// Package wavenet learns a neuron's dynamics with the wavelet network of
// Fisco-Compte et al. (2024), "Empirical modeling and prediction of neuronal
// dynamics", Biological Cybernetics.
//
// A wavenet maps a cell's state and current to its state one step later. Its
// hidden units, the wavelons, are fixed products of splines and wavelets, so
// training is one linear least-squares problem.
//
// [Fit] takes recordings of voltage and current, chooses its own settings, and
// returns a [Model] that forecasts voltage. Underneath, a [Trainer] takes rows
// of any states, as in the paper, and returns a [Network].
//
// # Training without the design matrix
//
// The paper stores G, with a row per sample and a column per wavelon: 8 TB for
// its largest model. But on a fine enough grid every wavelon is one polynomial
// per cell, so GᵀG and Gᵀy follow exactly from a few sums per cell. A Trainer
// gathers those sums in one pass, and a Network keeps the sum of all its
// wavelons as a single spline.
//
// # The paper's symbols
//
//	φₖ, ψₖ   Frame.Scaling, Frame.Wavelet
//	N_S      Frame.Displaced
//	N_R      Frame.Levels
//	J        Frame.Wavelons
//	N_I      len(Design.Ranges)
//	N_O      Design.Outputs
//	μ        the regulariser of Trainer.Solve
//	q        len(Settings.Lags)
//
// Beside the paper, read frame.go, design.go, trainer.go, solve.go and network.go.
// The files named addition_* are ours, for real cells, and build on package training.
package wavenet
