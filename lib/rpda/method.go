package rpda

import (
	"context"
	"fmt"

	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// Method returns RPDA for package method. Its options replace the settings' own.
func Method(settings Settings) model.Method {
	settle := func(o model.Options) Settings {
		s := settings
		s.Seed, s.Workers, s.Progress = o.Seed, o.Workers, o.Progress
		return s
	}
	fit := model.Packing("rpda", Fit, settle, func(r Report) []string { return r.Warnings })
	return model.Method{
		Name:    "rpda",
		Summary: "Estimate the channels of a conductance model",
		Fit:     fit,
		Open:    model.Unpack(describe),
	}
}

func describe(m *Model, report *Report) model.Opened {
	opened := model.Opened{HasCurrents: true, Neuron: &m.Description}
	opened.Add("model", fmt.Sprintf("%s, %d parameters", m.Description.Name, len(m.Errors)))
	for _, w := range m.Windows {
		opened.Add("window", fmt.Sprintf("%.6g to %.6g ms of %s", w.From, w.To, w.Sweep))
	}
	opened.Add("data", fmt.Sprintf("%d samples, %d spikes, noise about %.2g mV",
		report.Samples, report.Spikes, report.Noise))
	converged := "no"
	if report.Converged {
		converged = "yes"
	}
	opened.Add("converged", converged)
	opened.Add("residual", fmt.Sprintf("%.3g mV RMS in a free run", report.RMSE))
	opened.Add("search", fmt.Sprintf("%d iterations in %d attempt(s)", report.Iterations, report.Attempts))
	for _, e := range m.Estimates() {
		parameter := model.Parameter{Name: e.Name, Value: e.Value, Unit: e.Unit, Note: estimateNote(e)}
		opened.Parameters = append(opened.Parameters, parameter)
	}
	opened.Predict = func(
		ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool,
	) (model.Prediction, error) {
		result, err := model.PredictWith(m)(ctx, histories, drives, false)
		if err == nil && withCurrents {
			result.Currents, err = m.Currents(ctx, histories[0], drives[0])
		}
		return result, err
	}
	return opened
}

func estimateNote(e Estimate) string {
	note := fmt.Sprintf("± %.2g", e.Error)
	switch {
	case e.AtBound && e.Value-e.Min < e.Max-e.Value:
		note += ", on its lower bound"
	case e.AtBound:
		note += ", on its upper bound"
	}
	if e.Unconstrained {
		note += ", not constrained by the data"
	}
	return note
}
