package explore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
)

var ddfControls = []Control{
	{"dimension", "voltages in the state, D", "", []float64{1, 2, 3, 4}, 2},
	{"delay", "delay, τ", "ms", []float64{0.1, 0.2, 0.3, 0.5, 0.8, 1.2, 2, 3, 5, 8}, 0.5},
	{"shape", "Gaussians' R", "mV⁻²", []float64{1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1}, 3e-3},
	{"ridge", "ridge, β", "", []float64{0.001, 0.01, 0.1, 1, 10, 100, 1000}, 10},
}

const (
	ddfStep    = 0.1 // ms.
	ddfTrained = 300 // The length of the training data, ms,
	ddfTested  = 150 // that of the forecast,
	ddfHistory = 25  // and that of the measured voltage before it, which holds the longest state.
	ddfCentres = 80
	ddfLowest  = -180 // The paper's current drives the cell far below rest, mV.
)

// ddfCell is the NaKL neuron under the paper's chaotic current.
var ddfCell = sync.OnceValues(func() (recording.Recording, error) {
	drive, err := stimulus.Lorenz{}.Stimulus(ddfTrained+ddfHistory+ddfTested, ddfStep)
	if err != nil {
		return recording.Recording{}, err
	}
	run, err := neuron.Simulate(context.Background(), neuron.NaKL{}, drive, neuron.Options{Substeps: 5})
	if err != nil {
		return recording.Recording{}, err
	}
	return run.Recording(), nil
})

func drawDDF(ctx context.Context, v Values) (p Picture, err error) {
	cell, err := ddfCell()
	if err != nil {
		return p, err
	}
	cut := cell.Samples(ddfTrained)
	training, test := cell.Slice(0, cut), cell.Slice(cut, cell.Len())
	plain := ddf.Plain{
		Dimension: int(v["dimension"]),
		Delay:     int(math.Round(v["delay"] / ddfStep)),
		Basis:     ddf.Basis{Shape: v["shape"]},
		Ridge:     v["ridge"],
	}
	settings := ddf.Settings{Plain: &plain, Centres: ddfCentres, Seed: 1}
	model, _, err := ddf.Fit(ctx, []recording.Recording{training}, settings)
	if err != nil {
		return p, err
	}

	history := test.Samples(ddfHistory)
	forecast, err := model.Forecast(ctx, test.Voltage[:history], test.Stimulus())
	if diverged, did := errors.AsType[*neuron.DivergedError](err); did {
		p.Warning = fmt.Sprintf("The map diverged, %.0f ms into its forecast.", diverged.Time-ddfHistory)
		upToThen := test.Slice(0, max(history, test.Samples(diverged.Time)-1))
		forecast, err = model.Forecast(ctx, test.Voltage[:history], upToThen.Stimulus())
	}
	if err != nil {
		return p, err
	}
	if p.Warning == "" {
		summary := score.Summarize(test.Voltage[history:], forecast[history:], ddfStep, 0)
		p.read("RMS error", "%.1f mV", summary.RMSE)
		p.read("spikes", "%d, of the cell's %d", summary.ForecastSpikes, summary.TrueSpikes)
		p.read("coincidence Γ at ±2 ms", "%.2f", summary.Coincidence2)
	}
	p.Panels = []Panel{portrait(training.Voltage, plain.Delay, model.Field.Centres), {
		Title: "The forecast, under a new current", Height: planeHeight,
		X: Axis{Label: "time (ms)", High: ddfTested},
		Y: Axis{Label: "V (mV)", Low: ddfLowest, High: 60},
		Marks: []Mark{
			trace("cell", Ink, ddfStep, test.Voltage[history:]),
			trace("map", Orange, ddfStep, forecast[history:]),
		},
	}}
	return p, nil
}

// portrait draws the first two coordinates of the training states and of the centres.
func portrait(voltage []float64, delay int, centres [][]float64) Panel {
	now, before := voltage[delay:], voltage[:len(voltage)-delay]
	second := min(1, len(centres[0])-1)
	if second == 0 { // A state without a past lies on the diagonal.
		before = now
	}
	return Panel{
		Title: "The states that the map learns from", Height: planeHeight,
		X: Axis{Label: "V(t) (mV)", Low: ddfLowest, High: 60},
		Y: Axis{Label: []string{"V(t) again (mV)", "V(t − τ) (mV)"}[second], Low: ddfLowest, High: 60},
		Marks: []Mark{
			mark("training data", Line, Faint, now, before),
			mark("centres", Dots, Blue, column(centres, 0), column(centres, second)),
		},
	}
}
