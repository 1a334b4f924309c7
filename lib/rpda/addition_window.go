package rpda

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

const (
	defaultNodes  = 50001   // The default limit on the data, in nodes of the coarsest grid.
	mostNodes     = 2000001 // Past this a Jacobian needs gigabytes.
	fewestSamples = 101
	mostWindows   = 8    // When we choose them,
	mostSweeps    = 64   // and when the user asks for all samples.
	widestSpacing = 0.05 // Between nodes, ms: a sodium spike needs no less.
	coarsestStep  = 1    // Between samples, ms: spikes are lost beyond it.
	spikeFoot     = -50  // mV.
)

// coarsestStride returns the fewest nodes to lay on a sampling step, in ms.
func coarsestStride(step float64) int { return int(math.Ceil(step / widestSpacing * (1 - 1e-6))) }

// chooseWindows returns the stretches of the sweeps to fit, at most samples in
// all, each with an odd number of samples.
func chooseWindows(sweeps []recording.Recording, samples int) ([]recording.Recording, error) {
	step := sweeps[0].Step
	if step > coarsestStep {
		return nil, fmt.Errorf("%s has a sample every %g ms, too few to show a spike; "+
			"check the time unit, or record at 1 kHz or more", sweeps[0].Name, step)
	}
	switch samples {
	case 0:
		samples = defaultNodes / coarsestStride(step)
		sweeps = training.SpreadOut(sweeps, mostWindows)
	case AllSamples:
		samples = math.MaxInt
	default:
		sweeps = training.SpreadOut(sweeps, min(mostWindows, samples/fewestSamples))
	}
	windows := make([]recording.Recording, len(sweeps))
	nodes := 0
	for i, sweep := range sweeps {
		if sweep.Len() < fewestSamples {
			return nil, fmt.Errorf("%s has %d samples; a fit needs at least %d", sweep.Name, sweep.Len(), fewestSamples)
		}
		w := afterOpeningSpike(training.MostVaried(sweep, samples/len(sweeps)))
		oddLength := (w.Len()-1)/2*2 + 1
		windows[i] = w.Slice(0, oddLength)
		nodes += (w.Len() - 1) * coarsestStride(step)
	}
	if nodes >= mostNodes || len(windows) > mostSweeps {
		return nil, fmt.Errorf("%d sweeps with %d integration points are too much for one fit "+
			"(the limits are %d and %d); choose a shorter window or fewer sweeps",
			len(windows), nodes, mostSweeps, mostNodes)
	}
	return windows, nil
}

// afterOpeningSpike drops the start of a window that opens during a spike, when
// the fast gates are far from any guess. It keeps at least three quarters.
func afterOpeningSpike(w recording.Recording) recording.Recording {
	if w.Voltage[0] <= spikeFoot {
		return w
	}
	calm := max(w.Samples(1), 1) // The spike is over once the voltage stays low for 1 ms.
	for first := 2; first < w.Len()/4 && first+calm <= w.Len(); first += 2 {
		if slices.Max(w.Voltage[first:first+calm]) < spikeFoot {
			return w.Slice(first, w.Len())
		}
	}
	return w
}
