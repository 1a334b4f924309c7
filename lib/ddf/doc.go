// Package ddf fits the data-driven forecasting maps of Clark, Fuller, Platt and
// Abarbanel (Neural Computation, 2022). A DDF neuron has no channels or gates.
// It steps the voltage forward from its own past and the injected current:
//
//	V(n+1) = V(n) + f(S(n)) + w (I(n) + I(n+1))/2,   f(S) = Σ w_q ψ(|S − c_q|²).
//
// [Fit] returns such a [Model] in one of two forms. [Plain] is the paper's: S
// holds evenly spaced delays of V, and the weights come from one ridge
// regression. The default is sturdier on real cells: S holds fading averages of
// V, the weights are refined on errors over many steps, and a [Guard] bounds
// the voltage. [FitStates] and [FitCalcium] fit the paper's other maps, and
// [ForecastNetwork] connects DDF neurons.
//
// Times are in ms, voltages in mV and delays in steps of the map. A positive
// current depolarises. The paper's symbols have these names:
//
//	h    Model.Step          Nc   Settings.Centres
//	D_E  Plain.Dimension     τ    Plain.Delay
//	R    Basis.Shape         β    Plain.Ridge
//	J    Basis.Degree        C    Model.Capacitance
//
// Beside the paper, read embedding.go, basis.go, centres.go, plain.go and model.go.
// The files named addition_* are ours, for real cells, and build on package training.
package ddf
