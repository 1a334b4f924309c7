package rmm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// Method returns the RMM for package method. Its options replace the settings' own.
func Method(settings Settings) model.Method {
	fit := func(ctx context.Context, sweeps []recording.Circuit, o model.Options) (model.File, error) {
		s := settings
		s.Seed, s.Workers, s.Progress = o.Seed, o.Workers, o.Progress
		fitted, report, err := FitCircuit(ctx, sweeps, s)
		if err != nil {
			return model.File{}, err
		}
		file, err := model.Pack("rmm", slices.Concat(sweeps...), report.Settings, report, fitted, report.Warnings)
		if err == nil && report.Stopped {
			err = errors.New("training stopped early; the model is the best snapshot until then")
		}
		return file, err
	}
	const summary = "Recurrent mechanistic model of a cell or a circuit (Burghi et al. 2025)"
	return model.Method{Name: "rmm", Summary: summary, Circuits: true, Fit: fit, Open: model.Unpack(describe)}
}

func describe(m *Model, report *Report) model.Opened {
	opened := model.Opened{Cells: m.Cells(), HasCurrents: len(m.Synapses()) > 0, Predict: m.predictCircuit}
	opened.Observe = func(
		ctx context.Context, sweep recording.Circuit, history, gain float64,
	) (model.Prediction, error) {
		p, err := m.Observe(ctx, sweep, history, gain)
		if err != nil {
			return model.Prediction{}, err
		}
		return m.forUser(p, history+2*sweep[0].Step, true), nil
	}
	settings, taus := report.Settings, m.TimeConstants()
	opened.Add("training", fmt.Sprintf("%s, %d epochs on %s", settings.Training, settings.Epochs, report.Device))
	opened.Add("cells", fmt.Sprintf("%d, at a step of %g ms", m.Cells(), m.Step()))
	filters := fmt.Sprintf("%d per cell, %.3g to %.4g ms", len(taus), slices.Min(taus), slices.Max(taus))
	opened.Add("filters", fmt.Sprintf("%s; largest eigenvalue %.6f", filters, m.Contraction()))
	for _, s := range m.Synapses() {
		text := fmt.Sprintf("cell %d to cell %d", s.From+1, s.To+1)
		if s.Prior {
			text += fmt.Sprintf(", a conductance that reverses at %g mV", s.Reversal)
		}
		opened.Add("synapse", text)
	}
	var scores []string
	for _, s := range report.Chosen {
		scores = append(scores, fmt.Sprintf("%.2f (epoch %d)", s.Score, s.Epoch))
	}
	opened.Add("held-out score", strings.Join(scores, ", "))
	for cell := range m.Cells() {
		opened.Parameters = append(opened.Parameters, model.Parameter{
			Name:  fmt.Sprint("C", cell+1),
			Value: m.Membrane(cell).Capacitance,
			Unit:  m.unit.Capacitance(),
		})
	}
	return opened
}

func (m *Model) predictCircuit(
	ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool,
) (model.Prediction, error) {
	p, err := m.ForecastCircuit(ctx, histories, drives)
	if err != nil {
		return model.Prediction{}, err
	}
	history := float64(len(histories[0])+1) * drives[0].Step // ms.
	return m.forUser(p, history, withCurrents), nil
}

// forUser anchors the synaptic currents of a run, and warns if its history, in ms, was short.
func (m *Model) forUser(p Prediction, history float64, withCurrents bool) model.Prediction {
	result := model.Prediction{Voltages: p.Voltage}
	if withCurrents {
		result.Currents = slices.Concat(m.Anchor(p))
	}
	if history < slices.Max(m.TimeConstants()) {
		const warning = "the model remembers more than its history gives it, " +
			"so the start of the forecast is unreliable; --history %.0fms warms it up fully"
		result.Warnings = []string{fmt.Sprintf(warning, WarmUp(m.TimeConstants()))}
	}
	return result
}
