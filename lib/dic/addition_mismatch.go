package dic

import (
	"context"
	"fmt"
	"math"
	"strings"

	"neurofit/lib/spike"
)

// A population fires like its input within these bounds. On the models' own
// trains the median errors are 1 to 11%, and 89% or more keep the class.
const (
	maxDescriptorRatio = 1.25 // Of the population's median to the input, or the reverse.
	minSameClass       = 2.0 / 3
)

// With less than this, chance decides the class.
// Of random trains, 1 in 7 passes for steady at three spikes, and 1 in 1000 at six.
const (
	fewestSteady    = 6
	fewestBursts    = 4 // The first and the last may be cut, and a period needs two.
	fewestBursting  = 12
	fewestIrregular = 20
)

// tooFewToTell reports whether a train is too short to show its class,
// or to measure the descriptors of that class.
func tooFewToTell(times []float64) bool {
	if spike.Irregular(times) {
		return len(times) < fewestIrregular
	}
	if firing := spike.Describe(times); firing.Class == spike.Bursting {
		return len(times) < fewestBursting || !firing.Complete()
	}
	return len(times) < fewestSteady
}

// Reading names the kind of firing that the train is taken for.
func (p *Population) Reading() string {
	switch {
	case tooFewToTell(p.Train.Times):
		return "too short to tell"
	case spike.Irregular(p.Train.Times):
		return "irregular"
	}
	return p.Posterior.Firing.Class.String()
}

// checkedNeurons is how many neurons Check simulates.
const checkedNeurons = 32

// Check is Simulate for a few of the neurons, under their family's protocol.
func (p *Population) Check(ctx context.Context, workers int) (Comparison, error) {
	few := *p
	few.Conductances = p.Conductances[:min(len(p.Conductances), checkedNeurons)]
	protocol := p.Family.Protocol()
	protocol.Workers = workers
	_, comparison, err := few.Simulate(ctx, protocol)
	return comparison, err
}

// Warning says how the population does not fire like its input, or returns "" if it does.
func (c Comparison) Warning() string {
	if c.TooFew {
		return "" // Population.Warnings says so.
	}
	var faults []string
	if !c.Irregular && c.SameClass < minSameClass {
		faults = append(faults, fmt.Sprintf("only %.0f%% of its neurons are %v", 100*c.SameClass, c.Class))
	}
	for _, row := range c.Rows {
		ratio := row.Median / row.Input
		switch {
		case ratio > maxDescriptorRatio || ratio < 1/maxDescriptorRatio:
			ours, theirs := brief(row.Median), brief(row.Input)
			faults = append(faults, fmt.Sprintf("%s %s for the input's %s", row.Descriptor.Label(), ours, theirs))
		case math.IsNaN(row.Median) && !math.IsNaN(row.Input) && c.SameClass >= minSameClass:
			faults = append(faults, fmt.Sprintf("its bursts are too few to measure the %v", row.Descriptor))
		}
	}
	if len(faults) == 0 {
		return ""
	}
	return "the population does not fire like the input: " + strings.Join(faults, "; ")
}

// Warnings says what is amiss with the train itself: that it is irregular, and
// each of Posterior.Warnings. Each reads on from "the train is".
func (p *Population) Warnings() []string {
	const (
		short = "short: it has too few spikes to tell how it fires (%d), so no match is claimed; " +
			"give %d steady spikes, %d bursts, or more"
		irregular = "irregular (CV %.2f): it neither spikes steadily nor bursts in a rhythm, " +
			"and neither model makes such firing"
	)
	var warnings []string
	switch times := p.Train.Times; {
	case tooFewToTell(times):
		warnings = append(warnings, fmt.Sprintf(short, len(times), fewestSteady, fewestBursts))
	case spike.Irregular(times):
		warnings = append(warnings, fmt.Sprintf(irregular, spike.Variation(times)))
	}
	return append(warnings, p.Posterior.Warnings...)
}
