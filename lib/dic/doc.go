// Package dic turns spike times into a degenerate population of conductance
// models, by the method of Brandoit, Ernst, Drion and Fyon.
//
// A network reads the intervals of a train and returns a Posterior over two
// dynamic input conductances (DICs) at threshold, g_s and g_u. Each sample of it
// is a target for which compensation makes a random neuron. Times are in ms and
// conductances in mS/cm².
//
// To use the method, call Pretrained, Model.Populate and Population.Simulate.
// Trained networks for two families of neurons are built in, and run in plain Go.
//
// # Reading the method
//
// Start with paper.go: the DICs, the threshold, compensation and a population.
// Then paper_network.go has the network, and the whole pipeline. Their exported
// names begin with Paper. They are written to be read, and the tests hold the
// fast code to them. That code is in population.go and posterior.go, and in:
//
//	compensation      DICs, sensitivity matrix, threshold and solving, for any model
//	family            the STG and DA recipes for populations
//	internal/network  the layers, written once for inference and for training
//	dataset           simulated neurons to learn from
//	training          the network's training and transfer, in GoMLX
//	calibration       checks of a posterior
//	spike2pop         files of spike trains and of populations
//	chart             figures of a population
//
// # What is ours
//
// Steps that the paper does not have lie in files named addition_*, here and in
// the packages above: reading a long train in windows, warning of unfamiliar
// trains and of populations that miss, screening DA's neurons, and calibrating
// the posterior. The built-in networks also differ from the paper's in their
// size and training, which are settings: compare training.Compact with
// training.Paper. docs/dic.md lists every departure.
package dic
