package baseline

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// PassiveMethod returns FitPassive for package method.
func PassiveMethod() model.Method {
	fit := func(ctx context.Context, circuits []recording.Circuit, _ model.Options) (model.File, error) {
		sweeps := slices.Concat(circuits...)
		fitted, report, err := FitPassive(ctx, sweeps)
		if err != nil {
			return model.File{}, err
		}
		return model.Pack("passive", sweeps, struct{}{}, report, fitted, report.Warnings)
	}
	return model.Method{
		Name:     "passive",
		Summary:  "Baseline: a passive membrane, which never spikes",
		Baseline: true,
		Seedless: true,
		Silent:   true,
		Fit:      fit,
		Open:     model.Unpack(describePassive),
	}
}

// GIFMethod returns a generalised integrate-and-fire neuron for package method.
func GIFMethod() model.Method {
	settle := func(o model.Options) gifSettings { return gifSettings(o) }
	fit := model.Packing("gif", fitGIF, settle, func(r Report) []string { return r.Warnings })
	const summary = "Baseline: a generalised integrate-and-fire neuron"
	return model.Method{Name: "gif", Summary: summary, Baseline: true, Fit: fit, Open: model.Unpack(describeGIF)}
}

func describePassive(m *Passive, report *Report) model.Opened {
	resistanceUnit := "MΩ"
	if m.Unit == recording.MicroamperePerCm2 {
		resistanceUnit = "kΩ·cm²"
	}
	opened := model.Opened{Predict: model.PredictWith(m), Parameters: []model.Parameter{
		{Name: "rest", Value: m.Rest, Unit: "mV"},
		{Name: "resistance", Value: m.Resistance, Unit: resistanceUnit},
		{Name: "tau", Value: m.Tau, Unit: "ms"},
	}}
	opened.Add("training RMSE", fmt.Sprintf("%.2f mV between spikes", report.RMSE))
	return opened
}

func describeGIF(m *gif, report *Report) model.Opened {
	opened := model.Opened{Predict: model.PredictWith(m)}
	scores := fmt.Sprintf("RMSE %.2f mV, coincidence %.2f at ±4 ms", report.RMSE, report.Coincidence)
	opened.Add("training free run", scores)
	if len(m.Spike) > 0 {
		t := m.Threshold
		opened.Parameters = []model.Parameter{
			{Name: "threshold", Value: t.Base, Unit: "mV"},
			{Name: "fast jump", Value: t.Jump[0], Unit: "mV"},
			{Name: "fast jump tau", Value: t.JumpTau[0], Unit: "ms"},
			{Name: "slow jump", Value: t.Jump[1], Unit: "mV"},
			{Name: "slow jump tau", Value: t.JumpTau[1], Unit: "ms"},
			{Name: "reset", Value: m.Spike[len(m.Spike)-1], Unit: "mV"},
		}
	}
	return opened
}
