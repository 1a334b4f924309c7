package export

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/iaf"
	"neurofit/lib/recording"
)

// firing is the part of the manifest that firing.py reads.
type firing struct {
	Form      iaf.Form `json:"form"`
	Electrode float64  `json:"electrode"` // Rs, mV per unit of current.

	// In a history, a spike begins Lead ms before its crossing, and hides the membrane for Length ms.
	Lead   float64 `json:"lead_ms"`
	Length float64 `json:"length_ms"`

	// Of the form for noise: the spike counts of so many random trials under the reference current.
	Trials      int     `json:"trials"`
	MeanCount   float64 `json:"mean_count"`
	CountSpread float64 `json:"count_sd"`
}

// iafFields fills iaf.mod.tmpl.
type iafFields struct {
	mapFields
	*iaf.Model
	iaf.Flat
	Electrode float64
	// SpikeStart is how far into its shape a spike is when the model gives it away, in ms.
	SpikeStart float64
}

func steppedIAF(m *iaf.Model) (*stepped, error) {
	const longestStep = 0.025 // Of NEURON, ms. It resolves the pasted spike.
	flat := m.Flat()
	if !(flat.Capacitance > 0) || math.IsInf(flat.Capacitance, 1) {
		return nil, errNoCapacitance
	}
	halves := math.Ceil(flat.Step/2/longestStep - 1e-9) // NEURON's steps in half of the model's.
	return &stepped{
		kind:        "iaf",
		unit:        m.Unit,
		tick:        flat.Step,
		dt:          flat.Step / (2 * halves),
		sampling:    referenceStep,
		capacitance: flat.Capacitance,
		usualRest:   usualRest,
		forecast:    m.WithoutNoise,
		mechanism:   func(capacitance float64) (mechanism, error) { return iafMechanism(m, capacitance) },
		complete: func(ctx context.Context, into *manifest, reference recording.Recording) (err error) {
			into.Threshold = m.Threshold
			into.Firing, err = describeFiring(ctx, m, into.Start, reference.Stimulus())
			return err
		},
	}, nil
}

func iafMechanism(m *iaf.Model, capacitance float64) (mechanism, error) {
	f := iafFields{Model: m, Flat: m.Flat(), Electrode: m.Steps["Rs"]}
	f.SpikeStart = m.Spike.Lead - f.Lead
	arrays := map[string][]float64{"shape": m.Spike.Voltage}
	if n := m.Noise; n != nil {
		arrays["membrane"], arrays["hazard"] = n.Membrane[:], n.Hazard[:]
		arrays["knot"], arrays["most"] = n.Knots[:], n.MostTrace[:]
		shares := func(times []float64) (all []float64) { // Of its gap that a filter closes in a step.
			for _, tau := range times {
				all = append(all, -math.Expm1(-f.Step/tau))
			}
			return all
		}
		arrays["current_share"] = shares(f.CurrentTimes)
		arrays["voltage_share"] = shares(f.VoltageTimes)
		arrays["trace_share"] = shares(f.SpikeTimes)
	}
	var err error
	if f.mapFields, err = newMapFields("iaf", m, f.Step, capacitance, arrays); err != nil {
		return mechanism{}, err
	}
	return writeMap("iaf", f.mapFields, f)
}

// describeFiring also counts the spikes of random trials from a starting voltage, if the model has any.
func describeFiring(ctx context.Context, m *iaf.Model, start float64, drive recording.Stimulus) (*firing, error) {
	flat := m.Flat()
	f := &firing{Form: iaf.ForSteps, Electrode: m.Steps["Rs"], Lead: flat.Lead, Length: flat.Length}
	if m.Noise == nil {
		return f, nil
	}
	f.Form, f.Trials = iaf.ForNoise, 2000
	trials, err := m.Sample(ctx, []float64{start}, drive, f.Trials)
	counts := make([]float64, len(trials))
	for k, spikes := range trials {
		counts[k] = float64(len(spikes))
	}
	f.MeanCount, f.CountSpread = stat.MeanStdDev(counts, nil)
	return f, err
}
