// Package stimulus makes currents to inject into a cell or a model.
//
// Times are in ms. A generator returns evenly spaced samples that start at
// time zero, and equal settings give equal currents.
package stimulus
