package freerun

import (
	"fmt"

	"neurofit/lib/model"
)

// Method returns the method `conductance` for package method. Its options replace the settings' own.
func Method(settings Settings) model.Method {
	settle := func(o model.Options) Settings {
		s := settings
		s.Seed, s.Workers, s.Progress = o.Seed, o.Workers, o.Progress
		return s
	}
	fit := model.Packing("conductance", Fit, settle, func(r Report) []string { return r.Warnings })
	const summary = "A conductance model, fitted to the free run; suits families of steps"
	return model.Method{Name: "conductance", Summary: summary, Fit: fit, Open: model.Unpack(describe)}
}

func describe(m *Model, report *Report) model.Opened {
	opened := model.Opened{Predict: m.predict, HasCurrents: true, Neuron: &m.Description}
	opened.Add("model", fmt.Sprintf("%s, %d parameters", m.Description.Name, len(m.Low)))
	counts := fmt.Sprintf("%.0f%% of %d spikes miscounted", 100*report.Errors.Count, report.Spikes)
	voltages := fmt.Sprintf("peaks %.1f mV off, RMSE %.2f mV between spikes", report.Errors.Height, report.Errors.RMSE)
	opened.Add("training free run", counts+", "+voltages)
	const caveat = "not identified: each range spans equally good fits near this one, and another seed finds others"
	opened.Add("conductances", caveat)
	opened.Add("to refine it", "neurofit fit rpda FILE --start MODEL")
	for k, p := range m.Description.Parameters() {
		note := fmt.Sprintf("%.3g to %.3g", m.Low[k], m.High[k])
		parameter := model.Parameter{Name: p.Name, Value: p.Value, Unit: p.Unit, Note: note}
		opened.Parameters = append(opened.Parameters, parameter)
	}
	return opened
}
