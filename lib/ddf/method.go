package ddf

import (
	"fmt"

	"neurofit/lib/model"
	"neurofit/lib/training"
)

// Method returns DDF for package method. Its options replace the settings' own.
func Method(settings Settings) model.Method {
	settle := func(o model.Options) Settings {
		s := settings
		s.Seed, s.Workers, s.Progress = o.Seed, o.Workers, o.Progress
		return s
	}
	fit := model.Packing("ddf", Fit, settle, func(r Report) []string { return r.Warnings })
	const summary = "Data-driven forecasting: a radial-basis map (Clark et al. 2022)"
	return model.Method{Name: "ddf", Summary: summary, Fit: fit, Open: model.Unpack(describe)}
}

func describe(m *Model, report *Report) (opened model.Opened) {
	if m.Guard == nil {
		opened.Add("form", fmt.Sprintf("the paper's, with delays of %v steps", m.Embedding.Delays))
	} else {
		opened.Add("form", fmt.Sprintf("guarded, with averages over %v ms", m.Embedding.Memories))
	}
	opened.Add("step", fmt.Sprintf("%.4g ms", m.Step))
	basis := m.Field.Basis
	opened.Add("basis", fmt.Sprintf("%s, %d terms, R = %.3g", basis.Radial, len(m.Field.Weights), basis.Shape))
	if report.HeldOut != nil {
		opened.Add("held-out free run", training.Describe(report.HeldOut.Summary))
	}
	if report.Training != nil {
		opened.Add("training free run", training.Describe(report.Training.Summary))
	}
	if m.CurrentWeight > 0 {
		opened.Parameters = []model.Parameter{{
			Name:  "capacitance",
			Value: m.Capacitance(),
			Unit:  m.Unit.Capacitance(),
			Note:  "a rough estimate",
		}}
	}
	opened.Predict = model.PredictWith(m)
	opened.Trained = []model.Seen{{Low: report.CurrentRange[0], High: report.CurrentRange[1]}}
	return opened
}
