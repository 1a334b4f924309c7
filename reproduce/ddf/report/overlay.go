package report

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	experiment "neurofit/reproduce/ddf"
)

// history is the number of measured samples that start a forecast.
const history = experiment.History / experiment.Step

// overlay draws the truth and a forecast, which both begin at start ms with the history, and leaves
// the history out. A forecast that diverged ends there, or is nil.
func overlay(p *figure.Panel, start float64, truth, forecast []float64, style figure.Style) *figure.Panel {
	p.Trace(start+experiment.History, experiment.Step, truth[history:], truthStyle)
	if len(forecast) < history {
		return p.Title(style.Label + ": diverged")
	}
	if len(forecast) < len(truth) {
		markDivergence(p, start+experiment.Step*float64(len(forecast)), truth)
	}
	return p.Trace(start+experiment.History, experiment.Step, forecast[history:], style)
}

// markDivergence marks the time, in ms, at which a run ended, and keeps its last values from squashing the truth.
func markDivergence(p *figure.Panel, at float64, truth []float64) {
	const margin = 60 // mV.
	label := fmt.Sprintf("diverged at %.0f ms", at)
	p.YRange(slices.Min(truth)-margin, slices.Max(truth)+margin).
		VLine(at, figure.Style{Label: label, Color: figure.Grey, Dashed: true})
}

// voltageOf returns a forecast of test as far as it lasted, which is nowhere if no map was found.
func voltageOf(ctx context.Context, f experiment.Forecast, test recording.Recording) ([]float64, error) {
	if !f.Diverged || f.Model == nil {
		return f.Voltage, nil
	}
	return untilDiverged(ctx, f.Model, test.Voltage[:history], test.Stimulus())
}

// untilDiverged returns a map's free run, up to the sample at which it diverges if it does.
func untilDiverged(ctx context.Context, m *ddf.Model, known []float64, drive recording.Stimulus) ([]float64, error) {
	voltage, err := m.Forecast(ctx, known, drive)
	if lost, diverged := errors.AsType[*neuron.DivergedError](err); diverged {
		drive.Current = drive.Current[:max(int(lost.Time/drive.Step), len(known))]
		return m.Forecast(ctx, known, drive)
	}
	return voltage, err
}

// medianOf says in a title which of so many repeats a figure shows.
func medianOf(count int) string {
	if count == 1 {
		return "one repeat"
	}
	return fmt.Sprintf("median of %d repeats", count)
}
