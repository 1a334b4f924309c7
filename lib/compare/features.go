package compare

import (
	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// feature is a field of Response that is compared.
type feature struct {
	key        string // In JSON.
	name, unit string // In tables and figures.
	decimals   int
	of         func(*Response) *float64
}

// The features that the figure treats apart.
const (
	latencyKey = "latency_ms"
	peakKey    = "peak_mV"
)

// allFeatures lists them. The unit of the current decides only that of the resistance.
func allFeatures(unit recording.CurrentUnit) []feature {
	resistance := " (kΩ·cm²)"
	if unit == recording.Nanoampere {
		resistance = " (MΩ)"
	}
	return []feature{
		{"rate_Hz", "rate", " (Hz)", 1, func(r *Response) *float64 { return &r.Rate }},
		{latencyKey, "first-spike latency", " (ms)", 1, func(r *Response) *float64 { return &r.Latency }},
		{"adaptation", "adaptation index", "", 3, func(r *Response) *float64 { return &r.Adaptation }},
		{"height_mV", "spike height", " (mV)", 1, func(r *Response) *float64 { return &r.Height }},
		{peakKey, "spike peak", " (mV)", 1, func(r *Response) *float64 { return &r.Peak }},
		{"width_ms", "spike width", " (ms)", 2, func(r *Response) *float64 { return &r.Width }},
		{"input_resistance", "input resistance", resistance, 1, func(r *Response) *float64 { return &r.Resistance }},
		{"sag_mV", "sag", " (mV)", 2, func(r *Response) *float64 { return &r.Sag }},
	}
}

// features returns those that the cell shows in the test.
func (r Result) features() []feature {
	return where(allFeatures(r.Problem.Test[0].Unit), func(f feature) bool {
		_, shown := r.Steps.Cell[f.key]
		return shown
	})
}

// medians returns each feature's median of a value over so many sweeps. It
// leaves out the values that are not finite, and a feature that has no others.
func medians(sweeps int, value func(f feature, sweep int) float64) map[string]float64 {
	all := map[string]float64{}
	for _, f := range allFeatures("") {
		var values []float64
		for k := range sweeps {
			if v := value(f, k); num.Finite(v) {
				values = append(values, v)
			}
		}
		if len(values) > 0 {
			all[f.key] = num.Median(values)
		}
	}
	return all
}
