// Package dic holds the experiments of Brandoit et al., "Fast reconstruction of
// degenerate populations of conductance-based neuron models from spike times".
//
// The quick and standard scales test the committed networks on freshly
// simulated neurons. The paper scale first trains the paper's own networks.
package dic
