package wavenet

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// Method returns the wavenet for package method. Its options replace the settings' own.
func Method(settings Settings) model.Method {
	settle := func(o model.Options) Settings {
		s := settings
		s.Seed, s.Workers, s.Progress = o.Seed, o.Workers, o.Progress
		return s
	}
	fit := model.Packing("wavenet", Fit, settle, func(r Report) []string { return r.Warnings })
	const summary = "A wavelet network on earlier voltages (Fisco-Compte et al. 2024)"
	return model.Method{Name: "wavenet", Summary: summary, Fit: fit, Open: model.Unpack(describe)}
}

func describe(m *Model, report *Report) (opened model.Opened) {
	recipe := m.stored.Recipe
	form := "guarded by a passive membrane"
	if m.plain() {
		form = "plain, as in the paper"
	} else if recipe.Additive {
		form += ", through which alone the current acts"
	}
	heldOut := "diverged"
	if report.HeldOut != nil {
		heldOut = training.Describe(*report.HeldOut)
	}
	opened.Add("form", form)
	opened.Add("step", listTimes(recipe.Step))
	opened.Add("lags", listTimes(recipe.Lags...))
	opened.Add("averages", listTimes(recipe.Averages...))
	opened.Add("frame", fmt.Sprintf("%s: %d wavelons", recipe.Frame, report.Wavelons))
	opened.Add("regulariser", fmt.Sprint(report.Solution.Regulariser))
	opened.Add("settings tried", fmt.Sprint(report.Candidates))
	opened.Add("held out", heldOut)
	opened.Predict = m.predict
	return opened
}

// predict is the model's model.Predictor. It warns if the forecast leaves the trained region.
func (m *Model) predict(
	ctx context.Context, histories [][]float64, drives []recording.Stimulus, _ bool,
) (model.Prediction, error) {
	voltage, exit, err := m.Run(ctx, histories[0], drives[0])
	result := model.Prediction{Voltages: [][]float64{voltage}}
	if exit != nil {
		result.Warnings = []string{"the forecast " + exit.String()}
	}
	return result, err
}

func listTimes(times ...float64) string {
	parts := make([]string, len(times))
	for i, time := range times {
		parts[i] = fmt.Sprintf("%.6g ms", time)
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}
