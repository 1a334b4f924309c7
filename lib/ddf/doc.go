// Package ddf fits the data-driven forecasting maps of Clark, Fuller, Platt and
// Abarbanel (Neural Computation, 2022). A DDF neuron has no channels or gates.
// It steps the voltage forward from its own past and the injected current:
//
//	V(n+1) = V(n) + f(S(n)) + w (I(n) + I(n+1))/2,   f(S) = Σ w_q ψ(|S − c_q|²).
//
// To learn the method, read paper.go first. It holds the whole algorithm in
// plain Go, under names that begin with Paper; [PaperFit] puts them together.
//
// To fit a cell, call [Fit]. It returns a [Model] in one of two forms. [Plain]
// is the paper's: S holds evenly spaced delays of V, and the weights come from
// one ridge regression. The default, or guarded, form is sturdier on real cells:
// S holds fading averages of V, the weights are refined on errors over many
// steps, and a [Guard] bounds the voltage. [FitStates] and [FitCalcium] fit the
// paper's other maps, and [ForecastNetwork] connects DDF neurons.
//
// Times are in ms, voltages in mV and delays in steps of the map. A positive
// current depolarises. The paper's symbols have these names:
//
//	h    Model.Step          Nc   Settings.Centres
//	D_E  Plain.Dimension     τ    Plain.Delay
//	R    Basis.Shape         β    Plain.Ridge
//	J    Basis.Degree        C    Model.Capacitance
//
// # The engine
//
// Fit takes the steps of paper.go with vector kernels and without storing Φ.
// plain.go leads through them:
//
//	embed           embedding.go, examples.go
//	place centres   centres.go, in the order of locality.go
//	build Φ         basis.go, features.go
//	solve           ridge.go
//	run the map     cell.go, forecast.go
//
// search.go and space.go choose the settings as in appendix A.5, on data that
// stretch.go, holdout.go and score.go cut, hold out and score. The grids, the
// held-out quarter and the refitting of the leaders are our choices.
//
// # Our additions
//
// The files named addition_* hold the guarded form, which the paper does not
// have; begin with addition_guarded.go. It reaches into the engine in two
// places: an [Embedding] can hold fading averages, and cell.go asks the model's
// guard, if it has one, to bound each step.
package ddf
