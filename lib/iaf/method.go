package iaf

import (
	"fmt"

	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/model"
)

// Method returns the method `iaf` for package method. Its options replace the settings' own.
func Method(settings Settings) model.Method {
	settle := func(o model.Options) Settings {
		s := settings
		s.Seed, s.Workers, s.Progress = o.Seed, o.Workers, o.Progress
		return s
	}
	fit := model.Packing("iaf", Fit, settle, func(r Report) []string { return r.Warnings })
	const summary = "An integrate-and-fire neuron with a nonlinear membrane; suits noise and steps"
	return model.Method{Name: "iaf", Summary: summary, Fit: fit, Open: model.Unpack(describe)}
}

func describe(m *Model, report *Report) model.Opened {
	opened := model.Opened{Predict: model.PredictWith(m), Sample: m.Sample}
	if m.Noise != nil {
		opened.Add("form", "for noise: a stochastic threshold, and the consensus of its trials as the forecast")
		opened.Add("training data", fmt.Sprintf("%d spikes, RMSE %.2f mV between them", report.Spikes, report.RMSE))
		return opened
	}
	opened.Add("form", "for steps: a moving threshold, fitted to the free run")
	const misses = "%.0f%% of the spikes miscounted, RMSE %.2f mV between spikes"
	opened.Add("training free run", fmt.Sprintf(misses, 100*report.CountError, report.RMSE))
	for _, name := range scheme.FiringConstants {
		parameter := model.Parameter{Name: name, Value: m.Steps[name], Unit: m.unitOf(name)}
		opened.Parameters = append(opened.Parameters, parameter)
	}
	return opened
}

// unitOf returns the unit of a parameter of the form for steps.
func (m *Model) unitOf(name string) string {
	switch name {
	case "C":
		return m.Unit.Capacitance()
	case "Rs":
		return "mV/" + m.Unit.Symbol()
	case "gL", "g1", "g2", "g3": // Conductances per capacitance.
		return "1/ms"
	case "tau_w", "tau_on", "tau_off", "tau1", "tau2", "tau3", "tau_fast", "tau_slow", "tau_follow", "refractory":
		return "ms"
	case "up", "down", "a", "sag", "deep", "follow", "rise":
		return ""
	}
	return "mV"
}
