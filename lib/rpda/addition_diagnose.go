package rpda

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

const (
	fewestSpikes = 5 // Wells et al. find that five or six identify RVLM.
	// uniformPrecision is 1/variance of a position anywhere in the unit interval.
	uniformPrecision = 12
)

// standardErrors returns the uncertainty of each parameter at x, as a share of
// its range: from the diagonal of (JᵀJ/σ² + prior)⁻¹ at one block size. The prior is
// the range, so a parameter that the data ignore gets 29% of its range.
func (p *problem) standardErrors(x []float64, block int) []float64 {
	// Re-injected noise is amplified by spikes, and a free run amplifies the
	// error of the steps. The smaller residual is the one that tells.
	variance := effectiveVariance(p.misfit(x, freeRun))
	p.block = block
	residuals, precision := make([]float64, p.Len()), mat.NewSymDense(len(x), nil)
	if p.Linearize(residuals, x, precision) {
		precision.ScaleSym(1/min(variance, effectiveVariance(residuals)), precision)
	}
	for i := range x {
		precision.SetSym(i, i, precision.At(i, i)+uniformPrecision)
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	errors := make([]float64, p.columns.Parameters)
	ok := mat.Trace(precision) < math.Inf(1) && eigen.Factorize(precision, true) // Sensitivities can overflow.
	if ok {
		eigen.VectorsTo(&vectors)
	}
	for i := range errors {
		variance := 1.0 / uniformPrecision
		if ok {
			variance = 0
			for k, value := range eigen.RawValues() {
				variance += vectors.At(i, k) * vectors.At(i, k) / max(value, uniformPrecision)
			}
		}
		errors[i] = math.Sqrt(variance)
	}
	return errors
}

// effectiveVariance returns the variance of white noise that would be as
// misleading as these residuals. Those of a wrong model are smooth, and so
// count as far fewer independent samples.
func effectiveVariance(residuals []float64) float64 {
	const fewestIndependent, smallest = 50, 1e-12 // Samples; mV².
	if residuals == nil {
		return math.Inf(1)
	}
	n, squares := float64(len(residuals)), floats.Dot(residuals, residuals)
	if squares < smallest*n {
		return smallest
	}
	correlation := max(floats.Dot(residuals[1:], residuals[:len(residuals)-1])/squares, 0)
	return squares / n * min((1+correlation)/(1-correlation), n/fewestIndependent)
}

func isGated(c compartment.Channel) bool { return len(c.Gates) > 0 }

func warnings(r Report, fitted *Model, windows []recording.Recording) []string {
	var all []string
	if !r.Converged {
		all = append(all, fmt.Sprintf("the fit did not converge: run freely, the model is %.3g mV RMS from the data, whose noise is about %.2g mV. "+
			"Either model %s is not this cell's or the search ended in a false minimum; trust its currents more than its parameters",
			r.RMSE, r.Noise, fitted.Description.Name))
	}
	if r.Spikes < fewestSpikes && slices.ContainsFunc(fitted.Description.Channels, isGated) {
		all = append(all, fmt.Sprintf("too few spikes: the fitted data hold %d, and the channels that shape a spike need at least %d; "+
			"use a longer window or a stronger current", r.Spikes, fewestSpikes))
	}
	if reason := poorInput(windows); reason != "" {
		all = append(all, "the input cannot identify the model: "+reason+"; use steps of many sizes and both signs, or a chaotic current")
	}
	if gates, lowest := unreached(fitted.Description, windows); len(gates) > 0 {
		all = append(all, fmt.Sprintf("the input cannot identify the model: the voltage stays above %.0f mV, short of where these gates open: %s; "+
			"add hyperpolarising steps", math.Floor(lowest), strings.Join(gates, ", ")))
	}
	var loose, bounded, channels []string
	parameters := fitted.Description.Parameters()
	for i, e := range fitted.Estimates() {
		if e.Unconstrained {
			loose, channels = append(loose, e.Name), append(channels, parameters[i].Channel)
		}
		if e.AtBound {
			bounded = append(bounded, e.Name)
		}
	}
	if len(loose) > 0 {
		warning := fmt.Sprintf("the data do not constrain %s: other values fit as well", strings.Join(loose, ", "))
		if channels = slices.DeleteFunc(slices.Compact(channels), func(name string) bool { return name == "" }); len(channels) > 0 {
			warning += fmt.Sprintf(", and the other parameters of %s may be further off than their errors say", strings.Join(channels, ", "))
		}
		all = append(all, warning)
	}
	if len(bounded) > 0 {
		all = append(all, fmt.Sprintf("at an end of the allowed range: %s; widen the range, or doubt the model", strings.Join(bounded, ", ")))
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
			// The range is a better guide than a fitted value that the data ignore.
			if q := gate.Midpoint; q != nil && gate.Input == compartment.Voltage && q.Min < q.Max && (q.Min+q.Max)/2 < lowest-margin {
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
	low, high := current[len(current)/100], current[len(current)-1-len(current)/100]
	if high-low <= 0.01*max(math.Abs(low), math.Abs(high)) {
		return "the current is constant, so its effect cannot be told from the leak's, and the voltage repeats one path"
	}
	between := 0
	for _, value := range current {
		if share := (value - low) / (high - low); share > 0.05 && share < 0.95 {
			between++
		}
	}
	if between < len(current)/50 && low >= -0.05*high {
		return "the current takes only two levels and never hyperpolarises, so channels that open below rest stay hidden"
	}
	return ""
}
