package rpda

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

const fewestSpikes = 5 // Wells et al. find that five or six identify RVLM.

// warnings lists the reasons to doubt a fit: of the search, of the data, and of single parameters.
func warnings(r Report, fitted *Model, windows []recording.Recording) []string {
	var all []string
	if !r.Converged {
		const notConverged = "the fit did not converge: run freely, the model is %.3g mV RMS from the data, " +
			"whose noise is about %.2g mV. " +
			"Either model %s is not this cell's or the search ended in a false minimum; " +
			"so neither its parameters nor its currents are measurements of the cell"
		all = append(all, fmt.Sprintf(notConverged, r.RMSE, r.Noise, fitted.Description.Name))
	}
	all = append(all, dataWarnings(fitted.Description, windows, r.Spikes)...)
	return append(all, parameterWarnings(fitted)...)
}

func isGated(c compartment.Channel) bool { return len(c.Gates) > 0 }

// dataWarnings says why the windows, which hold so many spikes, cannot show all of a model.
func dataWarnings(d compartment.Description, windows []recording.Recording, spikes int) []string {
	const unidentified = "the input cannot identify the model: "
	var all []string
	if spikes < fewestSpikes && slices.ContainsFunc(d.Channels, isGated) {
		const tooFew = "too few spikes: the fitted data hold %d, " +
			"and the channels that shape a spike need at least %d; " +
			"use a longer window or a stronger current"
		all = append(all, fmt.Sprintf(tooFew, spikes, fewestSpikes))
	}
	if reason := poorInput(windows); reason != "" {
		all = append(all, unidentified+reason+"; use steps of many sizes and both signs, or a chaotic current")
	}
	if gates, lowest := unreached(d, windows); len(gates) > 0 {
		const tooHigh = unidentified + "the voltage stays above %.0f mV, short of where these gates open: %s; " +
			"add hyperpolarising steps"
		all = append(all, fmt.Sprintf(tooHigh, math.Floor(lowest), strings.Join(gates, ", ")))
	}
	return all
}

// parameterWarnings names the parameters that are unconstrained, and those on a bound.
func parameterWarnings(fitted *Model) []string {
	var loose, looseChannels, bounded []string
	parameters := fitted.Description.Parameters()
	for i, e := range fitted.Estimates() {
		if e.Unconstrained {
			loose = append(loose, e.Name)
			looseChannels = append(looseChannels, parameters[i].Channel)
		}
		if e.AtBound {
			bounded = append(bounded, e.Name)
		}
	}
	// Name each channel once. The area and the capacitance belong to none.
	looseChannels = slices.Compact(looseChannels)
	looseChannels = slices.DeleteFunc(looseChannels, func(name string) bool { return name == "" })

	var all []string
	if len(loose) > 0 {
		warning := fmt.Sprintf("the data do not constrain %s: other values fit as well", strings.Join(loose, ", "))
		if len(looseChannels) > 0 {
			const alsoOff = ", and the other parameters of %s may be further off than their errors say"
			warning += fmt.Sprintf(alsoOff, strings.Join(looseChannels, ", "))
		}
		all = append(all, warning)
	}
	if len(bounded) > 0 {
		const atEnd = "at an end of the allowed range: %s; widen the range, or doubt the model"
		all = append(all, fmt.Sprintf(atEnd, strings.Join(bounded, ", ")))
	}
	return all
}

// unreached returns the lowest voltage in the windows, and the gates whose
// midpoints are expected well below it.
func unreached(d compartment.Description, windows []recording.Recording) (gates []string, lowest float64) {
	const margin = 10 // mV.
	lowest = math.Inf(1)
	for _, w := range windows {
		lowest = min(lowest, slices.Min(w.Voltage))
	}
	for _, channel := range d.Channels {
		for _, gate := range channel.Gates {
			midpoint := gate.Midpoint
			if midpoint == nil || gate.Input != compartment.Voltage {
				continue
			}
			// The range is a better guide than a fitted value that the data ignore.
			isFitted := midpoint.Min < midpoint.Max
			expected := (midpoint.Min + midpoint.Max) / 2
			if isFitted && expected < lowest-margin {
				gates = append(gates, gate.Name)
			}
		}
	}
	return gates, lowest
}

// poorInput says why the current is too plain to identify a model, or returns "".
func poorInput(windows []recording.Recording) string {
	var current []float64
	for _, w := range windows {
		current = append(current, w.Current...)
	}
	slices.Sort(current)
	// Percentiles overlook an onset ramp and stray samples.
	onePercent := len(current) / 100
	low, high := current[onePercent], current[len(current)-1-onePercent]
	if high-low <= 0.01*max(math.Abs(low), math.Abs(high)) {
		return "the current is constant, so its effect cannot be told from the leak's, " +
			"and the voltage repeats one path"
	}
	between := 0
	for _, value := range current {
		if share := (value - low) / (high - low); share > 0.05 && share < 0.95 {
			between++
		}
	}
	twoLevels := between < len(current)/50
	if twoLevels && low >= -0.05*high {
		return "the current takes only two levels and never hyperpolarises, " +
			"so channels that open below rest stay hidden"
	}
	return ""
}
