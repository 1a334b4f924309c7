package rmm

// The voltage feels only the sum of a cell's currents. So without the prior, no fit can tell whether a constant
// belongs to a synapse or to the leak, and the first weights decide. The anchor takes a synapse to be shut while
// its presynaptic cell is most hyperpolarised, as a graded one is.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
)

// shutShare is the share of the time, at the lowest presynaptic voltages, for which a synapse counts as shut.
const shutShare = 0.1

// ShutCurrent returns the mean of a synaptic current over the times when the
// presynaptic voltage, on the same grid, is in its lowest tenth. Subtracting it
// anchors the current. It is NaN if there are no samples.
func ShutCurrent(current, presynaptic []float64) float64 {
	if len(presynaptic) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(presynaptic))
	highest := sorted[int(shutShare*float64(len(sorted)-1))] // mV.
	total, count := 0.0, 0
	for t, v := range presynaptic {
		if v <= highest {
			total += current[t]
			count++
		}
	}
	return total / float64(count)
}

// Anchor takes the ShutCurrent, by the run's own voltages, out of each synapse that lacks the prior.
// It returns a current for each of Model.Synapses, and the constants that it took out, which count
// as leak. Together they add up to p.Synaptic. p must be a run of this model, and is not changed.
func (m *Model) Anchor(p Prediction) (synaptic, constants []recording.Series) {
	synaptic = slices.Clone(p.Synaptic)
	for k, s := range m.layout.Synapses {
		if s.Prior { // Its zero is that of its conductance.
			continue
		}
		current := slices.Clone(synaptic[k].Values)
		shut := ShutCurrent(current, p.Voltage[s.From])
		floats.AddConst(-shut, current)
		synaptic[k].Values = current
		constants = append(constants, recording.Series{
			Name:   fmt.Sprintf("constant_%d_to_%d", s.From+1, s.To+1),
			Unit:   string(m.unit),
			Values: slices.Repeat([]float64{shut}, len(current)),
		})
	}
	return synaptic, constants
}
