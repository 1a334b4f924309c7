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
// # Where to read
//
// Read paper.go first. It is the whole method in plain Go, with the paper's
// symbols and equation numbers, and ends in [PaperFit].
//
// The engine gives the same network without storing G, the matrix with a row
// per sample and a column per wavelon, which takes 8 TB for the paper's largest
// model. On a fine enough grid every wavelon is one polynomial per cell, so GᵀG
// and Gᵀy follow exactly from a few sums per cell. The tests hold it to paper.go.
//
//	frame.go, design.go         the shape and size of a network
//	basis.go                    the frame, rewritten on that grid
//	trainer.go, moments.go      one pass over the rows, which gathers the sums
//	system.go, contract.go      GᵀG and Gᵀy from the sums
//	solve.go                    eq. 5
//	network.go, predictor.go    all wavelons summed to one spline, and its value
//	freerun.go                  the network fed with its own outputs
//
// The paper fits no recordings. fit.go, train.go and model.go apply its
// Paradigm II to them, and unless Settings.Plain is set they call on our own
// additions, which are the files named addition_*.
//
//	addition_recipe.go          the inputs: lags, running averages and a stretched voltage axis
//	addition_membrane.go        a passive membrane, which the network only corrects
//	addition_guard.go           what keeps a forecast bounded
//	addition_menu.go, addition_search.go, addition_validate.go
//	                            the choice of settings by cross-validation, for plain fits too
package wavenet
